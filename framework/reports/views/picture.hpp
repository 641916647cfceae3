#pragma once

#include "reports/views/view_settings.hpp"

#include <string>

namespace bridge3d::views {

/// SVG elements, from the origin to `size`, that show the world after a chapter and how it came to be so.
/// A chapter without keyframes shows the start, with the explanation if the animation has one.
[[nodiscard]] std::string picture_of(const Animation& animation, const ViewSettings& view, const Chapter& chapter,
                                     const Vec2& size);

} // namespace bridge3d::views
