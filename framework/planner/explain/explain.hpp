#pragma once

#include "planner/validation/situation.hpp"

#include <bridge3d/framework/plan.hpp>

// Answers for a scene that has no plan.
namespace bridge3d {

/// True only if no plan exists: the goal is out of reach even when every block that the robot could get is everywhere
/// that it could be put, all at once. False if the plugins do not allow the proof, or the time runs out.
[[nodiscard]] bool proves_infeasible(const Situation& start, const Roles& roles, const Deadline& deadline);

/// Where the robot gets to, which gap stops it, why each block fails, and what would help. Empty if the time runs out.
[[nodiscard]] std::optional<Explanation> explain(const Situation& start, const Roles& roles, Context& context);

enum class Ending : std::uint8_t { proved, out_of_time, out_of_iterations, interrupted };

/// The explanation in words.
[[nodiscard]] std::string reason_for(const World& world, const std::optional<Explanation>& explained, Ending ending);

} // namespace bridge3d
