#include "worlds/import/shapes.hpp"

#include <bridge3d/booleans.hpp>

#include <cmath>
#include <map>
#include <numbers>

namespace bridge3d::importers {
namespace {

constexpr int circle_sides = 32;

Vec2 direction_of_side(double side) { return rotated(Vec2::UnitX(), 2 * std::numbers::pi * side / circle_sides); }

bool is_vertical(const Vec3& axis) { return xy(axis).norm() <= negligible_tilt; }

Polygon moved(const Polygon& polygon, const Vec2& shift, double yaw) {
    Polygon result{.outline = transformed(polygon.outline, shift, yaw)};
    for (const Ring& hole : polygon.holes) {
        result.holes.push_back(transformed(hole, shift, yaw));
    }
    return result;
}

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
        std::for_each(section.holes.begin(), section.holes.end(), mirror);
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

/// The convex prism around points.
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

/// Whether the hull of the points fills the prism around them.
bool fills(const std::vector<Vec3>& points, const Prism& around) {
    const auto spans_section = [&](double level) {
        std::vector<Vec2> face;
        for (const Vec3& point : points) {
            if (std::abs(point.z() - level) <= tolerance) {
                face.push_back(xy(point));
            }
        }
        return signed_area(convex_hull(std::move(face))) >= area(around.section) * (1 - tolerance);
    };
    return around.section.outline.size() >= 3 && spans_section(around.pose.at.z()) && spans_section(around.top());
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

Ramp upper_face(const Shape& box, int normal, int level) {
    const int slope = 3 - normal - level;
    const Vec3 up = box.pose.axes.col(normal) * (box.pose.axes(2, normal) > 0 ? 1 : -1);
    const Vec3 uphill = box.pose.axes.col(slope) * (box.pose.axes(2, slope) > 0 ? 1 : -1);
    const Vec3 middle = box.pose.at + up * box.half[normal];
    return {.from = middle - uphill * box.half[slope],
            .to = middle + uphill * box.half[slope],
            .width = 2 * box.half[level]};
}

} // namespace

Polygon Prism::footprint() const { return moved(section, xy(pose.at), pose.yaw); }

std::optional<Prism> upright_prism(const Shape& shape) {
    if (shape.kind == ShapeKind::box) {
        return upright_box(shape);
    }
    if (!is_vertical(shape.pose.axes.col(2))) {
        return std::nullopt;
    }
    if (shape.kind == ShapeKind::cylinder) {
        Polygon disc;
        for (int side = 0; side < circle_sides; ++side) {
            disc.outline.emplace_back(direction_of_side(side) * shape.half.x());
        }
        return standing(shape.pose, std::move(disc), -shape.half.z(), shape.half.z());
    }
    if (shape.kind == ShapeKind::extrusion) {
        return standing(shape.pose, shape.section, -shape.half.z(), shape.half.z());
    }
    if (shape.kind == ShapeKind::hull) {
        if (const Prism around = prism_around(shape.points); fills(shape.points, around)) {
            return standing(shape.pose, around.section, around.pose.at.z(), around.top());
        }
    }
    return std::nullopt;
}

std::vector<Ramp> ramps_of(const Shape& shape) {
    constexpr double sliver_share = 0.25;
    for (int level = 0; level < 3 && shape.kind == ShapeKind::box; ++level) {
        if (std::abs(shape.pose.axes(2, level)) <= negligible_tilt) {
            std::vector<Ramp> faces{upper_face(shape, (level + 1) % 3, level),
                                    upper_face(shape, (level + 2) % 3, level)};
            const auto run = [](const Ramp& ramp) { return xy(ramp.to - ramp.from).norm(); };
            if (run(faces[0]) < run(faces[1])) {
                std::swap(faces[0], faces[1]);
            }
            faces.resize(run(faces[1]) > sliver_share * run(faces[0]) ? 2 : 1);
            return faces;
        }
    }
    return {};
}

Prism bounding_prism(const Shape& shape) {
    if (shape.kind == ShapeKind::cylinder || shape.kind == ShapeKind::capsule || shape.kind == ShapeKind::ellipsoid) {
        return prism_around_rounded(shape);
    }
    std::vector<Vec3> corners = shape.points;
    if (shape.kind != ShapeKind::hull) {
        const bool extruded = shape.kind == ShapeKind::extrusion;
        for (const Vec2& corner :
             extruded ? shape.section.outline : rectangle(2 * shape.half.x(), 2 * shape.half.y())) {
            corners.push_back(with_z(corner, -shape.half.z()));
            corners.push_back(with_z(corner, shape.half.z()));
        }
    }
    for (Vec3& corner : corners) {
        corner = shape.pose * corner;
    }
    return prism_around(corners);
}

std::vector<Prism> joined(const std::vector<Prism>& prisms) {
    std::map<std::pair<double, double>, std::vector<const Prism*>> layers;
    for (const Prism& prism : prisms) {
        layers[{std::round(prism.pose.at.z() / tolerance), std::round(prism.height / tolerance)}].push_back(&prism);
    }
    std::vector<Prism> result;
    for (const auto& [heights, layer] : layers) {
        // In the frame of one of them, where pieces that were cut from one shape still fit exactly.
        const Pose& frame = layer.front()->pose;
        std::vector<Polygon> sections;
        for (const Prism* prism : layer) {
            sections.push_back(normalized(moved(prism->section, rotated(xy(prism->pose.at - frame.at), -frame.yaw),
                                                prism->pose.yaw - frame.yaw)));
        }
        for (Polygon& section : sections.size() > 1 ? unite(sections) : std::move(sections)) {
            result.push_back({normalized(std::move(section)), frame, layer.front()->height});
        }
    }
    return result;
}

double volume_of(const Shape& shape) {
    if (shape.kind == ShapeKind::hull) {
        const Prism around = prism_around(shape.points);
        return area(around.section) * around.height;
    }
    const double rectangle_area = 4 * shape.half.x() * shape.half.y();
    const double base = shape.kind == ShapeKind::extrusion  ? area(normalized(shape.section))
                        : shape.kind == ShapeKind::cylinder ? rectangle_area * std::numbers::pi / 4
                                                            : rectangle_area;
    return base * 2 * shape.half.z();
}

} // namespace bridge3d::importers
