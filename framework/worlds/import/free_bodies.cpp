// A free body as a block.
#include "files/io/outline_check.hpp"
#include "files/io/xml_fields.hpp"
#include "worlds/import/scene_builder.hpp"
#include "worlds/surfaces/hull.hpp"
#include "worlds/surfaces/regions.hpp"

#include <bridge3d/toolkit.hpp>

#include <numbers>

namespace bridge3d::importers {
namespace {

/// A shape that differs from a box, a prism or a wedge by no more than this counts as one.
constexpr double shape_tolerance = 2e-3;

/// A body that is tilted a little falls flat, and so does a box that must move. Returns whether it turned much.
bool lay_flat(std::vector<Shape>& shapes, bool must_move) {
    const Frame pivot = shapes.front().pose;
    Eigen::Index axis = 0;
    const double upright = pivot.axes.row(2).cwiseAbs().maxCoeff(&axis);
    constexpr double cosine_of_little = 0.985;
    if (upright < cosine_of_little && (!must_move || shapes.front().kind != ShapeKind::box)) {
        return false;
    }
    const Eigen::Matrix3d turn = turn_z_to(pivot.axes.col(axis) * (pivot.axes(2, axis) > 0 ? 1 : -1)).transpose();
    for (Shape& shape : shapes) {
        shape.pose = Frame{turn, pivot.at - (turn * pivot.at)} * shape.pose;
    }
    return upright < 1 - 1e-5;
}

/// The prism about its centroid, with its x axis near `yaw`. A near rectangle is made exact, so that it can be flipped.
Prism centred(const Ring& footprint, double bottom, double top, double yaw) {
    const Vec2 middle = centroid(footprint);
    const auto in_frame = [&](double turn) {
        return transformed(transformed(footprint, -middle, 0), Vec2::Zero(), -turn);
    };
    Vec2 longest = Vec2::Zero();
    for_each_edge(footprint, [&](const Segment& edge) {
        longest = (edge.b - edge.a).norm() > longest.norm() ? Vec2(edge.b - edge.a) : longest;
    });
    const double along = yaw + std::remainder(std::atan2(longest.y(), longest.x()) - yaw, std::numbers::pi / 2);
    const Box box = bounds(in_frame(along));
    const Ring sides = rectangle(box.max_x - box.min_x, box.max_y - box.min_y);
    const bool is_rectangle = signed_area(footprint) >= (1 - shape_tolerance) * signed_area(sides);
    return {{is_rectangle ? sides : in_frame(yaw)}, {with_z(middle, bottom), is_rectangle ? along : yaw}, top - bottom};
}

/// The one prism without holes that level slabs fill together.
std::optional<Prism> prism_of_slabs(const std::vector<surfaces::Slab>& slabs, double yaw) {
    const auto section_at = [&](const auto& counts) {
        std::vector<Polygon> footprints;
        for (const surfaces::Slab& slab : slabs) {
            if (counts(slab)) {
                footprints.push_back(slab.footprint);
            }
        }
        return surfaces::region_within(surfaces::rings_of(footprints));
    };
    constexpr std::size_t most_slabs = 200;
    const std::vector<Polygon> whole = section_at([](const surfaces::Slab&) { return true; });
    if (whole.size() != 1 || !whole.front().holes.empty() || slabs.size() > most_slabs) {
        return std::nullopt;
    }
    double bottom = unlimited;
    double top = -unlimited;
    for (const surfaces::Slab& slab : slabs) {
        bottom = std::min(bottom, slab.bottom);
        top = std::max(top, slab.anchor.z());
    }
    const auto is_full_at = [&](double z) {
        const auto section =
            section_at([&](const surfaces::Slab& slab) { return slab.bottom <= z && z <= slab.anchor.z(); });
        return z < bottom || z > top || (section.size() == 1 && area(section.front()) >= 0.97 * area(whole.front()));
    };
    const bool is_filled = std::ranges::all_of(slabs, [&](const surfaces::Slab& slab) {
        return slab.slope.isZero(0) && is_full_at(slab.anchor.z() + shape_tolerance) &&
               is_full_at(slab.bottom - shape_tolerance);
    });
    return is_filled ? std::optional(centred(whole.front().outline, bottom, top, yaw)) : std::nullopt;
}

/// The box around it, with its x uphill.
std::optional<Prism> wedge_of_slab(const surfaces::Slab& slab) {
    const auto [low, high] = slab.top_range();
    const double uphill = std::atan2(slab.slope.y(), slab.slope.x());
    Prism prism = centred(slab.footprint.outline, slab.bottom, high, uphill);
    const bool is_box = prism.section.outline.size() == 4 &&
                        signed_area(rectangle(bounds(prism.section.outline))) <= area(prism.section) + tolerance;
    return !slab.slope.isZero(0) && low - slab.bottom <= shape_tolerance && is_box &&
                   std::abs(prism.pose.yaw - uphill) <= shape_tolerance
               ? std::optional(std::move(prism))
               : std::nullopt;
}

/// Sets `wedge` if it is one.
std::optional<Prism> exact_prism(const std::vector<Shape>& shapes, surfaces::SurfaceOptions options, double yaw,
                                 bool& wedge) {
    if (auto prism = upright_prism(shapes.front()); prism && shapes.size() == 1 && prism->section.holes.empty()) {
        return prism;
    }
    // A shape that needs a grid is no prism, so the coarsest grid is enough to tell.
    options = {.robot = options.robot, .ground = unlimited, .share = 0};
    std::vector<surfaces::Slab> slabs;
    for (const Shape& shape : shapes) {
        if (shape.kind != ShapeKind::mesh && shape.kind != ShapeKind::extrusion && !upright_prism(shape)) {
            return std::nullopt;
        }
        const surfaces::Surfaces own = surfaces_of_shape(shape, options);
        if (own.accuracy.cell > 0) {
            return std::nullopt;
        }
        slabs.insert(slabs.end(), own.slabs.begin(), own.slabs.end());
    }
    std::optional<Prism> prism = slabs.size() == 1 ? wedge_of_slab(slabs.front()) : std::nullopt;
    wedge = prism.has_value();
    return wedge ? prism : prism_of_slabs(slabs, yaw);
}

/// Whether a mesh covers its prism's top and sides, give or take its bevels. It need not be closed.
bool nearly_fills(const Mesh& mesh, const Prism& around) {
    double top = 0;
    double sides = 0;
    for (const auto& triangle : mesh.triangles) {
        const Vec3 normal = surfaces::normal_of(mesh, triangle) / 2;
        const Vec3 middle = (mesh.vertices[triangle[0]] + mesh.vertices[triangle[1]] + mesh.vertices[triangle[2]]) / 3;
        const double bevel = std::min(0.02, around.height / 10);
        top += middle.z() > around.top() - bevel ? std::abs(normal.z()) : 0;
        sides +=
            (nearest_boundary_point(around.section, xy(middle)) - xy(middle)).norm() < bevel ? xy(normal).norm() : 0;
    }
    const double perimeter = 2 * area(around.section) / surfaces::mean_width(around.section);
    return top >= 0.9 * area(around.section) && sides >= 0.9 * perimeter * around.height;
}

} // namespace

std::optional<FreeBlock> block_of_body(const Body& body, std::vector<Shape> shapes, const std::string& name,
                                       const surfaces::SurfaceOptions& options, io::Faults& faults,
                                       ImportReport& report) {
    const bool has_fallen = lay_flat(shapes, body.must_move);
    const double yaw = roll_pitch_yaw_of(shapes.front().pose.axes).z();
    FreeBlock free_block{.origin = body.origin};
    std::optional<Prism> prism = exact_prism(shapes, options, yaw, free_block.block.wedge);
    if (!prism && !body.must_move && (shapes.size() > 1 || shapes.front().kind != ShapeKind::mesh)) {
        return std::nullopt;
    }
    if (!prism) {
        Mesh last;
        std::vector<Vec3> corners;
        for (const Shape& shape : shapes) {
            last = triangles_of(shape);
            corners.insert(corners.end(), last.vertices.begin(), last.vertices.end());
        }
        const Prism around = prism_around(corners);
        if (io::outline_problem(around.section) || (!body.must_move && !nearly_fills(last, around))) {
            return std::nullopt;
        }
        prism = centred(around.section.outline, around.pose.at.z(), around.top(), yaw);
        report.approximate(name, "a movable body, by the prism around it");
    } else if (shapes.front().kind == ShapeKind::cylinder) {
        report.note(Treatment::approximated, "cylinders, by polygons", name);
    }
    if (prism->height <= 2 * tolerance || !io::is_coordinate(prism->top()) || io::outline_problem(prism->footprint())) {
        return std::nullopt;
    }
    if (has_fallen) {
        report.note(Treatment::approximated, "tilted free bodies, laid flat", name);
    }
    for (const io::XmlAttribute& rating : body.ratings) {
        if (rating.name == "max-load") {
            free_block.block.max_load = io::number_in(rating, faults, {0, unlimited}).value_or(unlimited);
        }
        free_block.block.upright = free_block.block.upright || rating.name == "upright";
    }
    const bool has_mass = std::isfinite(body.mass) && std::ranges::none_of(body.ratings, [](const auto& rating) {
                              return rating.name == "unknown-mass";
                          });
    free_block.block.outline = normalized(prism->section).outline;
    free_block.block.height = prism->height;
    free_block.block.mass = has_mass ? std::max(body.mass, 0.0) : 0;
    free_block.block.pose = prism->pose;
    return free_block;
}

} // namespace bridge3d::importers
