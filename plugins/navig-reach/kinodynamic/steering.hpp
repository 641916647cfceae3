#pragma once

#include "course.hpp"

// Ways from rest to rest on one surface that have a closed form. Each extends a course only if the way is clear.
namespace bridge3d::kinodynamic {

struct Target {
    Vec2 at = Vec2::Zero();
    std::optional<double> yaw;
};

/// Straight to the target: by spins and a line for a unicycle, by a Reeds-Shepp curve for a car.
bool steer(Course& course, const roadmap::MotionChecker& checker, const Vehicle& vehicle, const Target& target);

/// Takes a unicycle through the targets, rounding the corners where there is room. Only the last one's heading counts.
bool round_corners(Course& course, const roadmap::MotionChecker& checker, const Vehicle& vehicle,
                   const std::vector<Target>& targets);

} // namespace bridge3d::kinodynamic
