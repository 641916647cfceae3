#include "planner/best_first/novelty.hpp"

namespace bridge3d::planner {

int& FailureCounts::of(const Operator& op, const StateSpace::State& state, const Task& task) {
    const World& world = state.world();
    const BlockId block = op.face->block;
    const double size = op.face->shape.length;
    std::uint64_t key = hashed(pose_key(block, world.pose(block)), static_cast<std::uint64_t>(op.face->up));
    Box target{-unlimited, -unlimited, unlimited, unlimited};
    if (op.push) {
        key = hashed(key, op.push->length + op.push->direction.sum());
    }
    if (op.purpose) {
        key = hashed(hashed(key, op.purpose->supports.front().index()), op.purpose->gap.value_or(Gap()).to.index());
        target = world.solid(op.purpose->supports.front()).bounds;
        for (const Anchor& anchor : op.purpose->anchors) {
            target = common_part(target, bounds(anchor.area->outline).grown(anchor.range + size));
        }
    }
    const Box around = block_solid(world, block).bounds.grown(size);
    for (const BlockId other : task.blocks) {
        if (const Box& box = block_solid(world, other).bounds; box.overlaps(around) || box.overlaps(target)) {
            key += pose_key(other, world.pose(other));
        }
    }
    return counts_[hashed(hashed(key, state.actor->robot.index()), state.actor->visited)];
}

} // namespace bridge3d::planner
