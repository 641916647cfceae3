#include "worlds/import/shapes.hpp"

#include "worlds/surfaces/hull.hpp"

#include <bridge3d/toolkit.hpp>

#include <cmath>
#include <numbers>

namespace bridge3d::importers {
namespace {

/// A section that runs along the shape's own z axis, from `low` to `high`.
Prism standing(const Frame& pose, Polygon section, double low, double high) {
    const bool upside_down = pose.axes(2, 2) < 0;
    if (upside_down) {
        const auto mirror = [](Ring& ring) {
            for (Vec2& point : ring) {
                point.y() = -point.y();
            }
        };
        mirror(section.outline);
        std::ranges::for_each(section.holes, mirror);
    }
    const Vec3 base = pose.at + Vec3(0, 0, upside_down ? -high : low);
    return {std::move(section), {base, std::atan2(pose.axes(1, 0), pose.axes(0, 0))}, high - low};
}

std::optional<Prism> upright_box(const Shape& box) {
    for (int up = 0; up < 3; ++up) {
        if (is_vertical(box.pose.axes.col(up))) {
            const int along = (up + 1) % 3;
            const int across = (up + 2) % 3;
            const Pose base{box.pose.at - Vec3(0, 0, box.half[up]),
                            std::atan2(box.pose.axes(1, along), box.pose.axes(0, along))};
            return Prism{{rectangle(2 * box.half[along], 2 * box.half[across])}, base, 2 * box.half[up]};
        }
    }
    return std::nullopt;
}

/// How far a rounded shape reaches from its centre in a direction.
double extent_along(const Shape& shape, const Vec3& direction) {
    const Vec3 own = shape.pose.axes.transpose() * direction;
    if (shape.kind == ShapeKind::ellipsoid) {
        return own.cwiseProduct(shape.half).norm();
    }
    return (shape.half.z() * std::abs(own.z())) +
           (shape.half.x() * (shape.kind == ShapeKind::capsule ? 1 : xy(own).norm()));
}

/// The corners at which neighbouring tangents meet.
Prism prism_around_rounded(const Shape& shape) {
    std::vector<Vec2> corners;
    for (int side = 0; side < circle_sides; ++side) {
        const Vec2 a = direction_of_side(side);
        const Vec2 b = direction_of_side(side + 1);
        corners.emplace_back(
            (left_of(a) * extent_along(shape, with_z(b, 0)) - left_of(b) * extent_along(shape, with_z(a, 0))) /
            cross(a, b));
    }
    const double half_height = extent_along(shape, Vec3::UnitZ());
    return {{convex_hull(std::move(corners))}, {shape.pose.at - Vec3(0, 0, half_height)}, 2 * half_height};
}

surfaces::Slab slab_of(const Prism& prism, bool walkable = true) {
    return {.footprint = prism.footprint(),
            .bottom = prism.pose.at.z(),
            .anchor = {0, 0, prism.top()},
            .walkable = walkable};
}

surfaces::Surfaces surfaces_of_field(const Shape& shape, const surfaces::SurfaceOptions& options) {
    const Vec2 size = 2 * xy(shape.half);
    const std::vector<float>& heights = shape.heights->heights;
    if (std::ranges::adjacent_find(heights, std::not_equal_to()) == heights.end()) {
        return {.slabs = {slab_of(standing(shape.pose, {rectangle(size.x(), size.y())}, -shape.half.z(), heights[0]))}};
    }
    const double cells = options.resolution ? 3e7 : std::max(2e6 * options.share, 4e4);
    const double cell =
        std::max({options.resolution.value_or(0.02), std::sqrt(size.prod() / cells), size.maxCoeff() / 2e4});
    const Vec2 counts = (size / cell).array().round().max(1);
    const double yaw = std::atan2(shape.pose.axes(1, 0), shape.pose.axes(0, 0));
    surfaces::HeightMap map{.columns = static_cast<std::size_t>(counts.x()),
                            .rows = static_cast<std::size_t>(counts.y()),
                            .resolution = cell,
                            .origin = xy(shape.pose.at) - rotated(counts * cell / 2, yaw),
                            .yaw = yaw,
                            .precision = shape.heights->precision};
    for (std::size_t row = 0; row < map.rows; ++row) {
        for (std::size_t column = 0; column < map.columns; ++column) {
            const Vec2 middle = (Vec2(column, row) + Vec2(0.5, 0.5) - counts / 2) * cell;
            map.heights.push_back(
                static_cast<float>(height_within(*shape.heights, middle.cwiseQuotient(size) + Vec2(0.5, 0.5))));
        }
    }
    surfaces::SurfaceOptions alone = options;
    alone.ground.reset();
    surfaces::Surfaces field = surfaces_of_heights(map, alone);
    for (surfaces::Slab& slab : field.slabs) {
        slab.anchor.z() += shape.pose.at.z();
        slab.bottom = std::min(shape.pose.at.z() - shape.half.z(), slab.top_range().first - axis_radius);
    }
    return field;
}

/// Whether it is round, and the prism around it takes little more room than it does.
bool is_well_bounded(const Shape& shape, const Robot& robot) {
    if (shape.kind != ShapeKind::cylinder && shape.kind != ShapeKind::capsule && shape.kind != ShapeKind::ellipsoid) {
        return false;
    }
    const double height = extent_along(shape, Vec3::UnitZ());
    const bool is_pole =
        shape.kind != ShapeKind::ellipsoid && xy(shape.pose.axes.col(2)).norm() * shape.half.z() < 0.05;
    const bool is_disc =
        shape.kind == ShapeKind::cylinder && shape.half.x() > robot.radius && std::abs(shape.pose.axes(2, 2)) > 0.7;
    return !is_disc && shape.half.x() <= 1 &&
           (is_pole || height <= std::max(shape.half.x() + 0.1, shape.kind == ShapeKind::ellipsoid ? 1.0 : 0.0));
}

} // namespace

Polygon Prism::footprint() const {
    Polygon result{.outline = transformed(section.outline, xy(pose.at), pose.yaw)};
    for (const Ring& hole : section.holes) {
        result.holes.push_back(transformed(hole, xy(pose.at), pose.yaw));
    }
    return result;
}

std::optional<Prism> upright_prism(const Shape& shape) {
    if (shape.kind == ShapeKind::box) {
        return upright_box(shape);
    }
    if (!is_vertical(shape.pose.axes.col(2))) {
        return std::nullopt;
    }
    if (shape.kind == ShapeKind::cylinder) {
        return standing(shape.pose, {ring_around_circle(shape.half.x())}, -shape.half.z(), shape.half.z());
    }
    if (shape.kind == ShapeKind::extrusion) {
        return standing(shape.pose, shape.section, -shape.half.z(), shape.half.z());
    }
    return std::nullopt;
}

Prism prism_around(const std::vector<Vec3>& points) {
    std::vector<Vec2> shadow;
    double low = unlimited;
    double high = -unlimited;
    for (const Vec3& point : points) {
        shadow.push_back(xy(point));
        low = std::min(low, point.z());
        high = std::max(high, point.z());
    }
    return {{convex_hull(std::move(shadow))}, {{0, 0, low}}, high - low};
}

surfaces::Surfaces surfaces_of_shape(const Shape& shape, const surfaces::SurfaceOptions& options) {
    if (const std::optional<Prism> prism = upright_prism(shape)) {
        return {.slabs = {slab_of(*prism)}};
    }
    if (is_well_bounded(shape, options.robot)) {
        return {.slabs = {slab_of(prism_around_rounded(shape), false)}};
    }
    if (shape.kind == ShapeKind::height_field && is_vertical(shape.pose.axes.col(2)) && shape.pose.axes(2, 2) > 0) {
        return surfaces_of_field(shape, options);
    }
    surfaces::SurfaceOptions own = options;
    own.share = shape.kind == ShapeKind::mesh || shape.kind == ShapeKind::height_field ? own.share : 0;
    return surfaces_of_mesh(triangles_of(shape), own);
}

double volume_of(const Shape& shape) {
    constexpr double ball = 4 * std::numbers::pi / 3;
    const Vec3& half = shape.half;
    switch (shape.kind) {
    case ShapeKind::box:
        return 8 * half.prod();
    case ShapeKind::cylinder:
        return 2 * std::numbers::pi * half.prod();
    case ShapeKind::capsule:
        return (2 * std::numbers::pi * half.prod()) + (ball * std::pow(half.x(), 3));
    case ShapeKind::ellipsoid:
        return ball * half.prod();
    case ShapeKind::extrusion:
        return area(normalized(shape.section)) * 2 * half.z();
    case ShapeKind::mesh:
        return std::abs(surfaces::enclosed_volume(shape.mesh()));
    default:
        return 0;
    }
}

} // namespace bridge3d::importers
