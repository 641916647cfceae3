#pragma once

#include "reports/views/view_settings.hpp"

// The symbols that are drawn over a picture, as SVG elements, and their key.
namespace bridge3d::views {

[[nodiscard]] std::string robot_mark(const Vec2& feet, double radius, double height);
[[nodiscard]] std::string goal_mark(const Vec2& foot, Colour colour);
/// Solid in the colour of what is carried, or else dotted.
[[nodiscard]] std::string path_mark(const std::vector<Vec2>& points, std::optional<Colour> load);
[[nodiscard]] std::string arrow_mark(const std::vector<Vec2>& points, Colour colour);
/// An arrow that turns over the top of a point.
[[nodiscard]] std::string flip_mark(const Vec2& centre, Colour colour);
[[nodiscard]] std::string ghost_mark(const Polygon& shape, Colour colour);
[[nodiscard]] std::string gap_mark(const Vec2& from, const Vec2& to);

/// SVG elements that say what the marks in this animation's pictures mean, in a row or a column.
[[nodiscard]] std::string key_to_pictures(const Animation& animation, const ViewSettings& view, bool in_a_row);

} // namespace bridge3d::views
