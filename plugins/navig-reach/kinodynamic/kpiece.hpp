#pragma once

#include "course.hpp"

#include <functional>

namespace bridge3d::kinodynamic {

/// The same effort finds the same manoeuvre.
struct Effort {
    std::size_t iterations = 0;
    std::uint64_t seed = 0;
};

/// Grows a KPIECE tree of the vehicle's moves from `start`, on its surface and drawn to `lure`, until
/// `is_way_out` accepts a stance. Returns the moves that lead there.
[[nodiscard]] std::optional<std::vector<Move>> explore(const Stance& start, const roadmap::MotionChecker& checker,
                                                       const Vehicle& vehicle, const Vec2& lure,
                                                       const std::function<bool(const Stance&)>& is_way_out,
                                                       const Effort& effort);

} // namespace bridge3d::kinodynamic
