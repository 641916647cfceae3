#pragma once

#include "planner/best_first/operators.hpp"
#include "planner/guidance/guide.hpp"

// Plan skeletons: moves in a given order, whose poses are still to be found.
namespace bridge3d::planner {

struct SkeletonStep {
    const Face* face = nullptr;
    std::shared_ptr<const Purpose> purpose;
    std::optional<BlockId> beside;  ///< It is to butt against this block, wherever that is by then.
    const Face* sturdier = nullptr; ///< Of a block that would do as well, and is tried first.
    std::optional<Hint> hint;       ///< In place of the rest, which is then chosen in its state.
};
using Skeleton = std::vector<SkeletonStep>;

/// The hints if there are any. Otherwise Π, up to the first move of a block that cannot be carried.
[[nodiscard]] Skeleton advised_skeleton(const Task& task, const World& world, const std::vector<PlannedMove>& advice,
                                        const std::vector<Hint>& hints);

/// Builds `Evaluation::structure` storey by storey, each from the bank backwards, so that the robot stands on the
/// storey below. Empty if the blocks at hand are too few.
[[nodiscard]] Skeleton stair_skeleton(const Situation& now, const Evaluation& evaluation);

struct StepOperators {
    std::vector<Operator> operators; ///< The likeliest first.
    bool only_prepare = false;       ///< They line a block up for the push that a hint asks for.
};
[[nodiscard]] StepOperators operators_for(const SkeletonStep& step, Task& task, const Situation& now, double margin);
/// The few operators that fit a hint best in one state.
[[nodiscard]] StepOperators hinted_operators(const Hint& hint, Task& task, const Situation& now, double margin);

} // namespace bridge3d::planner
