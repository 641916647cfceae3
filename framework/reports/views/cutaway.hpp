#pragma once

#include "reports/views/view_settings.hpp"

namespace bridge3d::views {

/// Hides and lowers what would cover the action: roofs and their walls, and all of a scan that is above the robot.
/// It needs the view's key points, colours and featured solids.
void cut_away(const Animation& animation, ViewSettings& view);

} // namespace bridge3d::views
