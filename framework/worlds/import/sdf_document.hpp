#pragma once

#include "worlds/import/foreign_world.hpp"
#include "worlds/import/import_report.hpp"
#include "worlds/import/resources.hpp"

#include <filesystem>

namespace bridge3d::importers {

/// The `<sdf>` of a version that we read, with a `<model>` in place of each `<include>` that was found, and a path
/// on this machine in the `<uri>` of each mesh and height map.
[[nodiscard]] XmlElement expanded_sdf(XmlElement root, const std::filesystem::path& file,
                                      const ResourcePaths& resources, Faults& faults, ImportReport& report);

/// The `<sdf>` that says what a URDF `<robot>` does.
[[nodiscard]] XmlElement sdf_of_urdf(const XmlElement& robot, Faults& faults);

// SDFormat keeps its values in the text of elements. `absent` stands in for one that is, or is at fault.

[[nodiscard]] std::string sdf_text(const XmlElement& parent, std::string_view name);
[[nodiscard]] bool sdf_flag(const XmlElement& parent, std::string_view name, Faults& faults);
[[nodiscard]] std::vector<double> sdf_numbers(const XmlElement* element, std::vector<double> absent, Faults& faults);
[[nodiscard]] double sdf_number(const XmlElement& parent, std::string_view name, double absent, Faults& faults);
[[nodiscard]] Vec3 sdf_vector(const XmlElement& parent, std::string_view name, const Vec3& absent, Faults& faults);
/// The parent's `<pose>` as it is written, whatever it is relative to.
[[nodiscard]] Frame sdf_pose(const XmlElement& parent, Faults& faults);

} // namespace bridge3d::importers
