#include "execution/replanner.hpp"

#include "execution/fences.hpp"
#include "planner/guidance/measures.hpp"
#include "planner/validation/slack.hpp"

#include <chrono>

namespace bridge3d {

Replanner::Replanner(const Roles& roles, const SearchSettings& search, double snap, Context& context)
    : roles_(roles), search_(search), snap_(snap), context_(context), arm_(roles.manipulation) {}

std::string Replanner::avoid(const Situation& now, const Action& step, const Observation& observed) {
    avoiding_ = true;
    if (const auto* pick = step.pick()) {
        return arm_.avoid(now, *pick);
    }
    if (const auto* place = step.place()) {
        return arm_.avoid(now, *place);
    }
    const auto halted_at = observed.robot_at ? std::optional(now.robot.at) : std::nullopt;
    if (auto fence = fence_across(step.go()->path, halted_at, now.world.robot())) {
        fences_.push_back(std::move(*fence));
    }
    return "going that way keeps failing";
}

std::optional<std::vector<Action>> Replanner::repaired(const Situation& now, const Remainder& remainder) {
    const FencedSituation fenced(now, fences_);
    const std::vector<Action> steps = fenced.inside(std::vector(remainder.steps.begin(), remainder.steps.end()));
    const RepairLimits limits{search_.margin.value_or(usual_margin(now.world.robot())), snap_};
    Context context = timed_context();
    auto mended = repair(fenced.situation(), {fenced.inside(remainder.from), steps}, roles_for(now), limits, context);
    return mended ? std::optional(fenced.outside(std::move(*mended))) : std::nullopt;
}

Answer Replanner::replanned(const Situation& now) {
    const auto began = std::chrono::steady_clock::now();
    const FencedSituation fenced(now, fences_);
    Context context = timed_context();
    Answer plan = find_plan(fenced.situation(), roles_for(now), search_, context);
    plan.steps = fenced.outside(std::move(plan.steps));
    if (plan.status != Status::solved && avoiding_) {
        // The search's own reason would take what is only being avoided for a fact about the scene.
        plan = {.reason = "None was found that avoids the steps which keep failing.", .stats = plan.stats};
    }
    if (plan.status == Status::solved) {
        const Embodiment robot{&roles_.navigation, &roles_.manipulation};
        if (const auto fault = validate_steps(now, plan.steps, robot)) {
            plan = {.reason = "The plan that was found is not valid: " + fault->message + ".", .stats = plan.stats};
        } else {
            plan.slack = least_slack(now, plan.steps, robot);
        }
    }
    plan.scene = now.world.scene().name;
    plan.seed = search_.seed;
    plan.stats.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    return plan;
}

Roles Replanner::roles_for(const Situation& now) {
    if (const auto held = now.world.held()) {
        arm_.forgive(*held);
    }
    return {roles_.navigation, arm_, roles_.candidate, roles_.symbolic};
}

Context Replanner::timed_context() const {
    return {context_.random, context_.deadline.within(search_.time_limit), context_.log};
}

} // namespace bridge3d
