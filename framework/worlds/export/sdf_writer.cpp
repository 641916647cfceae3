#include "worlds/export/export.hpp"
#include "worlds/export/export_parts.hpp"

#include <fmt/format.h>

#include <cctype>
#include <filesystem>

namespace bridge3d::importers {
namespace {

XmlElement sdf_value(std::string name, std::string text) { return {.name = std::move(name), .text = std::move(text)}; }

XmlElement sdf_group(std::string name, std::vector<XmlElement> children) {
    return {.name = std::move(name), .children = std::move(children)};
}

XmlElement sdf_named(std::string kind, std::string name, std::vector<XmlElement> children) {
    return {.name = std::move(kind), .attributes = {{"name", std::move(name)}}, .children = std::move(children)};
}

XmlElement pose_element(const Vec3& at, const Vec3& roll_pitch_yaw) {
    return sdf_value("pose", spaced(at) + " " + spaced(roll_pitch_yaw));
}

/// A `<geometry>`, after its `<pose>` if it needs one.
std::vector<XmlElement> posed_geometry(const Part& part) {
    if (part.mesh) {
        const std::string uri = "file://" + std::filesystem::absolute(part.mesh->file).string();
        return {sdf_group("geometry",
                          {sdf_group("mesh", {sdf_value("uri", uri), sdf_value("scale", spaced(part.mesh->scale))})})};
    }
    if (part.box) {
        return {sdf_group("geometry", {sdf_group("box", {sdf_value("size", spaced(*part.box))})})};
    }
    XmlElement geometry{.name = "geometry"};
    const auto add_polyline = [&](const Ring& ring) {
        XmlElement& polyline = geometry.children.emplace_back(XmlElement{.name = "polyline"});
        for (std::size_t i = 0; i <= ring.size(); ++i) {
            const Vec2& point = ring[i % ring.size()];
            polyline.children.push_back(sdf_value("point", spaced({point.x(), point.y()})));
        }
        polyline.children.push_back(sdf_value("height", spaced({part.height})));
    };
    add_polyline(part.section.outline);
    std::for_each(part.section.holes.begin(), part.section.holes.end(), add_polyline);
    return {pose_element({0, 0, -part.height / 2}, Vec3::Zero()), std::move(geometry)};
}

/// That of the box around the part.
XmlElement inertial_of(const Part& part) {
    const Box box = bounds(part.section.outline);
    const Vec3 squares = Vec3(box.max_x - box.min_x, box.max_y - box.min_y, part.height).cwiseAbs2() * part.mass / 12;
    const auto moment = [&](const char* name, int axis) {
        return sdf_value(name, fmt::format("{:.9g}", squares.sum() - squares[axis]));
    };
    return sdf_group("inertial", {sdf_value("mass", fmt::format("{:.12g}", part.mass)),
                                  sdf_group("inertia", {moment("ixx", 0), moment("iyy", 1), moment("izz", 2)})});
}

XmlElement sdf_model(const Part& part) {
    XmlElement visual = sdf_named("visual", "visual", posed_geometry(part));
    visual.children.push_back(sdf_group(
        "material", {sdf_value("ambient", colour_of(part.kind)), sdf_value("diffuse", colour_of(part.kind))}));
    XmlElement link =
        sdf_named("link", "link", {sdf_named("collision", "collision", posed_geometry(part)), std::move(visual)});
    if (part.kind == SolidKind::block) {
        link.children.push_back(inertial_of(part));
    } else if (part.kind == SolidKind::obstacle) {
        link.children.push_back({.name = std::string(obstacle_mark)});
    }
    return sdf_named("model", part.name,
                     {sdf_value("static", part.kind == SolidKind::block ? "false" : "true"),
                      part.mesh ? pose_element(part.mesh->at, part.mesh->roll_pitch_yaw)
                                : pose_element(part.at, part.roll_pitch_yaw),
                      std::move(link)});
}

} // namespace

std::string to_sdf(const Scene& scene) {
    XmlElement light = sdf_named("light", std::string(own_prefix) + "sun", {sdf_value("direction", "0.3 0.2 -1")});
    light.set({"type", "directional"});
    // The world's name goes into the names of Gazebo's topics, which allow few characters.
    std::string name = scene.name.empty() ? "default" : scene.name;
    std::replace_if(
        name.begin(), name.end(), [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '-'; },
        '_');
    XmlElement world =
        sdf_named("world", name == "world" || name.starts_with("__") ? "default" : name,
                  {{.name = std::string(own_prefix) + "task", .attributes = task_of(scene)}, std::move(light)});
    for (const Part& part : parts_of(scene)) {
        world.children.push_back(sdf_model(part));
    }
    return to_xml({.name = "sdf",
                   .attributes = {{"version", "1.7"}, {"xmlns:bridge3d", "urn:bridge3d"}},
                   .children = {std::move(world)}});
}

} // namespace bridge3d::importers
