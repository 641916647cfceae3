#include "planner/proof/block_kinds.hpp"

#include <bridge3d/pushing.hpp>
#include <bridge3d/resting.hpp>

namespace bridge3d::planner::proof {
namespace {

Orientation orientation_of(const World& world, BlockId block, UpAxis up) {
    const Block& laid = world.shape(block, up);
    const BlockShape shape(laid);
    const bool is_steep = !is_walkable(world.robot(), block_solid(world, block));
    return {.outline = laid.outline,
            .top = {laid.wedge ? 0 : laid.height, laid.height},
            .area = shape.area,
            .width = shape.width,
            .length = shape.length,
            .outer_radius = shape.outer_radius,
            .foothold_width = is_steep ? -unlimited : shape.width - (2 * laid.height * std::tan(world.robot().sway)),
            .is_wedge = laid.wedge,
            .is_hollow = shape.inner_radius == 0};
}

Orientation merged(const Orientation& a, const Orientation& b) {
    return {.outline = a.outline == b.outline ? a.outline : Ring(),
            .top = {std::min(a.top.first, b.top.first), std::max(a.top.last, b.top.last)},
            .area = std::min(a.area, b.area),
            .width = std::min(a.width, b.width),
            .length = std::max(a.length, b.length),
            .outer_radius = std::max(a.outer_radius, b.outer_radius),
            .foothold_width = std::max(a.foothold_width, b.foothold_width),
            .is_wedge = a.is_wedge && b.is_wedge,
            .is_hollow = a.is_hollow || b.is_hollow};
}

bool are_alike(const Orientation& a, const Orientation& b) {
    return a.top.last == b.top.last && a.is_wedge == b.is_wedge && a.outline == b.outline;
}

} // namespace

bool can_be_pushed(const World& world, BlockId block) {
    return can_push(world, block) && world.held() != block && plane_under(world, block_solid(world, block));
}

BlockKinds::BlockKinds(const World& world, const ManipReach& arm, bool merges) {
    for (const BlockId block : block_ids(world)) {
        Cutoff::count(16 * kinds.size());
        const bool is_lifted = world.held() == block || arm.lifts(world, block);
        BlockKind own{{block},
                      {orientation_of(world, block, world.pose(block).up)},
                      is_lifted,
                      is_lifted || can_be_pushed(world, block),
                      is_rated_for_robot(world, block)};
        for (const UpAxis up : {UpAxis::x, UpAxis::y, UpAxis::z}) {
            if (is_lifted && up != world.pose(block).up && !check_flip(world, block, up)) {
                const Orientation other = orientation_of(world, block, up);
                if (merges) {
                    own.orientations.front() = merged(own.orientations.front(), other);
                } else if (!are_alike(own.orientations.front(), other) && !are_alike(own.orientations.back(), other)) {
                    own.orientations.push_back(other);
                }
            }
        }
        const auto like = std::ranges::find_if(kinds, [&](const BlockKind& kind) {
            return kind.is_lifted == is_lifted && kind.is_movable == own.is_movable &&
                   kind.bears_robot == own.bears_robot &&
                   (merges || (is_lifted && std::ranges::equal(kind.orientations, own.orientations, are_alike)));
        });
        kind_of.push_back(static_cast<std::size_t>(like - kinds.begin()));
        if (like == kinds.end()) {
            kinds.push_back(std::move(own));
        } else {
            like->blocks.push_back(block);
            like->orientations.front() = merged(like->orientations.front(), own.orientations.front());
        }
    }
}

} // namespace bridge3d::planner::proof
