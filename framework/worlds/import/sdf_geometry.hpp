#pragma once

#include "worlds/import/foreign_world.hpp"

namespace bridge3d::importers {

/// The shapes of a `<geometry>`, stretched by `scale` and posed in its own frame. None, with a warning, if it is of a
/// kind that has no known size.
[[nodiscard]] std::vector<Shape> shapes_of_geometry(const XmlElement& geometry, const Vec3& scale, Faults& faults);

} // namespace bridge3d::importers
