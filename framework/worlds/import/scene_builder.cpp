#include "worlds/import/scene_builder.hpp"

#include "files/io/limits.hpp"
#include "files/io/outline_check.hpp"
#include "files/io/text.hpp"
#include "files/mesh/read_mesh.hpp"

#include <bridge3d/world.hpp>

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace bridge3d::importers {
namespace {

std::string name_of_shape(const Body& body, const Shape& shape) {
    constexpr std::array kinds{"floor", "box", "cylinder", "capsule", "ball", "prism", "mesh", "mesh", "shape"};
    if (!shape.name.empty()) {
        return shape.name;
    }
    return body.name.empty() ? kinds.at(static_cast<std::size_t>(shape.kind)) : body.name;
}

bool has_size(const Shape& shape) {
    switch (shape.kind) {
    case ShapeKind::half_space:
    case ShapeKind::hull:
        return true;
    case ShapeKind::mesh:
        return shape.scale.cwiseAbs().minCoeff() > 0;
    case ShapeKind::extrusion:
        return shape.half.z() > tolerance;
    case ShapeKind::capsule:
        return shape.half.x() > tolerance && shape.half.z() >= 0;
    default:
        return shape.half.minCoeff() > tolerance;
    }
}

bool is_in_range(const Shape& shape) {
    return is_position(shape.pose.at) && is_position(shape.half) && is_position(shape.scale) &&
           std::all_of(shape.points.begin(), shape.points.end(), is_position);
}

bool is_floor(const Shape& shape) {
    return xy(shape.pose.axes.col(2)).norm() <= negligible_tilt && shape.pose.axes(2, 2) > 0;
}

Box with_room(const Box& contents) {
    constexpr double least_margin = 2;
    const double size = std::max(contents.max_x - contents.min_x, contents.max_y - contents.min_y);
    const Box grown = contents.grown(std::max(least_margin, size / 4));
    return {std::floor(grown.min_x), std::floor(grown.min_y), std::ceil(grown.max_x), std::ceil(grown.max_y)};
}

} // namespace

std::string SceneBuilder::unique(const std::string& wanted) {
    if (names_.size() >= limits::solids) {
        throw InputError(fmt::format("the world has more than {} solids, which is the limit", limits::solids));
    }
    std::string name = wanted;
    while (!names_.try_emplace(name, 1).second) {
        name = fmt::format("{}-{}", wanted, ++names_[wanted]);
    }
    return name;
}

bool SceneBuilder::is_sound(const Prism& prism, const std::string& name, const Origin& origin) {
    const auto problem = prism.height > 2 * tolerance ? outline_problem(prism.footprint()) : "it has no height";
    if (problem) {
        faults_->warn(origin, fmt::format("{} is left out: {}", in_quotes(name), *problem));
        report_->note(Treatment::skipped, "shapes without a usable size", name);
    }
    return !problem;
}

void SceneBuilder::add(const Body& body) {
    if (body.mobility == Mobility::articulated) {
        report_->note(Treatment::skipped, "articulated bodies", name_or_place(body.name, body.origin));
        return;
    }
    std::vector<Shape> shapes;
    for (const Shape& shape : body.shapes) {
        if (!has_size(shape) || !is_in_range(shape)) {
            faults_->warn(shape.origin, "this shape is left out: it has no size, or is out of range");
            report_->note(Treatment::skipped, "shapes without a usable size", name_or_place(shape.name, shape.origin));
        } else if (shape.kind == ShapeKind::half_space) {
            half_spaces_.emplace_back(shape).name = name_of_shape(body, shape);
        } else {
            shapes.push_back(shape);
        }
    }
    if (!shapes.empty() && (body.mobility != Mobility::free || !add_block(body, shapes))) {
        add_fixed(body, shapes);
    }
}

bool SceneBuilder::add_block(const Body& body, const std::vector<Shape>& shapes) {
    const std::string wanted = body.name.empty() ? name_of_shape(body, shapes.front()) : body.name;
    std::vector<Prism> prisms;
    for (const Shape& shape : shapes) {
        if (auto prism = upright_prism(shape); prism && !outline_problem(prism->footprint())) {
            prisms.push_back(std::move(*prism));
        }
    }
    prisms = prisms.size() == shapes.size() ? joined(prisms) : std::vector<Prism>{};
    if (prisms.size() != 1 || !prisms.front().section.holes.empty()) {
        report_->note(Treatment::approximated, "free bodies that are not one upright prism, and so do not move",
                      wanted);
        return false;
    }
    const Prism& prism = prisms.front();
    if (is_sound(prism, wanted, body.origin)) {
        scene_.blocks.push_back(
            {unique(wanted), prism.section.outline, prism.height, std::max(body.mass, 0.0), prism.pose});
        if (shapes.front().kind == ShapeKind::cylinder) {
            report_->note(Treatment::approximated, "cylinders, by polygons", scene_.blocks.back().name);
        }
    }
    return true;
}

void SceneBuilder::add_fixed(const Body& body, const std::vector<Shape>& shapes) {
    const bool walkable = body.walkable && body.mobility == Mobility::fixed;
    // MJCF spells a concave shape as convex meshes.
    std::vector<Prism> pieces;
    const Shape* first_piece = nullptr;
    for (const Shape& shape : shapes) {
        const std::string name = name_of_shape(body, shape);
        if (auto piece = shape.kind == ShapeKind::hull ? upright_prism(shape) : std::nullopt) {
            first_piece = first_piece != nullptr ? first_piece : &shape;
            if (is_sound(*piece, name, shape.origin)) {
                pieces.push_back(std::move(*piece));
            }
        } else {
            add_shape(shape, name, walkable);
        }
    }
    for (const Prism& prism : joined(pieces)) {
        add_prism(prism, name_of_shape(body, *first_piece), first_piece->origin, walkable);
    }
}

void SceneBuilder::add_shape(const Shape& shape, const std::string& name, bool walkable) {
    const std::size_t names_before = names_.size();
    if (shape.kind == ShapeKind::mesh) {
        add_mesh(shape, name);
    } else if (const auto prism = upright_prism(shape)) {
        add_prism(*prism, name, shape.origin, walkable);
        if (shape.kind == ShapeKind::cylinder && names_.size() > names_before) {
            report_->note(Treatment::approximated, "cylinders, by polygons",
                          walkable ? scene_.planes.back().name : scene_.obstacles.back().name);
        }
    } else if (std::vector<Ramp> ramps = ramps_of(shape); walkable && !ramps.empty()) {
        for (Ramp& ramp : ramps) {
            ramp.name = unique(name);
            report_->note(Treatment::approximated, "tilted boxes, by ramps that are solid all the way down", ramp.name);
            scene_.ramps.push_back(std::move(ramp));
        }
    } else {
        add_prism(bounding_prism(shape), name, shape.origin, false);
        if (names_.size() > names_before) {
            report_->note(Treatment::approximated, "other shapes, by obstacles that bound them",
                          scene_.obstacles.back().name);
        }
    }
}

void SceneBuilder::add_prism(const Prism& prism, const std::string& name, const Origin& origin, bool walkable) {
    if (!is_sound(prism, name, origin)) {
        return;
    }
    if (walkable) {
        scene_.planes.push_back({unique(name), prism.footprint(), prism.top(), prism.pose.at.z()});
    } else {
        scene_.obstacles.push_back({unique(name), prism.footprint(), prism.top(), prism.pose.at.z()});
    }
}

void SceneBuilder::add_mesh(const Shape& shape, const std::string& name) {
    Obstacle obstacle;
    try {
        obstacle =
            read_mesh_obstacle(name, {shape.file, shape.pose.at, roll_pitch_yaw_of(shape.pose.axes), shape.scale});
    } catch (const InputError& error) {
        faults_->warn(shape.origin, fmt::format("{} is left out: {}", in_quotes(name), error.what()));
        report_->note(Treatment::skipped, "missing or unreadable meshes", shape.file);
        return;
    }
    obstacle.name = unique(name);
    report_->note(Treatment::approximated, "meshes, as obstacles that nobody stands on", obstacle.name);
    scene_.obstacles.push_back(std::move(obstacle));
}

void SceneBuilder::add_half_space(Shape shape, const Box& contents, double height) {
    const bool is_endless = shape.half.x() <= 0 || shape.half.y() <= 0;
    const Box roomy = with_room(contents);
    if (!is_floor(shape)) {
        constexpr double thickness = 0.02;
        const Vec3 far_corner = Vec3(roomy.max_x - roomy.min_x, roomy.max_y - roomy.min_y, height).cwiseAbs();
        shape.kind = ShapeKind::box;
        shape.half = with_z(is_endless ? Vec2::Constant(far_corner.norm()) : xy(shape.half), thickness / 2);
        shape.pose.at = shape.pose * Vec3(0, 0, -thickness / 2);
        report_->note(Treatment::approximated, "planes that are not level, by thin boxes", shape.name);
        add_shape(shape, shape.name, true);
        return;
    }
    Polygon footprint{.outline = rectangle(roomy)};
    if (!is_endless) {
        // A simulator's plane collides beyond the part that it draws.
        const Ring drawn = transformed(rectangle(2 * shape.half.x(), 2 * shape.half.y()), xy(shape.pose.at),
                                       roll_pitch_yaw_of(shape.pose.axes).z());
        const Ring needed = rectangle(contents);
        const bool holds_all = std::all_of(needed.begin(), needed.end(), [&](const Vec2& corner) {
            return distance(Polygon{.outline = drawn}, corner) <= tolerance;
        });
        Box both = bounds(drawn);
        std::for_each(footprint.outline.begin(), footprint.outline.end(),
                      [&](const Vec2& corner) { both.include(corner); });
        footprint.outline = holds_all ? drawn : rectangle(both);
    }
    const Box extent = bounds(footprint.outline);
    scene_.planes.insert(scene_.planes.begin(), {unique(shape.name), std::move(footprint), shape.pose.at.z()});
    report_->note(Treatment::approximated, "endless floors, by an extent",
                  fmt::format("{} (x {} to {}, y {} to {})", scene_.planes.front().name, rounded(extent.min_x),
                              rounded(extent.max_x), rounded(extent.min_y), rounded(extent.max_y)));
}

Scene SceneBuilder::finish(const Box& visited, bool needs_ground) && {
    Box contents = visited;
    double low = 0;
    double high = 0;
    const World world(scene_);
    for (std::size_t id = 0; id < world.solid_count(); ++id) {
        const Solid& solid = world.solid(SolidId(id));
        contents.include({solid.bounds.min_x, solid.bounds.min_y});
        contents.include({solid.bounds.max_x, solid.bounds.max_y});
        low = std::min(low, solid.kind == SolidKind::ramp ? 0 : solid.bottom);
        high = std::max(high, solid.top);
    }
    if (contents.min_x > contents.max_x) {
        contents.include(half_spaces_.empty() ? Vec2::Zero() : xy(half_spaces_.front().pose.at));
    }
    const bool has_floor = std::any_of(half_spaces_.begin(), half_spaces_.end(), is_floor);
    if (!has_floor && world.solid_count() > 0 && (needs_ground || (scene_.planes.empty() && scene_.ramps.empty()))) {
        half_spaces_.push_back({.kind = ShapeKind::half_space, .name = "ground", .pose = {.at = {0, 0, low}}});
        report_->note(Treatment::chosen, "a floor, as the file has none", "at z = " + rounded(low));
    }
    for (const Shape& shape : half_spaces_) {
        add_half_space(shape, contents, high - low);
    }
    settle_blocks(scene_, *faults_, *report_);
    return std::move(scene_);
}

} // namespace bridge3d::importers
