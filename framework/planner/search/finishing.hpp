#pragma once

#include "planner/search/sample_move.hpp"

// From a branch of the tree that reaches the goal to the steps of a plan.
namespace bridge3d {

/// Drops the moves that the plan can do without, and merges two moves of one block where one will do.
[[nodiscard]] std::vector<MadeMove> shortened(const Workbench& bench, const Stage& start, const Stance& robot,
                                              std::vector<MadeMove> moves);

/// With the full paths. Empty if the navigation plugin does not give a path that it promised.
[[nodiscard]] std::optional<std::vector<Action>> steps_of(const Workbench& bench, const Stage& start,
                                                          const Stance& robot, const std::vector<MadeMove>& moves);

} // namespace bridge3d
