#pragma once

#include "planner/search/sample_move.hpp"

// From moves that reach the goal to the steps of a plan.
namespace bridge3d::planner {

/// The moves as the pipeline's own robot makes them, up to the first that it cannot. It may stand elsewhere for them.
[[nodiscard]] std::vector<MadeMove> remade(const Means& means, const Stage& start, const Stance& robot,
                                           const std::vector<Move>& moves);

/// Drops the moves that the plan can do without, and merges two moves of one block where one will do.
[[nodiscard]] std::vector<MadeMove> shortened(const Means& means, const Stage& start, const Stance& robot,
                                              std::vector<MadeMove> moves);

/// With the full paths. Empty if the navigation plugin does not give a path that it promised.
[[nodiscard]] std::optional<std::vector<Action>> steps_of(const Means& means, const Stage& start, const Stance& robot,
                                                          const std::vector<MadeMove>& moves);

} // namespace bridge3d::planner
