#include "files/io/scene_reader.hpp"

#include "files/io/files.hpp"
#include "files/io/outline_check.hpp"
#include "files/io/robot_fields.hpp"
#include "files/io/scene_elements.hpp"
#include "files/io/xml_fields.hpp"

#include <utility>

namespace bridge3d {

World read_scene(const std::filesystem::path& file, Log& log, const RobotOverrides& overrides) {
    return parse_scene(read_file(file), file, log, overrides);
}

World parse_scene(std::string_view bytes, const std::filesystem::path& file, Log& log,
                  const RobotOverrides& overrides) {
    const XmlElement root = parse_xml(bytes, file.string());
    expect_root(root, "scene");
    Faults faults(log);
    expect_attributes(root, {"version", "name"}, faults);

    SceneDraft draft{.robot_origin = root.origin};
    const XmlAttribute* name = root.attribute("name");
    draft.scene.name = name != nullptr ? name->value : file.stem().string();

    std::vector<XmlAttribute> robot_limits;
    if (const XmlElement* robot = single_child(root, "robot", faults)) {
        expect_attributes({.name = robot->name, .origin = robot->origin, .text = robot->text}, {}, faults);
        expect_children(*robot, {}, faults);
        robot_limits = robot->attributes;
        draft.robot_origin = robot->origin;
    }
    robot_limits.insert(robot_limits.end(), overrides.begin(), overrides.end());
    set_limits(draft.scene.robot, robot_limits, faults);

    read_elements(root, file.parent_path(), draft, faults);
    return settle(std::move(draft), faults);
}

World check_scene(Scene scene, Log& log, const RobotOverrides& overrides) {
    Faults faults(log);
    set_limits(scene.robot, overrides, faults);
    check_limits(scene.robot, faults);

    const Origin origin(scene.name.empty() ? "scene" : scene.name);
    SceneDraft draft{.scene = {.name = scene.name,
                               .robot = faults.count() == 0 ? scene.robot : Robot{},
                               .start = scene.start,
                               .start_yaw = scene.start_yaw,
                               .goal = scene.goal},
                     .robot_origin = origin};
    if (is_position(scene.start) && is_coordinate(scene.start_yaw.value_or(0))) {
        draft.start = GivenPosition{.origin = origin};
    } else {
        faults.add(origin, "the start's position or yaw is not finite, or is out of range");
    }
    if (is_position(scene.goal.at) && is_coordinate(scene.goal.radius) && scene.goal.radius >= 0) {
        draft.goal = GivenPosition{.origin = origin};
    } else {
        faults.add(origin, "the goal's position or radius is not finite, or is out of range");
    }
    const auto admit_all = [&](auto& solids, const auto& place) {
        for (auto& solid : solids) {
            admit(draft, std::move(solid), place, faults);
        }
    };
    admit_all(scene.planes, origin);
    admit_all(scene.ramps, origin);
    admit_all(scene.obstacles, origin);
    admit_all(scene.blocks, GivenPosition{.origin = origin});
    return settle(std::move(draft), faults);
}

void check_overrides(const RobotOverrides& overrides, Faults& faults) {
    Robot robot;
    set_limits(robot, overrides, faults);
}

} // namespace bridge3d
