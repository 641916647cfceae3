#pragma once

#include "planner/moves/caps.hpp"
#include "planner/moves/roles.hpp"
#include "planner/validation/situation.hpp"
#include <bridge3d/framework/plan.hpp>

namespace bridge3d::planner {

enum class Ending : std::uint8_t { proved, out_of_time, out_of_iterations, out_of_memory, out_of_moves, interrupted };

/// What has stopped a search that was to end by `until`, if anything has.
[[nodiscard]] std::optional<Ending> limit_reached(const Deadline& until, bool is_out_of_memory);

/// Such as "No plan exists".
[[nodiscard]] const char* ending_in_words(Ending ending);

/// Fills in the reason, the explanation and the remedies of an answer that has no plan. Every suggestion and remedy
/// has been seen to give one. What there is no time for is left out.
void explain(Plan& answer, Ending ending, const Situation& start, const Roles& roles, Context& context);

} // namespace bridge3d::planner
