#pragma once

#include <bridge3d/geometry.hpp>

#include <optional>
#include <string>

namespace bridge3d {

/// Why this is no simple polygon with its holes well inside it, as a clause. Either winding is fine, and so are
/// repeated and collinear points.
[[nodiscard]] std::optional<std::string> outline_problem(const Polygon& polygon);

/// Whether the number is finite and within `limits::length`.
[[nodiscard]] bool is_coordinate(double number);
[[nodiscard]] bool is_position(const Vec3& point);

} // namespace bridge3d
