#pragma once

#include "posture.hpp"

#include <bridge3d/parameters.hpp>

namespace bridge3d::legs {

[[nodiscard]] Declaration declare_legs();
/// What a pipeline says of the legs. The rest is in proportion to the scene's robot.
[[nodiscard]] Legs legs_of(const Settings& settings, const Robot& robot);

} // namespace bridge3d::legs
