#pragma once

#include <bridge3d/symbolic.hpp>

#include <vector>

namespace bridge3d::astar {

/// By spot: whether a shortest plan may need it. No plan needs a dead end that holds neither a block nor the goal and
/// is entered only from one region, if any block can be parked there instead.
[[nodiscard]] std::vector<bool> outside_dead_ends(const SymbolicProblem& problem);

} // namespace bridge3d::astar
