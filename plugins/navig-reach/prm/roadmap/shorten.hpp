#pragma once

#include "roadmap/motion_checker.hpp"

namespace bridge3d::roadmap {

/// A shorter walk between the ends of a clear one, which keeps `margin` from the corners it rounds where it can.
[[nodiscard]] std::vector<Vec2> shortened(const MotionChecker& checker, const Solid& surface,
                                          const std::vector<Vec2>& walk, double margin);

} // namespace bridge3d::roadmap
