#include "planner/moves/stances.hpp"
#include "planner/search/branch.hpp"

namespace bridge3d::planner {

std::optional<std::vector<Action>> steps_of(const SearchInputs& inputs, const Stage& start, const Stance& robot,
                                            const std::vector<MadeMove>& moves) {
    Context grace{inputs.context.random, with_grace(inputs.context.deadline), inputs.context.log};
    const Cutoff cutoff(grace.deadline);
    const SearchInputs in_grace{inputs.roles, inputs.settings, grace, inputs.margin, inputs.caps};
    std::vector<Action> steps;
    Stance at = robot;
    const auto go = [&](const Stage& stage, const Stance& to, const Solid* to_handle = nullptr) {
        if (at.at == to.at && at.on == to.on) {
            return true;
        }
        Trip trip{at, {to.at, to.on}, inputs.margin};
        if (to_handle != nullptr) {
            trip.headings = inputs.roles.manipulation.headings(stage.world, trip.to, *to_handle);
        }
        Route route = stage.view->route(trip, grace);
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
        steps.push_back(with_heading(inputs.roles, stage.world, at, action));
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
    const std::optional<Stance> goal = in_grace.reach_goal(*stage, at);
    return goal && go(*stage, *goal) ? std::optional(std::move(steps)) : std::nullopt;
}

} // namespace bridge3d::planner
