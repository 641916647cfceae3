#include "planner/validation/dependencies.hpp"

#include "planner/validation/sweep.hpp"
#include "planner/validation/team_replay.hpp"

#include <utility>

namespace bridge3d::validation {
namespace {

/// What a step needs to itself.
struct Claim {
    Volumes space;
    Box box;
    std::vector<SolidId> blocks; ///< Those that it moves or stands on, and all that share a pile with them.
};

void add_pile(std::vector<SolidId>& blocks, const World& world, SolidId id) {
    if (!world.block_of(id) || std::ranges::find(blocks, id) != blocks.end()) {
        return;
    }
    blocks.push_back(id);
    const Solid& block = world.solid(id);
    const double gap = world.robot().roughness + tolerance;
    for (const Solid* other : world.near(block.bounds)) {
        if (std::abs(other->top - block.bottom) <= gap || std::abs(other->bottom - block.top) <= gap) {
            add_pile(blocks, world, other->id);
        }
    }
}

Claim claim_of(const TeamState& before, const TeamState& after, RobotId id, const Robot& robot, const Action& step) {
    Claim claim{sweep_of(before, id, step)};
    for (Volume& volume : claim.space) {
        volume.radius = std::max(volume.radius, robot.foot_radius) + robot.clearance;
    }
    add_pile(claim.blocks, before.world, before[id].stance.on);
    if (const auto* go = step.go()) {
        for (const Waypoint& point : go->path) {
            add_pile(claim.blocks, before.world, point.stance.on);
        }
    } else {
        const World& world = step.pick() != nullptr ? before.world : after.world;
        const SolidId block = world.solid_of(*step.block());
        claim.space.push_back(workspace_of(before[id].stance, world.solid(block)));
        add_pile(claim.blocks, world, block);
    }
    for (const Volume& volume : claim.space) {
        claim.box.include({volume.box().min_x, volume.box().min_y});
        claim.box.include({volume.box().max_x, volume.box().max_y});
    }
    return claim;
}

bool interfere(const Claim& one, const Claim& other, double margin) {
    return std::ranges::find_first_of(one.blocks, other.blocks) != one.blocks.end() ||
           (one.box.grown(margin).overlaps(other.box) && meet(one.space, other.space, margin));
}

} // namespace

void schedule_team(const TeamState& start, Plan& plan, double margin) {
    const std::vector<Member> members = members_of(start.world.scene());
    std::vector<Claim> claims;
    // Vector clocks: for each robot, the steps before this index are known to have ended.
    using Clock = std::vector<std::size_t>;
    std::vector<Clock> clocks;
    std::vector<std::optional<std::size_t>> last(members.size());
    TeamState now = start;
    for (std::size_t index = 0; index < plan.steps.size(); ++index) {
        const RobotId id = plan.robot_of(index);
        const Robot& robot = members[id.index()].robot;
        TeamState next = after_step(now, id, plan.steps[index]);
        claims.push_back(claim_of(now, next, id, robot, plan.steps[index]));
        now = std::move(next);

        const std::optional<std::size_t> previous = std::exchange(last[id.index()], index);
        Clock clock = previous ? clocks[*previous] : Clock(members.size());
        std::vector<std::size_t> after;
        for (std::size_t earlier = index; earlier-- > 0;) {
            if (earlier >= clock[plan.robot_of(earlier).index()] && interfere(claims[earlier], claims.back(), margin)) {
                after.insert(after.begin(), earlier);
                std::ranges::transform(clock, clocks[earlier], clock.begin(), std::ranges::max);
            }
        }
        clock[id.index()] = index + 1;
        clocks.push_back(std::move(clock));
        if (!plan.assignments.empty()) {
            plan.assignments[index].after = std::move(after);
        }
    }
    plan.schedule = times_of(start.world.scene(), plan);
    plan.makespan = makespan_of(start.world.scene(), plan);
}

} // namespace bridge3d::validation
