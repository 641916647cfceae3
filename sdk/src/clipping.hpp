#pragma once

#include <bridge3d/geometry.hpp>

#include <cstdint>
#include <vector>

// The one place that speaks to Clipper.
namespace bridge3d::detail {

using PolygonRefs = std::vector<const Polygon*>;

enum class Operation : std::uint8_t { subtract, intersect, unite };

[[nodiscard]] std::vector<Polygon> clip(Operation operation, const PolygonRefs& subjects, const PolygonRefs& clips);
[[nodiscard]] std::vector<Polygon> clipper_offset(const Polygon& polygon, double by);
/// The same with corners kept sharp.
[[nodiscard]] std::vector<Polygon> sharp_offset(const Polygon& polygon, double by);

/// `subtract` without copying the cuts.
[[nodiscard]] std::vector<Polygon> carve(const Polygon& from, const PolygonRefs& cuts);
/// `offset` outwards, where corners may stand out by the length `excess`.
[[nodiscard]] std::vector<Polygon> grow(const Polygon& polygon, double by, double excess);

} // namespace bridge3d::detail
