#include "host/pipeline/solve.hpp"

#include "files/io/source_remarks.hpp"
#include "host/pipeline/margins.hpp"
#include "host/pipeline/padded_search.hpp"
#include "host/pipeline/steering.hpp"
#include "planner/search/anytime.hpp"
#include "planner/search/branch.hpp"
#include "planner/search/memory_limit.hpp"
#include "planner/validation/clearance.hpp"
#include "planner/validation/grasps.hpp"
#include "planner/validation/schedule.hpp"
#include "planner/validation/slack.hpp"

#include <bridge3d/toolkit.hpp>

#include <chrono>
#include <utility>

namespace bridge3d::pipeline {
namespace {

double seconds_since(std::chrono::steady_clock::time_point began) {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

/// Validates a solved plan, and fills in its figures.
void certify(Plan& plan, const Situation& start, const planner::Roles& roles, const Deadline& deadline) {
    const validation::Embodiment robot{&roles.navigation, &roles.manipulation};
    validation::add_grasps(start, plan.steps, roles.manipulation);
    if (const auto fault = validation::validate_steps(start, plan.steps, robot)) {
        plan.status = Status::exhausted;
        plan.steps.clear();
        plan.reason = not_valid_in_words(*fault);
        return;
    }
    const Steering steering(start, roles);
    const planner::Roles steered = steering.roles();
    plan.slack = validation::least_slack(steering.start(), plan.steps, {&steered.navigation, &steered.manipulation});
    plan.clearance = validation::least_clearance(start, plan.steps, robot, planner::with_grace(deadline));
    plan.schedule = validation::schedule_of(start.world, plan.steps);
    plan.makespan = validation::makespan_of(start.world, plan.steps);
}

/// Advises the moves of a plan, and leaves their poses open.
class SameMoves final : public SymbolicPlanner {
public:
    SameMoves(const World& world, const Plan& plan) {
        for (const Action& step : plan.steps) {
            if (const auto* place = step.place()) {
                hints_.push_back({place->block, place->on, place->pose.up, false, place->bridges});
            } else if (const auto* push = step.push()) {
                hints_.push_back({push->block, world.solid_of(push->block), {}, true, push->bridges});
            }
        }
    }

    Advice advise(const SymbolicProblem& /*problem*/, Context& /*context*/) override { return {AdviceKind::uniform}; }
    Advice advise_in(const World& /*world*/, const Stance& /*robot*/, const SymbolicProblem& /*problem*/,
                     Context& /*context*/) override {
        return {.kind = AdviceKind::plan, .hints = hints_};
    }

private:
    std::vector<Hint> hints_;
};

/// It does not ask the symbolic planner, which may cost money.
void seek_roomier_moves(Plan& plan, const Situation& start, const planner::Roles& roles,
                        const planner::SearchSettings& settings, Context& context) {
    const double wanted = wanted_clearance(start.world, settings);
    if (plan.horizon() == 0 || plan.clearance >= wanted || !settings.geometric || context.deadline.expired()) {
        return;
    }
    const Situation larger{
        with_true_sole(validation::padded(start.world, std::max(wanted, start.world.robot().clearance))), start.robot};
    if (start.world.scene().goal.radius == 0 && !fits_at_goal(larger.world.bare(), roles)) {
        return;
    }
    SameMoves adviser(start.world, plan);
    Plan roomier = plan_with_margins(larger, {roles.navigation, roles.manipulation, roles.candidate, adviser},
                                     for_a_roomier_plan(settings, plan), context, {});
    if (roomier.status == Status::solved && roomier.horizon() <= plan.horizon()) {
        certify(roomier, start, roles, context.deadline);
        keep_if_roomier(plan, std::move(roomier), planner::minimises_time(settings, start.world.robot()));
    }
}

} // namespace

std::string not_valid_in_words(const validation::PlanFault& fault) {
    return "The plan that was found is not valid: " + fault.message +
           ". A plugin may be breaking its contract, which `bridge3d check-plugin` tests.";
}

Plan solve(const Situation& start, const planner::Roles& roles, planner::SearchSettings settings,
           const SearchMonitor& monitor) {
    const auto began = std::chrono::steady_clock::now();
    settings.memory_at_start = planner::resident_megabytes();
    Random random(settings.seed);
    Context context{random, Deadline(settings.time_limit, monitor.stop), monitor.log};
    const bool is_padded =
        start.world.robot().clearance > 0 && (start.world.held() || !at_goal(start.world, start.robot));
    Plan plan =
        (is_padded ? plan_with_clearance : plan_with_margins)(start, roles, settings, context, monitor.progress);
    if (plan.status == Status::solved) {
        certify(plan, start, roles, context.deadline);
        seek_roomier_moves(plan, start, roles, settings, context);
    } else {
        plan.reason += io::approximations_behind(start.world, plan);
    }
    plan.scene = start.world.scene().name;
    plan.seed = settings.seed;
    plan.stats.seconds = seconds_since(began);
    return plan;
}

Plan solve(const World& scene, const planner::Roles& roles, const planner::SearchSettings& settings,
           const SearchMonitor& monitor) {
    const auto began = std::chrono::steady_clock::now();
    Plan plan = solve(validation::start_of(scene.revised([](Scene& /*unchanged*/) {})), roles, settings, monitor);
    plan.stats.seconds = seconds_since(began);
    return plan;
}

} // namespace bridge3d::pipeline
