#pragma once

#include "roadmap/roadmap.hpp"

namespace bridge3d::roadmap {

/// A step with its run-up and its room to stop, all on one line. Without those, `start` is `leave` and `stop` is
/// `land`.
struct Stride {
    Stance start;
    Stance leave;
    Stance land;
    Stance stop;
};

[[nodiscard]] Stride stride_along(const World& world, const Gap& gap, const Segment& track, const RunUp& run_up);
/// Takes `stride.start` to be a place where the robot may stand.
[[nodiscard]] bool is_clear(const MotionChecker& checker, const Stride& stride);

/// A clear stride made longer, so that its ends keep about `margin` from the edges of their surfaces as far as
/// `max-gap` allows. Its ends can be walked to from the old ones. Empty if there is no room for that.
[[nodiscard]] std::optional<Stride> eased(const MotionChecker& checker, const Stride& stride, const RunUp& run_up,
                                          double margin);

} // namespace bridge3d::roadmap
