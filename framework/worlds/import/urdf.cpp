// URDF in SDFormat's terms. libsdformat's own conversion drops each link that has no mass.
#include "files/io/text.hpp"
#include "worlds/import/sdf_document.hpp"
#include "worlds/import/vocabulary.hpp"

#include <fmt/format.h>

#include <map>

namespace bridge3d::importers {

using io::XmlElement;

namespace {

XmlElement text_element(std::string name, std::string text, const io::Origin& origin) {
    return {.name = std::move(name), .origin = origin, .text = std::move(text)};
}

XmlElement empty_copy(const XmlElement& element) {
    return {element.name, element.origin, {{"name", value_or(element, "name"), element.origin}}};
}

XmlElement pose_of_origin(const XmlElement& parent) {
    const XmlElement* origin = parent.child("origin");
    if (origin == nullptr) {
        return text_element("pose", "", parent.origin);
    }
    const auto part = [&](std::string_view name) {
        const std::string given = value_or(*origin, name);
        return given.empty() ? "0 0 0" : given;
    };
    const bool is_quaternion = origin->attribute("quat_xyzw") != nullptr;
    XmlElement pose =
        text_element("pose", part("xyz") + " " + part(is_quaternion ? "quat_xyzw" : "rpy"), origin->origin);
    if (is_quaternion) {
        pose.set({"rotation_format", "quat_xyzw", origin->origin});
    }
    return pose;
}

XmlElement collision_of_urdf(const XmlElement& given, std::size_t number) {
    XmlElement collision{"collision",
                         given.origin,
                         {{"name", value_or(given, "name", std::to_string(number))}},
                         {pose_of_origin(given)}};
    if (const XmlElement* shapes = given.child("geometry")) {
        XmlElement& geometry = collision.children.emplace_back(XmlElement{"geometry", shapes->origin});
        for (const XmlElement& shape : shapes->children) {
            XmlElement& own = geometry.children.emplace_back(XmlElement{shape.name, shape.origin});
            for (const auto& [name, value, origin] : shape.attributes) {
                own.children.push_back(text_element(name, std::string(io::trimmed(value)), origin));
            }
        }
    }
    return collision;
}

XmlElement link_of_urdf(const XmlElement& given) {
    XmlElement link = empty_copy(given);
    const XmlElement* inertial = given.child("inertial");
    const XmlElement* mass = inertial != nullptr ? inertial->child("mass") : nullptr;
    link.children.push_back({"inertial",
                             given.origin,
                             {},
                             {mass != nullptr ? text_element("mass", value_or(*mass, "value"), mass->origin)
                                              : text_element("mass", "0", given.origin)}});
    for (const XmlElement& child : given.children) {
        if (child.name == "collision") {
            link.children.push_back(collision_of_urdf(child, link.children.size()));
        } else if (child.name == "visual") {
            link.children.push_back({child.name, child.origin});
        }
    }
    return link;
}

/// Gazebo's own additions, for the whole model or for one link.
void add_extension(const XmlElement& extension, XmlElement& model, XmlElement* link, const io::Faults& faults) {
    for (const XmlElement& child : extension.children) {
        if (child.name == "static" || child.name == "plugin" ||
            (link == nullptr && (child.name == "link" || child.name == "joint" || child.name == "include"))) {
            model.children.push_back(child);
        } else if (link != nullptr && (child.name == "gravity" || child.name == "kinematic")) {
            link->children.push_back(child);
        } else if (link != nullptr && child.name == "collision" && child.child("surface") != nullptr) {
            for (XmlElement& collision : link->children) {
                collision.children.push_back(*child.child("surface"));
            }
        } else if (child.name == "pose" || child.name == "link" || child.name == "joint" || child.name == "include" ||
                   child.name == "collision" || child.name == "turnGravityOff") {
            faults.warn(child.origin, fmt::format("<{}> in <gazebo> is not read, and may matter", child.name));
        }
    }
}

} // namespace

void refuse_macros(const XmlElement& element) {
    const bool has_formula = std::ranges::any_of(
        element.attributes, [](const auto& attribute) { return attribute.value.find("${") != std::string::npos; });
    if (element.name.starts_with("xacro:") || has_formula) {
        throw InputError(element.origin.says("this is a xacro file; run xacro on it, and import what that writes"));
    }
    std::ranges::for_each(element.children, refuse_macros);
}

XmlElement sdf_of_urdf(const XmlElement& robot, io::Faults& faults) {
    refuse_macros(robot);
    warn_of_unknown_urdf(robot, faults);
    XmlElement model = empty_copy(robot);
    model.name = "model";
    std::map<std::string, XmlElement> links;
    std::vector<std::string> order;
    for (const XmlElement& child : robot.children) {
        if (const std::string name = value_or(child, "name"); child.name == "link") {
            if (!links.emplace(name, link_of_urdf(child)).second) {
                faults.add(child.origin, fmt::format("two links are called {}", io::in_quotes(name)));
            }
            order.push_back(name);
        }
    }
    if (links.empty()) {
        throw InputError(robot.origin.says("this URDF model has no link"));
    }
    for (const XmlElement& child : robot.children) {
        const auto end = [&](std::string_view which) {
            return child.child(which) != nullptr ? value_or(*child.child(which), "link") : "";
        };
        if (child.name == "gazebo") {
            const auto link = links.find(value_or(child, "reference"));
            add_extension(child, model, link != links.end() ? &link->second : nullptr, faults);
        } else if (child.name == "transmission" || child.name == "ros2_control") {
            model.children.push_back({"plugin", child.origin});
        } else if (child.name == "joint" &&
                   (!links.contains(end("child")) || (!links.contains(end("parent")) && end("parent") != "world"))) {
            faults.add(child.origin, "this joint's parent or child is no link of the model");
        } else if (child.name == "joint") {
            XmlElement pose = pose_of_origin(child);
            pose.set({"relative_to", links.contains(end("parent")) ? end("parent") : "", child.origin});
            links[end("child")].children.push_back(std::move(pose));
            if (value_or(child, "type") != "floating") {
                model.children.push_back({"joint",
                                          child.origin,
                                          {{"type", value_or(child, "type")}},
                                          {text_element("parent", end("parent"), child.origin),
                                           text_element("child", end("child"), child.origin)}});
            }
        }
    }
    faults.throw_if_any();
    for (const XmlElement& child : robot.children) {
        // PyBullet fixes a base whose mass is given as 0. One without a shape is only a robot's frame.
        const auto link = child.name == "link" ? links.find(value_or(child, "name")) : links.end();
        if (link != links.end() && child.child("inertial") != nullptr && child.child("collision") != nullptr &&
            link->second.child("pose") == nullptr &&
            io::parse_number(link->second.child("inertial")->child("mass")->text).value == 0.0) {
            link->second.children.push_back(text_element("kinematic", "true", child.origin));
        }
    }
    for (const std::string& name : order) {
        model.children.push_back(std::move(links[name]));
    }
    return {"sdf", robot.origin, {}, {std::move(model)}};
}

} // namespace bridge3d::importers
