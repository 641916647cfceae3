#include "planner/moves/stances.hpp"
#include "planner/search/branch.hpp"

namespace bridge3d::planner {

std::optional<std::vector<Action>> steps_of(const Means& means, const Stage& start, const Stance& robot,
                                            const std::vector<MadeMove>& moves) {
    Context unhurried{means.context.random, with_grace(means.context.deadline), means.context.log};
    const Cutoff cutoff(unhurried.deadline);
    const Means finishing{means.roles, means.settings, unhurried, means.margin, means.caps};
    std::vector<Action> steps;
    Stance at = robot;
    const auto go = [&](const Stage& stage, const Stance& to, const Solid* to_handle = nullptr) {
        if (at.at == to.at && at.on == to.on) {
            return true;
        }
        Trip trip{at, {to.at, to.on}, means.margin};
        if (to_handle != nullptr) {
            trip.headings = means.roles.manipulation.headings(stage.world, trip.to, *to_handle);
        }
        Route route = stage.view->route(trip, unhurried);
        if (route.outcome != Reach::reachable || route.path.empty()) {
            return false;
        }
        at = route.path.back().stance;
        steps.emplace_back(GoStep{std::move(route.path)});
        return true;
    };
    // `posed` has the block where the action finds it or leaves it.
    const auto act = [&](const Stage& stage, const Stance& stance, const Action& action, const World& posed) {
        if (!go(stage, stance, action.push() != nullptr ? nullptr : &block_solid(posed, *action.block()))) {
            return false;
        }
        steps.push_back(with_heading(means.roles, stage.world, at, action));
        at = stance_after(stage.world, at, steps.back());
        return true;
    };
    const Stage* stage = &start;
    for (const auto& [move, carrying, placed] : moves) {
        const World& world = stage->world;
        const bool picks = !move.pushed && !world.held();
        if ((picks && !act(*stage, move.grasp, PickStep{move.block}, world)) ||
            !act(move.pushed ? *stage : carrying, move.pushed ? move.grasp : move.drop, last_action(world, move),
                 placed.world)) {
            return std::nullopt;
        }
        stage = &placed;
    }
    const std::optional<Stance> goal = finishing.reach_goal(*stage, at);
    return goal && go(*stage, *goal) ? std::optional(std::move(steps)) : std::nullopt;
}

} // namespace bridge3d::planner
