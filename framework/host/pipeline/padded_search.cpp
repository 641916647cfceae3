#include "host/pipeline/padded_search.hpp"

#include "host/pipeline/margins.hpp"
#include "host/pipeline/steering.hpp"
#include "host/pipeline/tight_ends.hpp"
#include "planner/search/branch.hpp"
#include "planner/validation/clearance.hpp"

#include <bridge3d/cutoff.hpp>
#include <bridge3d/toolkit.hpp>

#include <fmt/format.h>

namespace bridge3d::pipeline {
namespace {

/// The same world for the true robot of `start`, with no clearance to keep.
World unpadded(const World& world, const Situation& start) {
    return world.revised([&](Scene& scene) {
        scene.robot = start.world.robot();
        scene.robot.clearance = 0;
    });
}

/// A plan from the true start to the true goal, by way of a padded problem.
Plan plan_padded(const Situation& start, const PaddedProblem& problem, const planner::Roles& roles,
                 planner::SearchSettings settings, Context& context, const planner::ProgressReport& progress) {
    Plan plan = plan_with_margins(problem.start, roles, settings, context, progress);
    if (plan.status == Status::solved &&
        validation::validate_steps({unpadded(problem.start.world, start), problem.start.robot}, plan.steps,
                                   {&roles.navigation, &roles.manipulation})) {
        settings.prove = false;
        plan = plan_with_margins({with_true_sole(problem.start.world), problem.start.robot}, roles, settings, context,
                                 progress);
    }
    if (plan.status == Status::solved) {
        Context last{context.random, planner::with_grace(context.deadline), context.log};
        plan.steps = with_tight_ends(start, problem, std::move(plan.steps), roles.navigation, last);
    }
    return plan;
}

} // namespace

Plan plan_with_margins(const Situation& start, const planner::Roles& roles, planner::SearchSettings settings,
                       Context& context, const planner::ProgressReport& progress) {
    const double margin = trip_margin(start.world, settings);
    settings.margin = margin_in(start.world, settings, planner::usual_margin(start.world.robot()));
    const Steering steering(start, roles);
    Plan plan = planner::find_plan(steering.start(), steering.roles(), settings, context, progress);
    if (plan.status != Status::solved) {
        plan.reason += steering.limits_in_words();
    } else if (margin > 0) {
        finishes_by(planner::with_grace(context.deadline), [&] {
            std::vector<Action> wider =
                with_margins(start, plan.steps, margin, roles.navigation, roles.manipulation, context);
            if (!validation::validate_steps(start, wider, {&roles.navigation, &roles.manipulation})) {
                plan.steps = std::move(wider);
            }
        });
    }
    return plan;
}

Plan plan_with_clearance(const Situation& start, const planner::Roles& roles, planner::SearchSettings settings,
                         Context& context, const planner::ProgressReport& progress) {
    const double clearance = start.world.robot().clearance;
    const World roomy = validation::padded(start.world, clearance);
    const bool is_tight = !validation::fits(roomy, start.robot, {&roles.navigation}) || !fits_at_goal(roomy, roles);
    // A plan is excused at a tight end, so what holds for the larger robot proves nothing.
    settings.prove = settings.prove && !is_tight;
    std::vector<PaddedProblem> problems;
    finishes_by(context.deadline, [&] { problems = padded_problems(start, roles.navigation, context); });

    Plan failed{.reason = "No plan was found that leaves the start and reaches the goal with room to spare."};
    const std::size_t tries = problems.size() + (is_tight ? 1 : 0);
    for (std::size_t i = 0; i < tries; ++i) {
        const double seconds = context.deadline.seconds_left() / static_cast<double>(tries - i);
        Context share{context.random, context.deadline.within(seconds), context.log};
        const bool is_padded = i < problems.size();
        if (!is_padded) {
            settings.margin = clearance + trip_margin(start.world, settings);
            settings.explain = false;
        }
        Plan plan = is_padded ? plan_padded(start, problems[i], roles, settings, share, progress)
                              : plan_with_margins({unpadded(start.world, start), start.robot}, roles, settings, share,
                                                  progress);
        if (plan.status == Status::solved &&
            (!is_tight || !validation::validate_steps(start, plan.steps, {&roles.navigation, &roles.manipulation}))) {
            return plan;
        }
        if (plan.status != Status::solved && is_padded) {
            failed = std::move(plan);
        }
    }
    failed.reason += fmt::format(" The robot counts as {} larger all round, which is its clearance.", clearance);
    return failed;
}

World with_true_sole(const World& padded) {
    double steepest = 0;
    const auto include = [&](SolidId id) {
        const Solid& solid = padded.solid(id);
        steepest = std::max(steepest, is_walkable(padded.robot(), solid) ? solid.gradient.norm() : 0);
    };
    std::ranges::for_each(padded.solids(), include);
    if (padded.held()) {
        include(padded.solid_of(*padded.held()));
    }
    return padded.revised([&](Scene& scene) {
        Robot& robot = scene.robot;
        robot.max_slope = std::atan(std::lerp(std::tan(robot.max_slope), steepest, robot.padding / robot.foot_radius));
    });
}

bool fits_at_goal(const World& world, const planner::Roles& roles) {
    const Vec3& goal = world.scene().goal.at;
    return std::ranges::any_of(world.surfaces_under(goal), [&](SolidId surface) {
        return validation::fits(world, {goal, surface}, {&roles.navigation});
    });
}

} // namespace bridge3d::pipeline
