#pragma once

#include "worlds/import/foreign_world.hpp"

#include <bridge3d/scene.hpp>

// A simulator's shapes as the solids of a scene.
namespace bridge3d::importers {

/// A tilt up to this many radians counts as none, so that 1.57 passes for a right angle.
inline constexpr double negligible_tilt = 2e-3;

struct Prism {
    Polygon section; ///< About `pose`.
    Pose pose;       ///< Of its base.
    double height = 0;

    [[nodiscard]] Polygon footprint() const;
    [[nodiscard]] double top() const { return pose.at.z() + height; }
};

/// The shape, if it is a prism that stands upright. A cylinder counts as the prism inscribed in it.
[[nodiscard]] std::optional<Prism> upright_prism(const Shape& shape);

/// The upper faces of a box that is tilted about one level axis, the larger first. One that is a sliver is left out.
/// Empty for any other shape.
[[nodiscard]] std::vector<Ramp> ramps_of(const Shape& shape);

/// A convex prism around a shape that is neither a half-space nor a mesh.
[[nodiscard]] Prism bounding_prism(const Shape& shape);

/// Joins the prisms that touch and have the same base and top.
[[nodiscard]] std::vector<Prism> joined(const std::vector<Prism>& prisms);

/// Exact for boxes, cylinders and prisms, which are all that can become blocks.
[[nodiscard]] double volume_of(const Shape& shape);

} // namespace bridge3d::importers
