#pragma once

#include "guide.hpp"

// Footstep planning along a path: a statically stable gait that moves one foot at a time.
namespace bridge3d::legs {

/// The path with a heading, footholds and a trunk at each waypoint, from rest to rest. Empty if none is found.
/// Footholds keep further from edges than they must, wherever the ground and the legs allow.
[[nodiscard]] Path with_footholds(const Ground& ground, const Path& path, const std::vector<GuideFrame>& guide);

/// Whether it can get from the guide's first frame to its last, without turning aside.
[[nodiscard]] bool can_follow(const Ground& ground, const std::vector<GuideFrame>& guide);

} // namespace bridge3d::legs
