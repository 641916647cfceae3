#pragma once

#include "planner/guidance/task.hpp"

// Hashes that tell which worlds are alike, and what is new in one.
namespace bridge3d::planner {

/// The same for worlds in which the robot gets to the same surfaces, and like blocks lie as high beside the same
/// floors.
[[nodiscard]] std::uint64_t abstract_state_of(Task& task, const Situation& now);
/// Hashes of the block tops that the robot can get to: how high each is, and roughly where.
[[nodiscard]] std::vector<std::uint64_t> block_tops_reached(const Situation& now);
/// A hash of a block's kind, how high it lies, and roughly where.
[[nodiscard]] std::uint64_t spot_of(Task& task, const World& world, BlockId block);

} // namespace bridge3d::planner
