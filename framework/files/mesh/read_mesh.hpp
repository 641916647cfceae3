#pragma once

#include <bridge3d/scene.hpp>

#include <filesystem>
#include <string>

// Mesh files. The library that parses them is loaded on the first call, so a scene without meshes never pays for it.
// Each function throws `InputError`, as "FILE: cause", for a file that is missing, unreadable or without triangles.
namespace bridge3d {

/// The triangles of an STL, OBJ or DAE file, in the file's own axes. A DAE file's unit and node poses are applied.
[[nodiscard]] Mesh read_mesh(const std::filesystem::path& file);

/// The triangles of `source.file`, scaled, turned and shifted into the scene's frame.
[[nodiscard]] Mesh read_placed_mesh(const MeshSource& source);

/// The placed mesh, with the convex prism that bounds it. A flat mesh gets a prism `axis_radius` thick.
[[nodiscard]] Obstacle read_mesh_obstacle(std::string name, MeshSource source);

} // namespace bridge3d
