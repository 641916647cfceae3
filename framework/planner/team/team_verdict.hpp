#pragma once

#include "planner/explain/explain.hpp"
#include "planner/team/teammate.hpp"

// Proofs and explanations for teams and errands.
namespace bridge3d::planner {

/// A leg of a robot's errand, or else a delivery.
struct UnmetGoal {
    std::optional<RobotId> robot;
    std::size_t index = 0;   ///< Among the robot's goals, or the scene's deliveries.
    bool is_onward = false;  ///< The way is missing from the goal before it, and not from the start.
    bool is_unmoved = false; ///< It is proved that no robot moves the delivery's block at all.
};

/// A goal that no plan meets, if one is proved. Each robot is taken to get any block that another might move, wherever
/// it likes, and the robots are never in one another's way.
[[nodiscard]] std::optional<UnmetGoal> unmeetable_goal(Team team, const TeamState& start);

/// Fills in why there is no plan. With `has_moves`, moves were found that the robots' bodies could not make.
void explain_team(Plan& answer, Ending ending, Team team, const TeamState& start, std::optional<UnmetGoal> proved,
                  bool has_moves);

} // namespace bridge3d::planner
