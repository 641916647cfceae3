#pragma once

#include "worlds/surfaces/surfaces.hpp"

// Closed meshes whose shape slabs can have. Their faces are turned outwards.
namespace bridge3d::surfaces {

/// A tilt up to this many radians counts as none, so that 1.57 passes for a right angle.
inline constexpr double negligible_tilt = 2e-3;

/// One whose faces are all level or upright, as a stack of prisms.
[[nodiscard]] std::optional<Surfaces> layers_of(const Mesh& mesh);

/// A convex one with few upper faces, each of which is the top of a slab. The largest comes first.
[[nodiscard]] std::optional<Surfaces> facets_of(const Mesh& mesh, const SurfaceOptions& options);

} // namespace bridge3d::surfaces
