#pragma once

#include "worlds/import/shape_meshes.hpp"

// A simulator's shapes as the solids of a scene.
namespace bridge3d::importers {

struct Prism {
    Polygon section; ///< About `pose`.
    Pose pose;       ///< Of its base.
    double height = 0;

    [[nodiscard]] Polygon footprint() const;
    [[nodiscard]] double top() const { return pose.at.z() + height; }
};

/// A box, cylinder or extrusion, if it stands upright. A cylinder counts as the prism around it.
[[nodiscard]] std::optional<Prism> upright_prism(const Shape& shape);

/// Any shape but a half-space. Throws `InputError`.
[[nodiscard]] surfaces::Surfaces surfaces_of_shape(const Shape& shape, const surfaces::SurfaceOptions& options);

/// The convex prism around points.
[[nodiscard]] Prism prism_around(const std::vector<Vec3>& points);

/// 0 for a half-space and a height field. Throws `InputError`.
[[nodiscard]] double volume_of(const Shape& shape);

} // namespace bridge3d::importers
