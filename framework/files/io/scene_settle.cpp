#include "files/io/snapping.hpp"
#include "files/io/text.hpp"

#include <bridge3d/rules.hpp>

#include <fmt/format.h>

#include <set>

namespace bridge3d {
namespace {

/// Reports each overlap once, though both blocks see it.
void check_overlaps(const World& world, const SceneDraft& draft, const std::vector<BlockId>& blocks, Faults& faults) {
    std::set<std::pair<SolidId, SolidId>> reported;
    for (const BlockId block : blocks) {
        const Solid& solid = world.solid(world.solid_of(block));
        const auto plane = plane_under(world, solid);
        const Verdict verdict = plane ? check_rest(world, solid, *plane) : Violation{.rule = Rule::unsupported};
        if (!verdict || (verdict->solid && !reported.insert(std::minmax(solid.id, *verdict->solid)).second)) {
            continue;
        }
        std::string cause = "does not lie wholly on one plane";
        if (verdict->solid) {
            const int line = draft.names.at(world.name(*verdict->solid)).line();
            cause = fmt::format("overlaps {}{}; move them apart", in_quotes(world.name(*verdict->solid)),
                                line > 0 ? fmt::format(" of line {}", line) : "");
        }
        faults.add(draft.blocks[block.index()].origin,
                   fmt::format("block {} {}", in_quotes(world.name(solid.id)), cause));
    }
}

World with_blocks_settled(const World& world, const SceneDraft& draft, Faults& faults) {
    std::optional<Scene> moved;
    std::vector<BlockId> unsure;
    for (std::size_t index = 0; index < draft.blocks.size(); ++index) {
        const BlockId block(index);
        const GivenPosition& spot = draft.blocks[index];
        const Solid& solid = world.solid(world.solid_of(block));
        const auto plane = spot.on ? std::nullopt : plane_under(world, solid);
        if (plane && !check_rest(world, solid, *plane)) {
            continue;
        }
        if (const auto pose = snapped_block(world, draft, block, faults)) {
            if (!moved) {
                moved = world.scene();
            }
            moved->blocks[index].pose = *pose;
            unsure.push_back(block);
        }
    }
    World settled = moved ? World(std::move(*moved)) : world;
    std::reverse(unsure.begin(), unsure.end()); // Of two that overlap, the later is the likelier mistake.
    check_overlaps(settled, draft, unsure, faults);
    return settled;
}

void check_start(const World& world, const Vec3& start, const Origin& origin, Faults& faults) {
    Verdict verdict;
    for (const SolidId surface : world.surfaces_under(start)) {
        verdict = check_stance(world, {.at = start, .on = surface});
        if (!verdict) {
            return;
        }
    }
    if (!verdict || !verdict->solid) {
        faults.add(origin, "the robot cannot stand at the start");
        return;
    }
    const Solid& solid = world.solid(*verdict->solid);
    const std::string name = in_quotes(world.name(solid.id));
    const std::size_t first_obstacle = world.scene().planes.size() + world.scene().ramps.size();
    if (solid.kind == SolidKind::obstacle && world.scene().obstacles[solid.id.index() - first_obstacle].mesh) {
        faults.warn(origin, fmt::format("the start is inside the prism that bounds {}; only a collision plugin that "
                                        "sees meshes can plan from there",
                                        name));
    } else if (verdict->rule == Rule::collision) {
        faults.add(origin, fmt::format("the start is inside {}, or so near that the robot's body enters it; move the "
                                       "start, or make the robot smaller",
                                       name));
    } else {
        faults.add(origin, "the robot cannot stand at the start: " + describe(world, *verdict));
    }
}

/// No fault: the goal's radius may reach out of the solid.
void warn_of_buried_goal(const World& world, const Vec3& goal, const Origin& origin, const Faults& faults) {
    for (const Solid* solid : world.near(bounds(xy(goal)))) {
        if (solid->kind == SolidKind::plane && solid->bottom <= goal.z() && goal.z() < solid->top - tolerance &&
            enters(solid->footprint, {xy(goal), xy(goal)}, tolerance)) {
            faults.warn(origin, fmt::format("the goal is inside {}, whose top is at z = {}",
                                            in_quotes(world.name(solid->id)), rounded(solid->top, 6)));
            return;
        }
    }
}

void warn_of_flat_feet(const Robot& robot, const Origin& origin, const Faults& faults) {
    if (robot.max_gap <= robot.radius && robot.max_step > robot.ground_clearance) {
        faults.warn(origin, fmt::format("the robot can never step up{}: max-gap ({}) is no greater than radius ({}), "
                                        "and a step must span at least that",
                                        robot.ground_clearance > 0 ? " by more than its ground-clearance" : "",
                                        robot.max_gap, robot.radius));
    }
}

} // namespace

World settle(SceneDraft draft, Faults& faults) {
    World world = with_blocks_settled(World(std::move(draft.scene)), draft, faults);
    const std::optional<Vec3> start = snapped_start(world, draft, faults);
    const std::optional<Vec3> goal = snapped_goal(world, draft, faults);
    if (start) {
        check_start(world, *start, draft.start->origin, faults);
    }
    faults.throw_if_any();
    warn_of_buried_goal(world, goal.value(), draft.goal->origin, faults);
    warn_of_flat_feet(world.robot(), draft.robot_origin, faults);
    if (start.value() == world.scene().start && goal.value() == world.scene().goal.at) {
        return world;
    }
    Scene snapped = world.scene();
    snapped.start = *start;
    snapped.goal.at = *goal;
    return World(std::move(snapped));
}

} // namespace bridge3d
