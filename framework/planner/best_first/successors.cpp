#include "planner/best_first/successors.hpp"

namespace bridge3d::planner {

std::optional<SuccessorGenerator::Successors> SuccessorGenerator::next(StateSpace& states, Task& task, double margin,
                                                                       Random& random, bool only_one) {
    StateSpace::State& from = states.use(state);
    const BlockId block = op.face->block;
    const auto labelled = [&](std::vector<Move> moves, const World& world) {
        // A block may be set down again to open a way that led over it. That bridges nothing.
        const std::optional<Gap> gap = op.purpose ? op.purpose->gap : std::nullopt;
        for (Move& move : moves) {
            move.gap = gap && !is_among(std::array{gap->from, gap->to}, world.solid_of(block)) ? gap : std::nullopt;
        }
        return Successors{std::move(moves), world};
    };
    ++tries;
    if (op.push) {
        const auto move = tries == 1 ? push_along(from.world(), block, *op.push, op.push->length) : std::nullopt;
        return move ? std::optional(labelled({*move}, world_after(from.world(), *move))) : std::nullopt;
    }
    const Carrier& carrier = from.carriers.try_emplace(block, from.now(), block, task.arm, margin).first->second;
    if (!carrier.can_pick()) {
        return std::nullopt;
    }
    if (!poses_) {
        const PoseQuery query{*op.purpose, block, op.face->up, op.face->shape, carrier.origin(), margin};
        poses_ = std::make_unique<Poses>(carrier.lifted(), query, task.caps, random);
    }
    const auto is_in_reach = [&](const Proposal& to) { return carrier.comes_near(with_z(to.centre, to.base)); };
    while (const std::optional<Placement> to = poses_->next(carrier.lifted(), is_in_reach)) {
        const World placed = carrier.lifted().placed(block, to->pose);
        if (std::vector<Move> moves = carrier.moves_to(placed, *to, only_one); !moves.empty()) {
            return labelled(std::move(moves), placed);
        }
    }
    poses_.reset();
    return std::nullopt;
}

} // namespace bridge3d::planner
