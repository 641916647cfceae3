#pragma once

#include <bridge3d/geometry.hpp>

namespace bridge3d::surfaces {

/// Where the rings wind counter-clockwise on balance, as polygons that a scene can hold. The rings may cross and
/// touch. Cracks and slivers of rounding are gone, and one with too many corners is cut up.
[[nodiscard]] std::vector<Polygon> region_within(const std::vector<Ring>& rings);
/// The same, and quicker, for rings whose edges do not run along one another.
[[nodiscard]] std::vector<Polygon> region_within_apart(const std::vector<Ring>& rings);

/// The outlines and holes of polygons.
[[nodiscard]] std::vector<Ring> rings_of(const std::vector<Polygon>& polygons);

[[nodiscard]] std::size_t corner_count(const Polygon& polygon);
/// That of a long strip with its area and its perimeter; half the side of a square.
[[nodiscard]] double mean_width(const Polygon& polygon);

} // namespace bridge3d::surfaces
