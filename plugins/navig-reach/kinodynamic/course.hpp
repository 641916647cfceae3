#pragma once

#include "vehicle.hpp"

#include "roadmap/motion_checker.hpp"

namespace bridge3d::kinodynamic {

/// A move short enough to be tested as a straight motion, and where it ends.
struct Leg {
    Move move;
    Stance end;
    Via via = Via::walk;
};

/// The shape of a trip, without its timing.
struct Course {
    Stance start; ///< With a heading, unless the course goes nowhere.
    std::vector<Leg> legs;

    [[nodiscard]] const Stance& end() const { return legs.empty() ? start : legs.back().end; }
    [[nodiscard]] Placement placement() const { return {xy(end().at), *end().yaw}; }

    /// Adds the moves, on the surface where the course ends, if they are all clear.
    bool extend(const roadmap::MotionChecker& checker, const std::vector<Move>& moves);
    /// Adds a straight leg to a place that lies ahead, if it is clear.
    bool advance(const roadmap::MotionChecker& checker, const Stance& to, Via via);
    /// Takes the rounding out of the end of a course that has arrived at `target`.
    void snap_to(const Vec3& target);
};

/// The quickest way along a course from rest to rest. A step is taken at a steady speed.
[[nodiscard]] Path timed_path(const Course& course, const Vehicle& vehicle);

} // namespace bridge3d::kinodynamic
