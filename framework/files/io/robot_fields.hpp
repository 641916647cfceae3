#pragma once

#include "files/io/xml.hpp"

#include <bridge3d/scene.hpp>

#include <numbers>
#include <string>
#include <vector>

// The attributes of `<robot>`, declared once for reading, checking and writing.
namespace bridge3d {

inline constexpr double radians_per_degree = std::numbers::pi / 180;

/// Sets the limits that `attributes` give, the last of each name. `max_drop` follows `max-step` if the two were equal
/// and it is not given itself.
void set_limits(Robot& robot, const std::vector<XmlAttribute>& attributes, Faults& faults);

/// Reports the limits that no file could give.
void check_limits(const Robot& robot, Faults& faults);

/// Every limit, as `set_limits` reads it. An unlimited payload is left out, as is a drop equal to the step.
[[nodiscard]] std::vector<XmlAttribute> attributes_of(const Robot& robot);

} // namespace bridge3d
