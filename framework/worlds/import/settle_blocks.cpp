#include "files/io/text.hpp"
#include "worlds/import/scene_builder.hpp"

#include <bridge3d/booleans.hpp>
#include <bridge3d/rules.hpp>
#include <bridge3d/toolkit.hpp>

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <numeric>

namespace bridge3d::importers {
namespace {

/// Where a block that is let go comes to lie, and whether that is on a slope. One that is sunk by less than half its
/// height comes up instead.
std::pair<Pose, bool> dropped(const World& world, BlockId id, Pose pose) {
    const Solid block = world.posed(id, pose);
    double landing = -unlimited;
    bool on_slope = false;
    for (const Solid* other : world.near(block.bounds)) {
        if (other->lowest_top > (block.bottom + block.top) / 2 || other->top <= landing) {
            continue;
        }
        for (const Polygon& part : intersect(block.footprint, {other->footprint})) {
            const double top =
                surfaces::Slab{part, 0, stance_at(*other, other->centre).at, other->gradient}.top_range().second;
            if (area(part) > diameter(part.outline) * 2 * tolerance && top > landing &&
                top <= (block.bottom + block.top) / 2) {
                landing = is_sloped(*other) ? top : other->top;
                on_slope = is_sloped(*other);
            }
        }
    }
    pose.at.z() = landing > -unlimited ? landing : pose.at.z();
    return {pose, on_slope};
}

/// The nearest pose at which a block can rest. A block on a slope is not taken far.
std::optional<Pose> resting_pose(const World& world, BlockId id, const Pose& given) {
    constexpr int directions = 16;
    const auto [first, on_slope] = dropped(world, id, given);
    if (!check_given(world, world.posed(id, first))) {
        return first;
    }
    const double farthest = diameter(world.shape(id).outline) * (on_slope ? 0.05 : 1);
    constexpr int small_shifts = 4;
    constexpr int large_shifts = 15;
    for (int attempt = -small_shifts; attempt <= large_shifts; ++attempt) {
        const double shift = farthest / 50 * std::pow(attempt < 0 ? 3 : 1.3, attempt);
        for (int direction = 0; direction < directions; ++direction) {
            // Square to its own sides first.
            const double turns = (direction % 4 / 4.0) + ((direction - (direction % 4)) / (4.0 * directions));
            Pose pose = given;
            pose.at += with_z(rotated({shift, 0}, given.yaw + (2 * std::numbers::pi * turns)), 0);
            if (pose = dropped(world, id, pose).first; !check_given(world, world.posed(id, pose))) {
                return pose;
            }
        }
    }
    return std::nullopt;
}

void add_blocks(Scene& scene, const std::vector<FreeBlock>& blocks) {
    for (const FreeBlock& free_block : blocks) {
        scene.blocks.push_back(free_block.block);
    }
}

} // namespace

void settle_blocks(Scene& scene, std::vector<FreeBlock> blocks, const io::Faults& faults, ImportReport& report) {
    World world = World(scene).revised([&](Scene& all) { add_blocks(all, blocks); }).bare();
    std::vector<std::size_t> order(blocks.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(
        order, [&](std::size_t a, std::size_t b) { return blocks[a].block.pose.at.z() < blocks[b].block.pose.at.z(); });
    for (const std::size_t index : order) {
        const BlockId id(index);
        Block& block = blocks[index].block;
        const io::Origin& origin = blocks[index].origin;
        const std::optional<Pose> pose = resting_pose(world, id, block.pose);
        if (!pose) {
            const Solid solid = world.posed(id, dropped(world, id, block.pose).first);
            faults.warn(origin, fmt::format("{} is kept fixed, as it can rest nowhere near: {}",
                                            io::in_quotes(block.name), describe(world, *check_given(world, solid))));
            report.approximate(block.name, "a free body that cannot rest there, kept fixed");
            scene.planes.push_back({block.name, solid.footprint, solid.height_at(area_centroid(solid.footprint)),
                                    solid.bottom, solid.gradient});
            // It stays in the world as a block, which others can rest on and must keep out of just as well.
            world = world.placed(id, dropped(world, id, block.pose).first);
            block.outline.clear();
            continue;
        }
        const double shift = xy(pose->at - block.pose.at).norm();
        if (shift > least_width(block.outline) / 10) {
            faults.warn(origin, fmt::format("{} is in another solid or would topple, and is shifted by {}",
                                            io::in_quotes(block.name), io::rounded(shift)));
            report.approximate(block.name, "a free body, shifted to where it can rest");
        } else if (shift > 0) {
            report.note(Treatment::approximated, "free bodies, nudged clear", block.name);
        } else if (std::abs(pose->at.z() - block.pose.at.z()) > tolerance) {
            report.note(Treatment::approximated, "free bodies, settled on what is under them", block.name);
        }
        block.pose = *pose;
        world = world.placed(id, *pose);
    }
    std::erase_if(blocks, [](const FreeBlock& free_block) { return free_block.block.outline.empty(); });
    add_blocks(scene, blocks);
}

} // namespace bridge3d::importers
