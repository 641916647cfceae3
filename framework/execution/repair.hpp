#pragma once

#include "planner/search/search.hpp"

#include <optional>
#include <span>
#include <vector>

namespace bridge3d {

/// What is left of a plan that no longer fits the world.
struct Remainder {
    Stance from; ///< Where the plan took the robot to be.
    std::span<const Action> steps;
};

struct RepairLimits {
    double margin = 0; ///< For new paths.
    double snap = 0;   ///< A block that already lies this near to where it is to be placed is left there.
};

/// The same moves with new paths and stances where the old no longer do, and with a pick for a block that was
/// dropped. Empty if that does not get the robot to the goal; otherwise every step obeys the rules.
[[nodiscard]] std::optional<std::vector<Action>> repair(const Situation& now, const Remainder& remainder,
                                                        const Roles& roles, const RepairLimits& limits,
                                                        Context& context);

} // namespace bridge3d
