#pragma once

#include "planner/moves/measures.hpp"

// How far an outline slides in a straight line before it meets an edge.
namespace bridge3d::planner {

/// The edges near a box that stop a block on a level, with the free side on the left: those of the solids beside it.
[[nodiscard]] std::vector<Segment> walls_near(const World& world, const Box& box, double base, double top);

/// The parts of `whole` by which a convex outline can be shifted along the x axis, and meet no edge.
[[nodiscard]] std::vector<Stretch> free_stretches(Stretch whole, const Ring& hull, const std::vector<Segment>& edges);

} // namespace bridge3d::planner
