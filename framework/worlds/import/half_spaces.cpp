// What is endless in a simulator gets an extent, and a world without a floor gets one.
#include "files/io/text.hpp"
#include "worlds/import/scene_builder.hpp"
#include "worlds/surfaces/exact.hpp"

#include <fmt/format.h>

#include <cmath>

namespace bridge3d::importers {
namespace {

bool is_floor(const Shape& shape) { return shape.kind == ShapeKind::half_space && shape.pose.axes(2, 2) > 0.5; }

Box with_room(const Box& contents) {
    constexpr double least_margin = 2;
    const double size = std::max(contents.max_x - contents.min_x, contents.max_y - contents.min_y);
    const Box grown = contents.grown(std::max(least_margin, size / 4));
    return {std::floor(grown.min_x), std::floor(grown.min_y), std::ceil(grown.max_x), std::ceil(grown.max_y)};
}

void include_ring(Box& box, const Ring& ring) {
    std::ranges::for_each(ring, [&](const Vec2& corner) { box.include(corner); });
}

} // namespace

double ground_under(const std::vector<Body>& bodies) {
    double floor = -unlimited;
    double lowest = 0;
    for (const Body& body : bodies) {
        for (const Shape& shape : body.shapes) {
            if (is_floor(shape) && xy(shape.pose.axes.col(2)).norm() <= surfaces::negligible_tilt) {
                floor = std::max(floor, shape.pose.at.z());
            }
            lowest = std::min(lowest, shape.pose.at.z() - shape.pose.axes.row(2).cwiseAbs().dot(shape.half));
        }
    }
    return floor > -unlimited ? floor : lowest;
}

bool SceneBuilder::lacks_floor(const ImportTask& task, AddFloor add_floor) const {
    if (add_floor == AddFloor::never || (fixed_.empty() && free_blocks_.empty()) ||
        std::ranges::any_of(half_spaces_, is_floor)) {
        return false;
    }
    std::vector<Vec2> corners;
    double floor_area = 0;
    bool has_plane = false;
    bool holds_start = false;
    for (const FixedSolid& solid : fixed_) {
        const Polygon& footprint = solid.slab.footprint;
        corners.insert(corners.end(), footprint.outline.begin(), footprint.outline.end());
        has_plane = has_plane || solid.slab.walkable;
        floor_area +=
            solid.slab.walkable && (!is_narrow(footprint) || !solid.slab.slope.isZero(0)) ? area(footprint) : 0;
        holds_start = holds_start || (solid.slab.walkable && task.start && distance(footprint, task.start->at) == 0);
    }
    constexpr double least_share = 0.3;
    return add_floor == AddFloor::always || !has_plane ||
           (add_floor == AddFloor::if_mostly_walls && !holds_start &&
            floor_area < least_share * signed_area(convex_hull(corners)));
}

void SceneBuilder::add_half_space(const Shape& shape, const Box& extent, double low, double high) {
    const Vec3 normal = shape.pose.axes.col(2);
    const Vec3& at = shape.pose.at;
    surfaces::Slab slab{.footprint = {rectangle(extent)}, .anchor = at};
    const bool is_level = xy(normal).norm() <= surfaces::negligible_tilt;
    if (is_floor(shape)) {
        slab.slope = is_level ? Vec2::Zero() : Vec2(-xy(normal) / normal.z());
        fixed_.insert(fixed_.begin(), {unique(shape.name), slab});
        report_->note(Treatment::approximated, "endless floors, by an extent",
                      fmt::format("{} (x {} to {}, y {} to {})", fixed_.front().name, io::rounded(extent.min_x),
                                  io::rounded(extent.max_x), io::rounded(extent.min_y), io::rounded(extent.max_y)));
        return;
    }
    // A wall or a ceiling: all that is behind it, at the height at which it takes most from the robot.
    slab = {.footprint = {rectangle(extent.grown(1))}, .anchor = {0, 0, high}, .walkable = false};
    if (is_level) {
        slab.bottom = at.z();
        slab.anchor.z() = std::max(high, at.z() + 1);
    } else {
        const double z = normal.z() > 0 ? low : low + options_.robot.height;
        const Vec2 behind = -xy(normal) / xy(normal).squaredNorm();
        slab.footprint =
            normalized({clipped(slab.footprint.outline, xy(at) + (behind * normal.z() * (z - at.z())), behind)});
        if (std::abs(normal.z()) > surfaces::negligible_tilt) {
            report_->approximate(shape.name, "a leaning plane, by an upright wall");
        }
    }
    if (slab.footprint.outline.size() >= 3) {
        add(shape.name, {.slabs = {slab}}, false);
    }
}

Scene SceneBuilder::finish(const ImportTask& task, AddFloor add_floor) && {
    Box contents;
    double low = add_floor == AddFloor::if_mostly_walls ? unlimited : 0;
    double high = -unlimited;
    for (const FixedSolid& solid : fixed_) {
        include_ring(contents, solid.slab.footprint.outline);
        low = std::min(low, solid.slab.bottom > -unlimited ? solid.slab.bottom : solid.slab.top_range().first);
        high = std::max(high, solid.slab.top_range().second);
    }
    for (const FreeBlock& free_block : free_blocks_) {
        include_ring(contents,
                     transformed(free_block.block.outline, xy(free_block.block.pose.at), free_block.block.pose.yaw));
        low = std::min(low, free_block.block.pose.at.z());
        high = std::max(high, free_block.block.pose.at.z() + free_block.block.height);
    }
    include_ring(contents, task.places());
    if (lacks_floor(task, add_floor)) {
        half_spaces_.push_back({.kind = ShapeKind::half_space, .name = "ground", .pose = {.at = {0, 0, low}}});
        report_->note(Treatment::chosen, "a floor, as the file has none", "at z = " + io::rounded(low));
    }
    for (const Shape& shape : half_spaces_) {
        if (!is_floor(shape) || contents.min_x > contents.max_x) {
            contents.include(xy(shape.pose.at));
        }
        high = std::max(high, shape.pose.at.z());
    }
    // A simulator's plane collides beyond the part that it draws.
    Box extent = with_room(contents);
    for (const Shape& shape : half_spaces_) {
        if (is_floor(shape) && xy(shape.half).minCoeff() > 0) {
            include_ring(extent, transformed(rectangle(2 * shape.half.x(), 2 * shape.half.y()), xy(shape.pose.at),
                                             roll_pitch_yaw_of(shape.pose.axes).z()));
        }
    }
    for (const Shape& shape : half_spaces_) {
        add_half_space(shape, extent, options_.ground.value_or(low), high + task.robot.height + task.robot.max_step);
    }
    mark_unreachable_tops(fixed_, free_blocks_, task, *report_);
    Scene scene = scene_of_fixed(fixed_);
    scene.robot = task.robot;
    settle_blocks(scene, std::move(free_blocks_), *faults_, *report_);
    return scene;
}

} // namespace bridge3d::importers
