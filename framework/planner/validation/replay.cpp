#include "planner/validation/replay.hpp"

#include "files/io/plan_file.hpp"
#include "files/io/text.hpp"
#include "planner/validation/clearance.hpp"

#include <bridge3d/toolkit.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bridge3d::validation {
namespace {

using Objection = std::optional<std::string>;

/// How far from the robot a path may begin: plans from other programs come rounded.
constexpr double same_place = 10 * tolerance;

std::string position_in_words(const Vec3& at) {
    return fmt::format("({}, {}, {})", io::rounded(at.x(), 6), io::rounded(at.y(), 6), io::rounded(at.z(), 6));
}

Objection in_words(const World& world, const Verdict& violation) {
    return violation ? Objection(describe(world, *violation)) : std::nullopt;
}

/// The robot first turns to the step's `yaw`, if it has one.
template <class Handling>
Objection turn_and_handle(Situation& now, const Handling& step, const Solid& block, const Embodiment& robot) {
    if (step.yaw) {
        const Waypoint before{.stance = now.robot, .speed = 0};
        now.robot.yaw = step.yaw;
        if (Objection objection = judge_leg(now.world, before, {.stance = now.robot, .speed = 0}, robot)) {
            return objection;
        }
    }
    if (robot.manipulation == nullptr) {
        return in_words(now.world, check_handling(now.world, now.robot.at, block));
    }
    if (const Verdict violation = robot.manipulation->check(now.world, now.robot, block)) {
        return in_words(now.world, violation);
    }
    if (!now.robot.yaw && !robot.manipulation->headings(now.world, now.robot, block).empty()) {
        return "the arm needs a heading, but the step has no robot_yaw";
    }
    if (!robot.manipulation->lifts(now.world, *now.world.block_of(block.id))) {
        return fmt::format("the robot cannot lift {}", now.world.name(block.id));
    }
    return step.grasp ? in_words(now.world, robot.manipulation->check_grasp(now.world, now.robot, block, *step.grasp))
                      : std::nullopt;
}

// Each `take` judges a step and, if it is allowed, carries it out.

Objection take(Situation& now, const GoStep& go, const Embodiment& robot) {
    if (go.path.empty()) {
        return "the path has no points";
    }
    Waypoint first = go.path.front();
    if (!((first.stance.at - now.robot.at).norm() <= same_place)) {
        return fmt::format("the path begins at {}, but the robot is at {}", position_in_words(first.stance.at),
                           position_in_words(now.robot.at));
    }
    // Whether the robot can turn on the spot is for its plugin to say.
    first.via = Via::walk;
    Waypoint arrived = first;
    if (now.robot.yaw && first.stance.yaw) {
        arrived.stance.yaw = now.robot.yaw;
    }
    for (std::size_t i = 0; i < go.path.size(); ++i) {
        const Waypoint& to = i == 0 ? first : go.path[i];
        if (const Objection objection = judge_leg(now.world, i == 0 ? arrived : go.path[i - 1], to, robot)) {
            return fmt::format("at point {}, {}: {}", i + 1, position_in_words(to.stance.at), *objection);
        }
    }
    if (std::abs(first.speed.value_or(0)) > same_place || std::abs(go.path.back().speed.value_or(0)) > same_place) {
        return "the robot must be at rest at both ends of a path";
    }
    now.robot = go.path.back().stance;
    return std::nullopt;
}

/// What picking and pushing both ask.
Objection judge_taking(const Situation& now, BlockId id, const char* verb) {
    const SolidId block = now.world.solid_of(id);
    if (const auto held = now.world.held()) {
        return fmt::format("the robot already holds {}", now.world.name(now.world.solid_of(*held)));
    }
    if (!now.world.contains(block)) {
        return fmt::format("{} is not in the world", now.world.name(block));
    }
    if (now.robot.on == block) {
        return fmt::format("the robot stands on {}, and so cannot {} it", now.world.name(block), verb);
    }
    return in_words(now.world, check_uncovered(now.world, id));
}

Objection judge_left_standing(const Situation& now, const Embodiment& robot) {
    const Objection objection = judge_leg(now.world, {now.robot}, {now.robot}, robot);
    return objection ? Objection("the robot is not left standing clear: " + *objection) : std::nullopt;
}

Objection take(Situation& now, const PickStep& pick, const Embodiment& robot) {
    if (Objection objection = judge_taking(now, pick.block, "pick")) {
        return objection;
    }
    if (Objection objection = turn_and_handle(now, pick, now.world.solid(now.world.solid_of(pick.block)), robot)) {
        return objection;
    }
    now.world = now.world.lifted(pick.block);
    // The load may be part of the body, and the block may have carried part of a sole.
    return judge_leg(now.world, {now.robot}, {now.robot}, robot);
}

Objection take(Situation& now, const PlaceStep& place, const Embodiment& robot) {
    const std::string& name = now.world.name(now.world.solid_of(place.block));
    if (now.world.held() != place.block) {
        return fmt::format("the robot does not hold {}", name);
    }
    if (const Solid& on = now.world.solid(place.on);
        on.kind == SolidKind::ramp || on.kind == SolidKind::obstacle || is_sloped(on)) {
        return fmt::format("{} is not a plane or a level block, so {} cannot be placed on it", now.world.name(place.on),
                           name);
    }
    if (Objection objection = in_words(now.world, check_flip(now.world, place.block, place.pose.up))) {
        return objection;
    }
    const Solid block = now.world.posed(place.block, place.pose);
    if (Objection objection = in_words(now.world, check_place(now.world, block, place.on))) {
        return objection;
    }
    if (Objection objection = turn_and_handle(now, place, block, robot)) {
        return objection;
    }
    now.world = now.world.placed(place.block, place.pose);
    return judge_left_standing(now, robot);
}

Objection take(Situation& now, const PushStep& push, const Embodiment& robot) {
    if (Objection objection = judge_taking(now, push.block, "push")) {
        return objection;
    }
    if (Objection objection = in_words(now.world, check_push(now.world, now.robot, push.block, push.by))) {
        return objection;
    }
    const Situation next = after_step(now, push);
    if (Objection objection = in_words(now.world, check_pushing_walk(now, push, robot))) {
        return "behind the block, " + *objection;
    }
    now = next;
    return judge_left_standing(now, robot);
}

Objection take_any(Situation& now, const Action& step, const Embodiment& robot) {
    if (const auto* go = step.go()) {
        return take(now, *go, robot);
    }
    if (const auto* pick = step.pick()) {
        return take(now, *pick, robot);
    }
    return step.place() != nullptr ? take(now, *step.place(), robot) : take(now, *step.push(), robot);
}

} // namespace

std::optional<std::string> judge_leg(const World& world, const Waypoint& from, const Waypoint& to,
                                     const Embodiment& robot) {
    const SolidId surface = to.stance.on;
    if (!world.contains(surface)) {
        return fmt::format("the robot cannot stand on {}, which it holds", world.name(surface));
    }
    if (to.via == Via::walk && surface != from.stance.on) {
        return fmt::format("a walk stays on one surface, but this one goes from {} to {}", world.name(from.stance.on),
                           world.name(surface));
    }
    const Motion motion{from.stance, to.stance, to.via};
    if (robot.navigation == nullptr) {
        return in_words(world, check_motion(world, motion));
    }
    // No plugin is its own judge of footholds and loads.
    Verdict violation = robot.navigation->check(world, from, to);
    violation = violation ? violation : check_foothold(world, motion);
    return in_words(world, violation ? violation : check_load(world, motion));
}

Situation start_of(const World& world) {
    const Scene& scene = world.scene();
    const std::vector<SolidId> surfaces = world.surfaces_under(scene.start);
    if (surfaces.empty()) {
        throw InputError("the start lies on no surface");
    }
    const auto clear = std::ranges::find_if(
        surfaces, [&](SolidId surface) { return !check_stance(world, {.at = scene.start, .on = surface}); });
    return {world, {scene.start, clear != surfaces.end() ? *clear : surfaces.front(), scene.start_yaw}};
}

std::optional<std::string> judge_step(const Situation& now, const Action& step, const Embodiment& robot) {
    Situation trial = now;
    return take_any(trial, step, robot);
}

Situation after_step(const Situation& now, const Action& step) {
    return {world_after(now.world, step), stance_after(now.world, now.robot, step)};
}

Verdict check_pushing_walk(const Situation& now, const PushStep& push, const Embodiment& robot) {
    const World open = now.world.without(push.block);
    const std::vector<Motion> walks = pushing_walks(now.world, now.robot, push.by);
    const auto facing = [&](const Stance& stance) {
        return Waypoint{.stance = {stance.at, stance.on, walks.back().to.yaw}, .speed = 0};
    };
    Verdict violation = robot.navigation != nullptr && now.robot.yaw
                            ? robot.navigation->check(now.world, {.stance = now.robot, .speed = 0}, facing(now.robot))
                            : Verdict();
    for (const Motion& walk : walks) {
        if (!violation && robot.navigation != nullptr) {
            violation = robot.navigation->check(open, facing(walk.from), facing(walk.to));
        }
        if (!violation) {
            violation = robot.navigation != nullptr ? check_foothold(open, walk) : check_motion(open, walk);
        }
    }
    return violation;
}

std::optional<PlanFault> validate_steps(const Situation& start, std::span<const Action> steps,
                                        const Embodiment& robot) {
    Situation now = start;
    for (std::size_t i = 0; i < steps.size(); ++i) {
        if (const Objection objection = take_any(now, steps[i], robot)) {
            return PlanFault{i, fmt::format("step {} ({}): {}", i + 1, steps[i].name(), *objection)};
        }
    }
    const World& world = now.world;
    if (const auto held = world.held()) {
        return PlanFault{steps.size(), "the robot ends holding " + world.name(world.solid_of(*held))};
    }
    if (!at_goal(world, now.robot)) {
        return PlanFault{steps.size(),
                         fmt::format("the robot ends at {} on {}, not at the goal {}", position_in_words(now.robot.at),
                                     world.name(now.robot.on), position_in_words(world.scene().goal.at))};
    }
    return check_clearance(start, steps, robot);
}

std::optional<PlanFault> validate_plan(const World& world, const Plan& plan, const Embodiment& robot) {
    if (plan.status != Status::solved) {
        return PlanFault{0, fmt::format("its status is {}, so it has no steps to replay", io::name_of(plan.status))};
    }
    return validate_steps(start_of(world), plan.steps, robot);
}

} // namespace bridge3d::validation
