#include "planner/team/assignment.hpp"

#include "planner/moves/pushes.hpp"
#include "planner/moves/stances.hpp"

namespace bridge3d::planner {
namespace {

/// Whether a move's block can be picked before the moves that precede it are made.
bool can_join(const Agenda& agenda, const World& world, std::size_t index) {
    const Move& move = agenda.moves[index];
    const SolidId block = world.solid_of(move.block);
    const auto needs_it = [&](const Move& other) {
        return other.pushed || other.block == move.block || other.to.on == block || other.drop.on == block;
    };
    return !move.pushed &&
           std::ranges::none_of(std::span(agenda.moves).subspan(agenda.made, index - agenda.made), needs_it) &&
           std::ranges::all_of(robot_ids(agenda.team.size()),
                               [&](RobotId robot) { return agenda.visits(robot, index).empty(); });
}

} // namespace

bool might_make(Team team, Traffic& traffic, RobotId robot, const Move& move) {
    const World& world = traffic.stage(robot).world;
    if (robot == move.robot || world.held() || traffic.state()[move.robot].held == move.block) {
        return robot == move.robot && world.held().value_or(move.block) == move.block;
    }
    const Terrain terrain(world);
    const std::optional<RegionId> here = terrain.region_at(traffic.stance(robot));
    const auto gets_to = [&](const Stance& stance) {
        const std::optional<RegionId> there = nearest_region(terrain, stance.on, xy(stance.at));
        return world.block_of(stance.on) || (here && there && terrain.connects(*here, *there));
    };
    return (move.pushed ? can_push(world, move.block)
                        : team[robot.index()].inputs.roles.manipulation.lifts(world, move.block) &&
                              !check_flip(world, move.block, move.to.pose.up)) &&
           gets_to(move.grasp) && gets_to(move.drop);
}

std::vector<RobotId> next_batch(const Agenda& agenda, Traffic& traffic) {
    std::vector<RobotId> batch;
    std::vector<std::pair<double, Vec3>> free; // By robot: when and where.
    for (const RobotId robot : robot_ids(agenda.team.size())) {
        free.emplace_back(traffic.clock(robot), traffic.stance(robot).at);
    }
    for (std::size_t index = agenda.made;
         index < agenda.moves.size() && (batch.empty() || can_join(agenda, traffic.state().world, index)); ++index) {
        const Move& move = agenda.moves[index];
        const auto done_at = [&](RobotId id) {
            const Robot& robot = agenda.team[id.index()].member.robot;
            const auto& [time, at] = free[id.index()];
            return time + (2 * robot.handling_time) +
                   (((move.grasp.at - at).norm() + (move.drop.at - move.grasp.at).norm()) / robot.speed);
        };
        std::vector<RobotId> robots = robot_ids(agenda.team.size());
        sort_by(robots, done_at);
        const auto first =
            std::ranges::find_if(robots, [&](RobotId robot) { return might_make(agenda.team, traffic, robot, move); });
        if (first == robots.end() || is_among(batch, *first)) {
            break;
        }
        batch.push_back(*first);
        free[first->index()] = {done_at(*first), move.drop.at};
    }
    return batch;
}

} // namespace bridge3d::planner
