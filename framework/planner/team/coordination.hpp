#pragma once

#include "planner/team/agenda.hpp"

#include <bridge3d/framework/plan.hpp>

// From the moves that the search has found to the steps of robots that have bodies.
namespace bridge3d::planner {

enum class Sharing : std::uint8_t {
    none,   ///< Each move is made by the robot that the search chose.
    greedy, ///< By the robot that would be done with it first. Robots fetch their blocks at the same time.
    routed, ///< The same, but deliveries that do not depend on one another are also put in a quick order.
};

struct Coordination {
    std::optional<Plan> plan; ///< Its steps hold in their listed order, and have no `after` yet.
    std::size_t moves = 0;    ///< How many could be made.
};

[[nodiscard]] Coordination coordinate(const Agenda& agenda, const TeamState& start, Sharing sharing);

} // namespace bridge3d::planner
