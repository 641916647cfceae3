#pragma once

#include "worlds/import/mjcf_document.hpp"

namespace bridge3d::importers {

/// The shape of a geom that has its defaults, posed in its parent's frame. Empty after a fault or a warning.
[[nodiscard]] std::optional<Shape> shape_of_geom(const XmlElement& geom, const MjcfDocument& document, Faults& faults);

/// `absent` if the attribute is, or after a fault.
[[nodiscard]] double mjcf_number(const XmlElement& element, std::string_view name, double absent, Faults& faults);
[[nodiscard]] Vec3 mjcf_vector(const XmlElement& element, std::string_view name, const Vec3& absent, Faults& faults);

} // namespace bridge3d::importers
