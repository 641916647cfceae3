// Bodies and their shapes as named solids.
#include "worlds/import/scene_builder.hpp"

#include "files/io/limits.hpp"
#include "files/io/outline_check.hpp"
#include "files/io/text.hpp"
#include "worlds/surfaces/exact.hpp"
#include "worlds/surfaces/regions.hpp"

#include <bridge3d/toolkit.hpp>

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace bridge3d::importers {
namespace {

using surfaces::Slab;
using surfaces::Surfaces;

std::string name_of_shape(const Body& body, const Shape& shape) {
    constexpr std::array kinds{"floor", "box", "cylinder", "capsule", "ball", "prism", "mesh", "terrain"};
    if (!shape.name.empty()) {
        return shape.name;
    }
    return body.name.empty() ? kinds.at(static_cast<std::size_t>(shape.kind)) : body.name;
}

bool has_size(const Shape& shape) {
    switch (shape.kind) {
    case ShapeKind::half_space:
    case ShapeKind::mesh:
        return true;
    case ShapeKind::extrusion:
        return shape.half.z() > tolerance;
    case ShapeKind::capsule:
    case ShapeKind::height_field:
        return xy(shape.half).minCoeff() > tolerance && shape.half.z() >= 0;
    default:
        return shape.half.minCoeff() > tolerance;
    }
}

/// Whether the simulator collides with less than its hull, so that its top may not be there. A hull with n corners has
/// 2n - 4 triangles. Throws `InputError`.
bool is_decimated(const Shape& shape) {
    return shape.max_hull_vertices > 0 &&
           static_cast<double>(shape.mesh().triangles.size()) > (2 * shape.max_hull_vertices) - 4;
}

/// MJCF spells a concave prism as convex meshes. Those that have one top and one bottom become one again.
void join_pieces(std::vector<std::pair<std::string, Surfaces>>& pieces) {
    for (auto piece = pieces.begin(); piece != pieces.end(); ++piece) {
        const Slab first = piece->second.slabs.front();
        const auto others = std::stable_partition(piece + 1, pieces.end(), [&](const auto& other) {
            const Slab& slab = other.second.slabs.front();
            return other.first != piece->first || (slab.slope - first.slope).norm() > 10 * tolerance ||
                   std::abs(slab.bottom - first.bottom) > tolerance ||
                   std::abs(first.height_at(xy(slab.anchor)) - slab.anchor.z()) > 10 * tolerance;
        });
        if (others == pieces.end()) {
            continue;
        }
        std::vector<Polygon> footprints{first.footprint};
        std::for_each(others, pieces.end(),
                      [&](const auto& other) { footprints.push_back(other.second.slabs.front().footprint); });
        pieces.erase(others, pieces.end());
        piece->second.slabs.clear();
        for (Polygon& footprint : surfaces::region_within(surfaces::rings_of(footprints))) {
            piece->second.slabs.emplace_back(first).footprint = std::move(footprint);
        }
    }
}

Slab obstacle_around(const Slab& slab) {
    Ring corners;
    for (const Vec2& corner : slab.footprint.outline) {
        std::ranges::copy(transformed(rectangle(1e-3, 1e-3), corner, 0), std::back_inserter(corners));
    }
    return {{convex_hull(std::move(corners))}, slab.bottom, {0, 0, slab.top_range().second}, Vec2::Zero(), false};
}

/// Whether most of it is over others that can be stood on.
bool is_over_ground(const Slab& slab, const std::vector<Slab>& others, double headroom) {
    double under = 0;
    for (const Slab& other : others) {
        if (other.walkable && other.top_range().second + headroom <= slab.bottom &&
            contains(slab.footprint, interior_point(other.footprint))) {
            under += area(other.footprint);
        }
    }
    return 2 * under > area(slab.footprint);
}

} // namespace

Scene scene_of_fixed(const std::vector<FixedSolid>& solids) {
    Scene scene;
    for (const auto& [name, slab, is_derived] : solids) {
        const double top = slab.height_at(area_centroid(slab.footprint));
        if (slab.walkable) {
            scene.planes.push_back({name, slab.footprint, top, slab.bottom, slab.slope});
        } else {
            scene.obstacles.push_back({name, slab.footprint, top, slab.bottom});
        }
    }
    return scene;
}

std::string SceneBuilder::unique(const std::string& wanted) {
    if (names_.size() >= io::limits::solids) {
        throw InputError(fmt::format("the world has more than {} solids, which is the limit", io::limits::solids));
    }
    std::string name = wanted;
    while (!names_.try_emplace(name, 1).second) {
        name = fmt::format("{}-{}", wanted, ++names_[wanted]);
    }
    return name;
}

void SceneBuilder::add(const std::vector<Body>& bodies) {
    double gridded = 0;
    for (const Body& body : bodies) {
        for (const Shape& shape : body.shapes) {
            gridded += shape.kind == ShapeKind::mesh || shape.kind == ShapeKind::height_field ? 1 : 0;
        }
    }
    options_.share = 1 / std::max(1.0, gridded / 2);
    options_.ground = ground_under(bodies);
    std::ranges::for_each(bodies, [&](const Body& body) { add_body(body); });
}

void SceneBuilder::add_body(const Body& body) {
    std::vector<Shape> shapes;
    for (const Shape& shape : body.shapes) {
        if (!has_size(shape) || !io::is_position(shape.pose.at) || !io::is_position(shape.half) ||
            !shape.pose.axes.allFinite()) {
            refuse(body, shape, "it has no size, or is out of range; correct its size or its pose");
        } else if (shape.kind == ShapeKind::half_space) {
            half_spaces_.emplace_back(shape).name = name_of_shape(body, shape);
        } else {
            shapes.push_back(shape);
        }
    }
    if (shapes.empty()) {
        return;
    }
    const std::string name = body.name.empty() ? name_of_shape(body, shapes.front()) : body.name;
    if (body.mobility == Mobility::jointed) {
        faults_->warn(body.origin,
                      io::in_quotes(name) +
                          " is jointed and is not the robot, so it stays as an obstacle; --skip NAME takes it out");
        report_->approximate(name, "a jointed body, as an obstacle where it stands");
    } else if (body.mobility == Mobility::free && add_block(body, shapes, name)) {
        return;
    }
    add_fixed(body, shapes);
}

bool SceneBuilder::add_block(const Body& body, const std::vector<Shape>& shapes, const std::string& name) {
    std::string cause = body.must_move ? "" : body.why_no_block;
    try {
        if (!body.must_move && std::ranges::any_of(shapes, is_decimated)) {
            cause = "maxhullvert cuts corners off it";
        }
        if (auto free_block =
                cause.empty() ? block_of_body(body, shapes, name, options_, *faults_, *report_) : std::nullopt) {
            free_blocks_.push_back(std::move(*free_block));
            free_blocks_.back().block.name = unique(name);
            return true;
        }
        cause = cause.empty() ? "it is no upright prism" : cause;
    } catch (const InputError&) { // `add_fixed` names the shape that is at fault.
        return false;
    }
    faults_->warn(body.origin, fmt::format("{} is free, but is kept fixed: {}; --movable NAME makes a block of it",
                                           io::in_quotes(name), cause));
    report_->approximate(name, "a free body that is no block, kept fixed");
    return false;
}

void SceneBuilder::refuse(const Body& body, const Shape& shape, std::string_view cause) {
    if (refused_.insert(shape.handle()).second) {
        faults_->add(shape.origin, fmt::format("{} cannot be imported: {}. To plan without it, give --skip \"{}\"",
                                               io::in_quotes(name_of_shape(body, shape)), cause, shape.handle()));
    }
}

void SceneBuilder::add_fixed(const Body& body, const std::vector<Shape>& shapes) {
    std::vector<std::pair<std::string, Surfaces>> pieces;
    for (const Shape& shape : shapes) {
        const std::string name = name_of_shape(body, shape);
        Surfaces made;
        try {
            made = surfaces_of_shape(shape, options_);
        } catch (const InputError& error) {
            refuse(body, shape, error.what());
            continue;
        }
        const bool is_one = made.slabs.size() == 1 && made.accuracy.cell == 0;
        const bool may_lack_top = is_decimated(shape);
        if (may_lack_top) {
            report_->approximate(name, "a mesh that maxhullvert cuts corners off, as an obstacle");
        } else if (is_one && !made.slabs.front().walkable) {
            report_->approximate(name, "a round shape, by the obstacle around it");
        } else if (is_one && shape.kind == ShapeKind::cylinder) {
            report_->note(Treatment::approximated, "cylinders, by polygons", name);
        }
        // What may swing or roll is no foothold.
        for (Slab& slab : made.slabs) {
            const bool is_steady =
                body.mobility == Mobility::fixed ||
                (body.mobility == Mobility::free && slab.slope.isZero(0) && body.why_no_block.empty());
            if (!body.walkable || !is_steady || may_lack_top) {
                slab = {slab.footprint, slab.bottom, {0, 0, slab.top_range().second}, Vec2::Zero(), false};
            }
        }
        if (is_one && shape.kind == ShapeKind::mesh && shapes.size() > 1) {
            pieces.emplace_back(name, std::move(made));
        } else {
            add(name, std::move(made), shape.kind == ShapeKind::mesh);
        }
    }
    join_pieces(pieces);
    for (auto& [name, made] : pieces) {
        add(name, std::move(made));
    }
}

void SceneBuilder::add(const std::string& name, Surfaces surfaces, bool is_derived) {
    const std::size_t first = fixed_.size();
    // The largest ground gets the plain name. In a room, the top of the ceiling is larger, but is no ground.
    std::vector<std::pair<double, Slab*>> order;
    order.reserve(surfaces.slabs.size());
    for (Slab& slab : surfaces.slabs) {
        order.emplace_back(slab.walkable ? -area(slab.footprint) : 0, &slab);
    }
    std::ranges::sort(order);
    const auto floor = std::ranges::find_if(order, [&](const auto& entry) {
        return entry.second->walkable && !is_over_ground(*entry.second, surfaces.slabs, options_.robot.height);
    });
    if (floor != order.end()) {
        std::rotate(order.begin(), floor, floor + 1);
    }
    for (const auto& [size, slab] : order) {
        if (io::outline_problem(slab->footprint)) {
            *slab = obstacle_around(*slab);
            report_->approximate(name, "a degenerate outline, by the obstacle around it");
        }
        const auto [low, high] = slab->top_range();
        if (!io::is_coordinate(low) || !io::is_coordinate(high) || io::outline_problem(slab->footprint) ||
            (slab->bottom > -unlimited && !io::is_coordinate(slab->bottom))) {
            throw InputError(fmt::format("a part of {} is out of range; check its size, or leave it out with --skip",
                                         io::in_quotes(name)));
        }
        slab->bottom =
            std::min({slab->bottom, low, slab->height_at(area_centroid(slab->footprint)) - (10 * tolerance)});
        fixed_.push_back({unique(name), std::move(*slab), is_derived});
    }
    report_->approximate(first < fixed_.size() ? fixed_[first].name : name, surfaces);
    for (const std::string& warning : surfaces.warnings) {
        faults_->warn({}, fmt::format("{}: {}", io::in_quotes(name), warning));
        report_->approximate(name, warning);
    }
}

} // namespace bridge3d::importers
