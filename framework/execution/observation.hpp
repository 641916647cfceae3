#pragma once

#include "execution/run_record.hpp"
#include "planner/search/search.hpp"

namespace bridge3d {

/// How a noisy observation is fitted to the rules.
struct Snapping {
    const NavigReach& navigation; ///< Says where the robot can stand.
    double distance = 0;          ///< How far a position may be moved, vertically and again horizontally.
    bool settle = false;          ///< A robot seen that near to where it should be is taken to be there.
};

/// One event for each thing that is not as `expected`; the last holds the whole situation, which obeys the rules.
/// `before` is the world before the step. Throws `ExecutionError` for an observation that makes no sense.
[[nodiscard]] std::vector<RunEvent> disturbances(const World& before, const Situation& expected,
                                                 const Observation& observed, const Snapping& snapping);

} // namespace bridge3d
