#include "files/io/scene_reader.hpp"

#include "files/io/files.hpp"
#include "files/io/limits.hpp"
#include "files/io/outline_check.hpp"
#include "files/io/robot_fields.hpp"
#include "files/io/scene_elements.hpp"
#include "files/io/scene_includes.hpp"
#include "files/io/scene_writer.hpp"
#include "files/io/team.hpp"
#include "files/io/xml_fields.hpp"

#include <fmt/format.h>

#include <utility>

namespace bridge3d::io {
namespace {

/// The robot that an override is for, which is empty for all of them, and the override without that.
std::pair<std::string, XmlAttribute> addressed(XmlAttribute limit) {
    const std::size_t dot = limit.name.rfind('.');
    std::string robot = dot == std::string::npos ? "" : limit.name.substr(0, dot);
    limit.name.erase(0, dot + 1);
    return {std::move(robot), std::move(limit)};
}

RobotOverrides overrides_for(const std::string& name, const RobotOverrides& overrides) {
    RobotOverrides own;
    for (const XmlAttribute& given : overrides) {
        if (auto [robot, limit] = addressed(given); robot.empty() || robot == name) {
            own.push_back(std::move(limit));
        }
    }
    return own;
}

void check_addresses(const std::vector<Member>& team, const RobotOverrides& overrides, Faults& faults) {
    for (const XmlAttribute& given : overrides) {
        if (const std::string robot = addressed(given).first; !robot.empty() && !find_robot(team, robot)) {
            faults.add(given.origin, no_such_robot(team, robot));
        } else if (given.name == "like" && given.origin.line() > 0 && team.size() > 1) {
            faults.add(given.origin, "this is a pipeline for one robot, and would make the whole team alike; put its "
                                     "like and its plugins in a <robot name=\"...\"> for each robot");
        }
    }
}

void read_robots(const XmlElement& root, const RobotOverrides& overrides, SceneDraft& draft, Faults& faults) {
    const XmlElement omitted{"robot", root.origin};
    const auto elements = root.child("robot") != nullptr ? root.children_named("robot") : std::vector{&omitted};
    for (const XmlElement* element : elements) {
        expect_attributes({.name = element->name, .origin = element->origin, .text = element->text}, {}, faults);
        expect_children(*element, {}, faults);
        std::string name = element->attribute("name") != nullptr ? element->attribute("name")->value : "";
        std::vector<XmlAttribute> given = element->attributes;
        std::erase_if(given, [](const XmlAttribute& attribute) { return attribute.name == "name"; });
        const RobotOverrides own = overrides_for(name, overrides);
        if (std::ranges::count(own, "like", &XmlAttribute::name) > 0) {
            check_overrides(std::exchange(given, {}), faults);
        }
        given.insert(given.end(), own.begin(), own.end());
        if (element == &omitted && given.empty()) {
            faults.warn(root.origin, "the scene has no <robot>, so its robot is the paper's point, which steps 1.2 "
                                     "high and 2 wide; give yours, as in <robot like=\"wheeled\"/>");
        }
        Robot robot;
        set_limits(robot, given, faults);
        admit(draft, std::move(name), robot, elements.size(), element->origin, faults);
    }
    check_addresses(draft.scene.team, overrides, faults);
}

bool is_sound_goal(const Goal& goal, const Origin& origin, Faults& faults) {
    const bool is_sound = is_position(goal.at) && is_coordinate(goal.radius) && goal.radius >= 0;
    if (!is_sound) {
        faults.add(origin, "the goal's position or radius is not finite, or is out of range");
    }
    return is_sound;
}

/// The robots and all goals of a scene that was built in code. Its solids come first.
void admit_task(const Scene& scene, const RobotOverrides& overrides, const Origin& origin, SceneDraft& draft,
                Faults& faults) {
    std::vector<Member> team = team_of(scene);
    std::size_t goals = scene.deliveries.size();
    for (Member& member : team) {
        const std::size_t before = faults.count();
        set_limits(member.robot, overrides_for(member.name, overrides), faults);
        check_overrides(attributes_of(member.robot), faults);
        admit(draft, member.name, faults.count() == before ? member.robot : Robot{}, team.size(), origin, faults);
        Member& admitted = draft.scene.team.back();
        admitted.start = member.start;
        admitted.start_yaw = member.start_yaw;
        if (is_position(member.start) && is_coordinate(member.start_yaw.value_or(0))) {
            draft.members.back().start = GivenPosition{origin};
        } else {
            faults.add(origin, "the start's position or yaw is not finite, or is out of range");
        }
        std::ranges::copy_if(member.goals, std::back_inserter(admitted.goals),
                             [&](const Goal& goal) { return is_sound_goal(goal, origin, faults); });
        draft.members.back().goals.resize(admitted.goals.size(), {origin});
        goals += member.goals.size();
    }
    check_addresses(team, overrides, faults);
    if (goals == 0 || goals > limits::goals) {
        faults.add(origin, fmt::format("the scene has {} goals, and needs from 1 to {}", goals, limits::goals));
        return;
    }
    for (const Delivery& delivery : scene.deliveries) {
        if (is_sound_goal(delivery.goal, origin, faults)) {
            admit(draft, delivery, {origin}, faults);
        }
    }
}

} // namespace

World read_scene(const std::filesystem::path& file, Log& log, const RobotOverrides& overrides) {
    return parse_scene(read_file(file), file, log, overrides);
}

World parse_scene(std::string_view bytes, const std::filesystem::path& file, Log& log,
                  const RobotOverrides& overrides) {
    return scene_from_xml(parse_xml(bytes, file.string()), file, log, overrides);
}

World scene_from_xml(const XmlElement& given, const std::filesystem::path& file, Log& log,
                     const RobotOverrides& overrides) {
    expect_root(given, "scene");
    Faults faults(log);
    expect_attributes(given, {"version", "name"}, faults);
    const bool includes = given.child("include") != nullptr;
    const XmlElement expanded = includes ? with_includes(given, file, faults) : XmlElement();
    const XmlElement& root = includes ? expanded : given;

    SceneDraft draft;
    const XmlAttribute* name = root.attribute("name");
    draft.scene.name = name != nullptr ? name->value : file.stem().string();

    read_robots(root, overrides, draft, faults);
    read_elements(root, file.parent_path(), draft, faults);
    return settle(std::move(draft), faults);
}

World check_scene(Scene scene, Log& log, const RobotOverrides& overrides) {
    Faults faults(log);
    const Origin origin(scene.name.empty() ? "scene" : scene.name);
    SceneDraft draft{.scene = {.name = scene.name, .left_out = scene.left_out, .approximated = scene.approximated},
                     .takes_parts = true};
    for (Plane& plane : scene.planes) {
        admit(draft, std::move(plane), origin, faults);
    }
    for (Ramp& ramp : scene.ramps) {
        admit(draft, std::move(ramp), origin, faults);
    }
    for (Obstacle& obstacle : scene.obstacles) {
        admit(draft, std::move(obstacle), origin, faults);
    }
    for (Block& block : scene.blocks) {
        admit(draft, std::move(block), {.origin = origin}, faults);
    }
    admit_task(scene, overrides, origin, draft, faults);
    return settle(std::move(draft), faults);
}

World check_world(const World& world, Log& log, const RobotOverrides& overrides) {
    const World checked = check_scene(scene_of(world), log, overrides);
    return world.revised([&](Scene& scene) {
        std::vector<Block> blocks = std::move(scene.blocks);
        scene = checked.scene();
        // The blocks that are out of the world were not checked, and keep their places in the list.
        for (std::size_t index = 0, next = 0; index < blocks.size(); ++index) {
            if (world.contains(world.solid_of(BlockId(index)))) {
                blocks[index] = scene.blocks[next++];
            }
        }
        scene.blocks = std::move(blocks);
    });
}

void check_overrides(const RobotOverrides& overrides, Faults& faults) {
    Robot robot;
    set_limits(robot, overrides, faults);
}

} // namespace bridge3d::io
