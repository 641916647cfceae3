#pragma once

#include "reports/views/view_settings.hpp"

namespace bridge3d::views {

/// Narrows the view's frame to the action, and chooses its eye. `sight` is the scene's range of heights.
void aim_camera(const Animation& animation, double sight, ViewSettings& view);

} // namespace bridge3d::views
