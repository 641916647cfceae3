#include "planner/search/finishing.hpp"

namespace bridge3d {

std::optional<std::vector<Action>> steps_of(const Workbench& bench, const Stage& start, const Stance& robot,
                                            const std::vector<MadeMove>& moves) {
    // A plan that was found in time is not lost to the time limit while its paths are drawn.
    Context unhurried{bench.context.random, Deadline(), bench.context.log};
    const Workbench finishing{bench.roles, bench.settings, unhurried, bench.margin};
    std::vector<Action> steps;
    Stance at = robot;
    const auto go = [&](const Stage& stage, Stance to) {
        if (at.at == to.at && at.on == to.on) {
            return true;
        }
        to.yaw.reset();
        Route route = stage.view->route({at, to, bench.margin}, unhurried);
        if (route.outcome != Reach::reachable || route.path.empty()) {
            return false;
        }
        at = route.path.back().stance;
        steps.emplace_back(GoStep{std::move(route.path)});
        return true;
    };
    const Stage* stage = &start;
    for (const auto& [move, carrying, placed] : moves) {
        if (!stage->world.held()) {
            if (!go(*stage, move.grasp)) {
                return std::nullopt;
            }
            steps.emplace_back(PickStep{move.triplet.block});
        }
        if (!go(carrying, move.drop)) {
            return std::nullopt;
        }
        steps.emplace_back(PlaceStep{move.triplet.block, move.triplet.plane, move.pose, move.triplet.gap});
        stage = &placed;
    }
    const std::optional<Stance> goal = finishing.reach_goal(*stage, at);
    return goal && go(*stage, *goal) ? std::optional(std::move(steps)) : std::nullopt;
}

} // namespace bridge3d
