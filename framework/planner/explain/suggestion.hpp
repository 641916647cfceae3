#pragma once

#include "planner/guidance/crossings.hpp"

#include <bridge3d/framework/plan.hpp>

// Blocks that the scene does not have, and that would close a gap.
namespace bridge3d {

/// Whether the robot gets from one place to another in a world that differs from the survey's by some blocks.
[[nodiscard]] bool connects(const Survey& survey, const World& world, SpotId from, SpotId to);

struct HeightRange {
    double least;
    double most;
};

/// The heights of the fewest blocks that lead over a crossing, in order. Empty if height is not what stops the robot.
[[nodiscard]] std::vector<HeightRange> heights_to_cross(const Crossing& crossing, const Robot& robot);

/// Boxes, each at a pose, that are seen to take the robot over the crossing. Empty if there is no room for them.
/// They keep clear of `others`.
[[nodiscard]] std::vector<SuggestedBlock> blocks_to_cross(const Survey& survey, const Crossing& crossing,
                                                          const Vec3& robot_at,
                                                          const std::vector<SuggestedBlock>& others, Random& random);

} // namespace bridge3d
