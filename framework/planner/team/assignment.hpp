#pragma once

#include "planner/team/agenda.hpp"
#include "planner/team/traffic.hpp"

// Which robot makes which move, and when. Times are estimates, with distances as the crow flies.
namespace bridge3d::planner {

/// Whether a robot seems able to make a move that was found for another.
[[nodiscard]] bool might_make(Team team, Traffic& traffic, RobotId robot, const Move& move);

/// List scheduling: each of the next moves goes to the robot that would be done with it first, until that is one that
/// has a move already.
[[nodiscard]] std::vector<RobotId> next_batch(const Agenda& agenda, Traffic& traffic);

/// Vehicle routing, for as many of the next moves as are independent deliveries: they, and the visits among them, get
/// the order and the robots of the quickest tours. Returns the index of the move after them.
std::size_t route_deliveries(Agenda& agenda, Traffic& traffic);

} // namespace bridge3d::planner
