#include "planner/guidance/guide.hpp"

namespace bridge3d::planner {
namespace {

constexpr std::size_t remembered_failures = 64;

/// Moves that the symbolic rules do not allow may still be possible, so they are passed on too, without their trips.
Guidance guidance_of(const TaskModel& model, const std::vector<SymbolicMove>& advised, const World& world) {
    const SymbolicProblem& problem = model.problem;
    const SymbolicReplay played = replay(problem, advised);
    Guidance guidance{AdviceKind::plan};
    std::map<SpotId, BlockId> fillers;
    for (const SymbolicBlock& block : problem.blocks) {
        fillers[block.spot.value_or(problem.goal)] = block.id;
    }
    const auto landmarks_of = [&](const std::vector<SpotId>& route) {
        std::vector<Landmark> landmarks;
        for (const SpotId id : route) {
            const Spot& spot = problem.spots[id.index()];
            landmarks.push_back(
                {spot.kind == SpotKind::site ? world.solid_of(fillers.at(id)) : spot.surface, xy(spot.position)});
        }
        return landmarks;
    };
    for (const auto& [block, to] : advised) {
        if (block.index() >= world.scene().blocks.size() || !model.purposes.contains(to)) {
            return guidance;
        }
        const Spot& spot = problem.spots[to.index()];
        PlannedMove move{{block, spot.surface, spot.gap}, model.purposes.at(to)};
        if (const std::size_t index = guidance.moves.size(); index < played.routes.size()) {
            move.to_pick = landmarks_of(played.routes[index].to_pick);
            move.to_place = landmarks_of(played.routes[index].to_place);
            fillers[to] = block;
        }
        guidance.moves.push_back(std::move(move));
    }
    guidance.to_goal = landmarks_of(played.to_goal);
    return guidance;
}

} // namespace

Guidance Guide::advise(Task& task, const Situation& now, const NavigView& view, bool with_hints, Context& context) {
    TaskModel model =
        model_of({task, now, roles_, nogoods_, geometric_, margin_, uses_own_steps_ ? &view : nullptr}, context);
    model.problem.failures = failures_;
    // A step on or off a block fails for one pose of it, and the next plan may well move the block.
    std::erase_if(nogoods_.barred,
                  [&](const Gap& step) { return now.world.block_of(step.from) || now.world.block_of(step.to); });
    // The search goes on without a planner that takes too long.
    Context share{context.random, context.deadline.within(context.deadline.seconds_left() / 2), context.log};
    ++queries_;
    const Advice advice = with_hints ? roles_.symbolic.advise_in(now.world, now.robot, model.problem, share)
                                     : roles_.symbolic.advise(model.problem, share);
    if (advice.kind != AdviceKind::plan) {
        return {advice.kind};
    }
    Guidance guidance = guidance_of(model, advice.moves, now.world);
    guidance.chooses_blocks = advice.chooses_blocks;
    const auto is_unknown = [&](const Hint& hint) {
        return hint.block.index() >= now.world.scene().blocks.size() || hint.on.index() >= now.world.solid_count();
    };
    guidance.hints.assign(advice.hints.begin(), std::ranges::find_if(advice.hints, is_unknown));
    return guidance;
}

bool Guide::use_own_steps(const World& world) {
    return !roles_.navigation.keeps_scene_rules(world) && !std::exchange(uses_own_steps_, true);
}

void Guide::learn(const World& world, const Triplet& triplet, MoveFailure failure) {
    constexpr std::array reasons{"the block cannot be reached", "the block does not fit there",
                                 "the block cannot be carried there", "the block does not close the gap"};
    if (failures_.size() == remembered_failures) {
        failures_.erase(failures_.begin());
    }
    failures_.push_back({triplet, reasons.at(static_cast<std::size_t>(failure))});
    nogoods_.excluded.insert(undirected(triplet));
    if (failure == MoveFailure::cannot_grasp) {
        nogoods_.stuck.insert(triplet.block);
    }
    if (failure == MoveFailure::cannot_grasp || failure == MoveFailure::cannot_carry) {
        return;
    }
    // Other blocks would fail for the same reason.
    const BlockShape failed(world.block(triplet.block));
    for (const BlockId block : block_ids(world)) {
        const BlockShape shape(world.block(block));
        if (failure == MoveFailure::no_room ? shape.at_least_as_large_as(failed)
                                            : shape.height == failed.height && failed.at_least_as_large_as(shape)) {
            nogoods_.excluded.insert(undirected({block, triplet.plane, triplet.gap}));
        }
    }
}

void Guide::forget() {
    nogoods_ = {};
    failures_.clear();
}

} // namespace bridge3d::planner
