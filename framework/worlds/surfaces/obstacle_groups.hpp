#pragma once

#include "worlds/surfaces/patches.hpp"

namespace bridge3d::surfaces {

using SpanList = std::vector<std::uint32_t>;

inline constexpr double least_thickness = 0.01; ///< Of a slab.
inline constexpr float no_obstacle = all_the_way_down;

/// Neighbouring spans that share one bottom and one top.
struct ObstacleGroup {
    SpanList spans;
    double bottom;
    double top;
};

/// `tops` has, for each span, the top of the part that is in no slab of ground, or `no_obstacle`. The groups grow
/// coarser until they are few enough to plan among.
[[nodiscard]] std::vector<ObstacleGroup> group_obstacles(const Columns& columns, const Patches& patches,
                                                         const std::vector<float>& tops, const SurfaceOptions& options);

} // namespace bridge3d::surfaces
