#include "files/io/robot_fields.hpp"

#include "files/io/limits.hpp"
#include "files/io/xml_fields.hpp"

#include <fmt/format.h>

#include <array>

namespace bridge3d {
namespace {

struct RobotField {
    const char* name;
    double Robot::* member;
    NumberRange range{0, limits::length};
    double unit = 1;
};

constexpr std::array robot_fields{
    RobotField{"radius", &Robot::radius},
    RobotField{"height", &Robot::height, {axis_radius, limits::length}},
    RobotField{"ground-clearance", &Robot::ground_clearance},
    RobotField{"max-step", &Robot::max_step},
    RobotField{"max-drop", &Robot::max_drop},
    RobotField{"max-gap", &Robot::max_gap},
    RobotField{"max-slope-deg", &Robot::max_slope, {0, 90}, radians_per_degree},
    RobotField{"reach", &Robot::reach},
    RobotField{"payload", &Robot::payload, {0, unlimited}},
};

} // namespace

void set_limits(Robot& robot, const std::vector<XmlAttribute>& attributes, Faults& faults) {
    XmlElement merged{.name = "robot"};
    for (const XmlAttribute& attribute : attributes) {
        merged.set(attribute);
    }
    const bool drop_follows = robot.max_drop == robot.max_step && merged.attribute("max-drop") == nullptr;
    std::vector<std::string> names;
    for (const RobotField& field : robot_fields) {
        names.emplace_back(field.name);
        const XmlAttribute* given = merged.attribute(field.name);
        if (const auto value = given != nullptr ? number_in(*given, faults, field.range) : std::nullopt) {
            robot.*field.member = *value * field.unit;
        }
    }
    expect_attributes(merged, names, faults);
    if (drop_follows) {
        robot.max_drop = robot.max_step;
    }
}

void check_limits(const Robot& robot, Faults& faults) {
    Robot read_back;
    set_limits(read_back, attributes_of(robot), faults);
}

std::vector<XmlAttribute> attributes_of(const Robot& robot) {
    std::vector<XmlAttribute> attributes;
    for (const RobotField& field : robot_fields) {
        const double value = robot.*field.member / field.unit;
        const bool implied = (field.member == &Robot::payload && value == unlimited) ||
                             (field.member == &Robot::max_drop && value == robot.max_step);
        if (!implied) {
            attributes.push_back({field.name, fmt::format("{:.15g}", value), Origin("robot")});
        }
    }
    return attributes;
}

} // namespace bridge3d
