#pragma once

#include <bridge3d/world.hpp>

#include <string>

// A scene as a simulator's world. Fixed solids are static and blocks are free bodies. The robot's limits, the start
// and the goal go along as custom data, which `import` reads again.
namespace bridge3d::importers {

[[nodiscard]] std::string to_mjcf(const Scene& scene);
[[nodiscard]] std::string to_sdf(const Scene& scene);

} // namespace bridge3d::importers
