#pragma once

#include <bridge3d/geometry.hpp>

#include <vector>

// Polygon booleans and offsets. Results may be rounded to a grid finer than a tenth of `tolerance`, and each
// polygon of a result is one connected part.
namespace bridge3d {

/// The most that a corner of `offset` stands out beyond the true arc, as a share of the distance.
inline constexpr double offset_excess = 0.03;

/// Grows a polygon, or shrinks it if `by` is negative. Edges move by exactly `by`, and arcs are circumscribed. A notch
/// that is narrower than half of `by` may be filled, which keeps within `offset_excess` too.
[[nodiscard]] BRIDGE3D_API std::vector<Polygon> offset(const Polygon& polygon, double by);
[[nodiscard]] BRIDGE3D_API std::vector<Polygon> subtract(const Polygon& from, const std::vector<Polygon>& cuts);
[[nodiscard]] BRIDGE3D_API std::vector<Polygon> intersect(const Polygon& polygon, const std::vector<Polygon>& with);
[[nodiscard]] BRIDGE3D_API std::vector<Polygon> unite(const std::vector<Polygon>& polygons);

} // namespace bridge3d
