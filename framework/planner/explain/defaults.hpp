#pragma once

#include "planner/explain/frontier.hpp"
#include "planner/explain/trial.hpp"

namespace bridge3d::planner {

/// A sentence for each cautious default of `<robot>` that holds the robot back here, with the attribute to give.
/// A `Robot` does not tell a default from the same value given, so each sentence must hold for both.
[[nodiscard]] std::vector<std::string> limiting_defaults(const Situation& start, const Frontier& frontier,
                                                         const Trials& trials);

} // namespace bridge3d::planner
