#pragma once

#include "planner/guidance/evaluation.hpp"
#include "planner/guidance/relaxation.hpp"

namespace bridge3d::planner {

/// An end of a bridge, which a block is to be within `range` of, with the margin to spare.
[[nodiscard]] inline Anchor anchor_at(const Ground& ground, const Fact& end, double range, double ideal,
                                      double margin) {
    return {&ground[end.outline].shape, end.bank.high, range, std::min(ideal, std::max(margin, range - (2 * margin)))};
}

/// Fills in `Evaluation::preferred` from the achievers, those of the cheapest relaxed plans first. The evaluation has
/// its `moves` and `blocks`.
void add_preferred(Evaluation& evaluation, Task& task, const Situation& now, Relaxation& relaxed, double margin);

} // namespace bridge3d::planner
