#include "planner/team/agenda.hpp"

namespace bridge3d::planner {

Itinerary itinerary_of(const AgentState& last) {
    Itinerary itinerary;
    std::vector<Stance> visits;
    for (const AgentState* at = &last; at != nullptr; at = at->before.get()) {
        if (at->is_visit) {
            visits.insert(visits.begin(), at->stance);
        } else {
            itinerary.checkpoints.insert(itinerary.checkpoints.begin(), at->stance);
            itinerary.visits.insert(itinerary.visits.begin(), std::exchange(visits, {}));
        }
    }
    return itinerary;
}

std::optional<Stance> Agenda::checkpoint(RobotId robot, std::size_t after) const {
    const Itinerary& itinerary = itineraries[robot.index()];
    return after < itinerary.checkpoints.size() ? itinerary.checkpoints[after] : std::nullopt;
}

std::span<const Stance> Agenda::visits(RobotId robot, std::size_t after) const {
    const Itinerary& itinerary = itineraries[robot.index()];
    return after < itinerary.visits.size() ? itinerary.visits[after] : std::span<const Stance>();
}

std::optional<Vec3> Agenda::next_stop(RobotId robot, std::size_t from) const {
    for (std::size_t index = from; index <= moves.size(); ++index) {
        if (index > made && !visits(robot, index).empty()) {
            return visits(robot, index).front().at;
        }
        if (index < moves.size() && moves[index].robot == robot) {
            return moves[index].grasp.at;
        }
    }
    const std::vector<Goal>& goals = team[robot.index()].member.goals;
    return goals.empty() ? std::nullopt : std::optional(goals.back().at);
}

} // namespace bridge3d::planner
