#pragma once

#include "planner/explain/frontier.hpp"

#include <string>

namespace bridge3d::planner {

/// Up to two significant digits, for a size that a person can read.
[[nodiscard]] double rounded_up(double value);
[[nodiscard]] double rounded_down(double value);
/// "A, B and C", cut short after a few.
[[nodiscard]] std::string in_a_list(const std::vector<std::string>& items, std::string_view last = "and");

/// Such as "from Floor to Dock, which is 0.55 higher (max-step is 0.3)", and sentences on what only looks like a way.
[[nodiscard]] std::string edge_in_words(const World& world, const BlockedEdge& edge);
/// A sentence.
[[nodiscard]] std::string findings_in_words(const World& world, const std::vector<BlockFinding>& findings);

/// Whether the robot would lift the block if it had a reach, as against a payload.
[[nodiscard]] inline bool lacks_only_reach(const World& world, BlockId block) {
    return world.robot().reach == 0 && is_within_payload(world.block(block).mass, world.robot().payload);
}

} // namespace bridge3d::planner
