#pragma once

#include "worlds/import/foreign_world.hpp"
#include "worlds/import/import_report.hpp"

#include <bridge3d/extras.hpp>
#include <bridge3d/scene.hpp>

namespace bridge3d::importers {

/// A start or a goal. Without a height it is on the highest surface there.
struct Endpoint {
    Vec2 at = Vec2::Zero();
    std::optional<double> z;
    Origin origin;
};

/// What a scene has and a simulator's world has not.
struct ImportTask {
    Robot robot;
    RobotExtras robot_extras;
    std::optional<Endpoint> start;
    std::optional<double> start_yaw;
    std::optional<Endpoint> goal;
    double goal_radius = 0;
};

/// Of two values with one name, the later holds.
[[nodiscard]] ImportTask read_task(const std::vector<XmlAttribute>& values, Faults& faults);

/// Sets the scene's robot, start and goal. The default start is under one of `robots`, the places of the robots that
/// were left out, or else near the origin. The default goal is on the highest plane.
void set_task(Scene& scene, const ImportTask& task, const std::vector<Vec3>& robots, ImportReport& report);

} // namespace bridge3d::importers
