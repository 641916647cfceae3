#pragma once

#include "planner/guidance/crossings.hpp"

// Bridges of several blocks, by their heights alone.
namespace bridge3d {

/// The blocks of one height.
struct Tier {
    double height = 0;
    double range = 0;       ///< How far the arm reaches from the top of one down to its floor.
    double longest = 0;     ///< The most ground that one of them can cover.
    double sure_stride = 0; ///< The ground that any of them covers, with a gap that the arm can reach across.
};

/// For each site of a bridge, from `Crossing::from` on, the tiers that may fill it. Any choice among them works.
using Chain = std::vector<std::vector<std::size_t>>;

struct ChainLimits {
    std::size_t length = 0;
    std::size_t count = 0;
    bool floor_is_near = false; ///< The robot can get between the floor and an end without help.
};

/// The chains of two or more blocks that take the robot over the crossing, and have no block to spare.
/// `tiers` is sorted by height.
[[nodiscard]] std::vector<Chain> chains_over(const Crossing& crossing, const std::vector<Tier>& tiers,
                                             const Robot& robot, const ChainLimits& limits);

} // namespace bridge3d
