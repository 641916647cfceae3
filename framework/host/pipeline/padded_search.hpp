#pragma once

#include "planner/search/search.hpp"
#include "planner/validation/replay.hpp"

// Searches for one robot that keep its margin and its clearance. Their plans are not yet validated.
namespace bridge3d::pipeline {

/// Searches, and then gives the trips the room that there is.
[[nodiscard]] Plan plan_with_margins(const Situation& start, const planner::Roles& roles,
                                     planner::SearchSettings settings, Context& context,
                                     const planner::ProgressReport& progress);

/// Plans for a robot that is larger by the `clearance`. A tight start or goal may open up only once a block has moved,
/// so the last try is then for the true robot, with the clearance as a margin.
[[nodiscard]] Plan plan_with_clearance(const Situation& start, const planner::Roles& roles,
                                       planner::SearchSettings settings, Context& context,
                                       const planner::ProgressReport& progress);

/// A larger sole allows for more uneven ground, since it might be on the steepest slope. This takes back all of that
/// but what the world's own slopes need, so that what the padded robot stands on, the true robot does too.
[[nodiscard]] World with_true_sole(const World& padded);

[[nodiscard]] bool fits_at_goal(const World& world, const planner::Roles& roles);

} // namespace bridge3d::pipeline
