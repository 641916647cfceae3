#pragma once

#include "body.hpp"

namespace bridge3d::fcl_plugin {

/// The edges of the faces of a mesh file, in the file's own axes. Throws `SettingError`.
[[nodiscard]] std::vector<Edge> mesh_edges(const std::string& file, const Vec3& scale);

} // namespace bridge3d::fcl_plugin
