#pragma once

#include "files/io/scene_reader.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace bridge3d::importers {

struct ImportRequest {
    /// `start`, `start-yaw-deg`, `goal`, `goal-radius` and the robot's limits, over those that the file may hold.
    /// A start or a goal of two numbers is on the highest surface there.
    std::vector<XmlAttribute> task;
    // Names of bodies, of the bodies around them, or of shapes. `*` and `?` are wildcards.
    std::vector<std::string> movable;
    std::vector<std::string> fixed;
    std::vector<std::string> skipped;
    /// The folders that hold SDFormat models.
    std::vector<std::filesystem::path> model_path;
};

struct Import {
    World world;         ///< Checked, like a scene that was read.
    std::string summary; ///< What was kept, approximated, skipped and chosen.
};

/// Reads MJCF, SDFormat or URDF. Throws `InputError`; what is missing from the file is a warning to `log`.
[[nodiscard]] Import import_world(std::string_view bytes, const std::filesystem::path& file,
                                  const ImportRequest& request, Log& log);

/// The folders that Gazebo's environment variables name, and its default one.
[[nodiscard]] std::vector<std::filesystem::path> gazebo_model_path();

} // namespace bridge3d::importers
