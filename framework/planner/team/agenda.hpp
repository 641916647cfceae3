#pragma once

#include "planner/best_first/mission.hpp"
#include "planner/team/teammate.hpp"

namespace bridge3d::planner {

/// Where the search has one robot between the moves. Both are by the number of moves made.
struct Itinerary {
    std::vector<std::optional<Stance>> checkpoints; ///< It must be able to get there just after the move.
    std::vector<std::vector<Stance>> visits;        ///< The goals that it then visits.
};

[[nodiscard]] Itinerary itinerary_of(const AgentState& last);

/// The moves and visits that the search has found for a team.
struct Agenda {
    Team team;
    std::vector<Move> moves;
    std::vector<Itinerary> itineraries; ///< By robot. Empty for one that the search left out.
    std::size_t made = 0;               ///< Of the moves.

    [[nodiscard]] std::optional<Stance> checkpoint(RobotId robot, std::size_t after) const;
    [[nodiscard]] std::span<const Stance> visits(RobotId robot, std::size_t after) const;
    /// Where a robot is needed next, from a move on.
    [[nodiscard]] std::optional<Vec3> next_stop(RobotId robot, std::size_t from) const;
};

} // namespace bridge3d::planner
