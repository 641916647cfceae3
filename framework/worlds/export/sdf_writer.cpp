#include "worlds/export/export.hpp"
#include "worlds/export/export_parts.hpp"

#include <fmt/format.h>

#include <cctype>
#include <numbers>

namespace bridge3d::exporters {

using io::XmlElement;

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

/// Adds the mesh to the files, moved so that `origin` is at 0.
XmlElement sdf_mesh(const Mesh& mesh, const Vec3& origin, const std::string& folder, SdfExport& files) {
    auto& [name, text] = files.meshes.emplace_back(fmt::format("{}/piece-{}.obj", folder, files.meshes.size() + 1), "");
    for (const Vec3& vertex : mesh.vertices) {
        text += "v " + spaced(vertex - origin) + "\n";
    }
    for (const auto& [a, b, c] : mesh.triangles) {
        text += fmt::format("f {} {} {}\n", a + 1, b + 1, c + 1);
    }
    return sdf_group("geometry", {sdf_group("mesh", {sdf_value("uri", name)})});
}

/// It rises from z = 0.
XmlElement sdf_extrusion(const Polygon& section, double height) {
    XmlElement geometry{.name = "geometry"};
    const auto add_polyline = [&](const Ring& ring) {
        XmlElement& polyline = geometry.children.emplace_back(XmlElement{.name = "polyline"});
        for (std::size_t i = 0; i <= ring.size(); ++i) {
            const Vec2& point = ring[i % ring.size()];
            polyline.children.push_back(sdf_value("point", spaced({point.x(), point.y()})));
        }
        polyline.children.push_back(sdf_value("height", spaced({height})));
    };
    add_polyline(section.outline);
    std::ranges::for_each(section.holes, add_polyline);
    return geometry;
}

/// For `Part::corners_of`.
Mesh prism_mesh(std::vector<Vec3> corners) {
    const auto count = static_cast<std::uint32_t>(corners.size());
    Mesh mesh{std::move(corners)};
    for (std::uint32_t low = 0; low < count; low += 2) {
        const std::uint32_t next = (low + 2) % count;
        mesh.triangles.insert(mesh.triangles.end(), {{low, next, next + 1}, {low, next + 1, low + 1}});
        if (low > 0 && next > 0) {
            mesh.triangles.insert(mesh.triangles.end(), {{0, next, low}, {1, low + 1, next + 1}});
        }
    }
    return mesh;
}

/// Each is a `<geometry>`, after its `<pose>` if it needs one.
std::vector<std::vector<XmlElement>> posed_geometries(const Part& part, const std::string& mesh_folder,
                                                      SdfExport& files) {
    if (part.mesh) {
        return {{sdf_mesh(*part.mesh, part.at, mesh_folder, files)}};
    }
    if (part.gradient == 0 && part.box) {
        return {{sdf_group("geometry", {sdf_group("box", {sdf_value("size", spaced(*part.box))})})}};
    }
    if (part.gradient == 0) {
        return {{pose_element({0, 0, -part.height / 2}, Vec3::Zero()), sdf_extrusion(part.section, part.height)}};
    }
    if (part.box) { // Its side, drawn out across it.
        Ring side;
        for (const Vec3& corner : part.corners_of(part.section.outline)) {
            side.emplace_back(
                Vec2(corner.x(), corner.z()).array().unaryExpr([](double at) { return std::round(at * 1e9) / 1e9; }));
        }
        return {{pose_element({0, part.box->y() / 2, 0}, {std::numbers::pi / 2, 0, 0}),
                 sdf_extrusion(normalized({convex_hull(side)}), part.box->y())}};
    }
    std::vector<std::vector<XmlElement>> pieces;
    for (const Ring& piece : convex_pieces(part.section)) {
        pieces.push_back({sdf_mesh(prism_mesh(part.corners_of(piece)), Vec3::Zero(), mesh_folder, files)});
    }
    return pieces;
}

/// That of a wedge, or else of the box around the part.
XmlElement inertial_of(const Part& part) {
    const Box box = bounds(part.section.outline);
    const Vec3 size(box.max_x - box.min_x, box.max_y - box.min_y, part.height);
    const double wedge = part.gradient > 0 ? 1 : 0;
    const Vec3 squares = size.cwiseAbs2().cwiseQuotient(Vec3(12 + (6 * wedge), 12, 12 + (6 * wedge))) * part.mass;
    const auto moment = [&](const char* name, double value) { return sdf_value(name, fmt::format("{:.9g}", value)); };
    return sdf_group(
        "inertial",
        {pose_element(Vec3(size.x(), 0, -size.z()) * wedge / 6, Vec3::Zero()),
         sdf_value("mass", fmt::format("{:.12g}", part.mass)),
         sdf_group("inertia", {moment("ixx", squares.y() + squares.z()), moment("iyy", squares.x() + squares.z()),
                               moment("izz", squares.x() + squares.y()),
                               moment("ixz", 0 - (wedge * part.mass * size.x() * size.z() / 36))})});
}

XmlElement sdf_model(const Part& part, const std::string& mesh_folder, SdfExport& files) {
    XmlElement link = sdf_named("link", "link", {});
    const std::vector<std::vector<XmlElement>> shapes = posed_geometries(part, mesh_folder, files);
    for (std::size_t i = 0; i < shapes.size(); ++i) {
        const auto name = [&](const char* kind) {
            return shapes.size() > 1 ? fmt::format("{}{}-{}", own_prefix, kind, i + 1) : kind;
        };
        link.children.push_back(sdf_named("collision", name("collision"), shapes[i]));
        link.children.emplace_back(sdf_named("visual", name("visual"), shapes[i]))
            .children.push_back(sdf_group(
                "material", {sdf_value("ambient", colour_of(part.kind)), sdf_value("diffuse", colour_of(part.kind))}));
    }
    if (!part.ratings.empty()) {
        link.children.push_back({.name = std::string(own_prefix) + "block", .attributes = part.ratings});
    }
    if (part.kind == SolidKind::block) {
        link.children.push_back(inertial_of(part));
    } else if (part.kind == SolidKind::obstacle) {
        link.children.push_back({.name = std::string(obstacle_mark)});
    }
    return sdf_named("model", part.name,
                     {sdf_value("static", part.kind == SolidKind::block ? "false" : "true"),
                      pose_element(part.at, {0, 0, part.mesh ? 0 : part.yaw}), std::move(link)});
}

} // namespace

SdfExport to_sdf(const World& source, const std::string& mesh_folder) {
    const Scene& scene = source.scene();
    SdfExport files;
    XmlElement light = sdf_named("light", std::string(own_prefix) + "sun", {sdf_value("direction", "0.3 0.2 -1")});
    light.set({"type", "directional"});
    // The world's name goes into the names of Gazebo's topics, which allow few characters.
    std::string name = scene.name.empty() ? "default" : scene.name;
    std::ranges::replace_if(
        name, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '-'; }, '_');
    XmlElement world =
        sdf_named("world", name == "world" || name.starts_with("__") ? "default" : name,
                  {{.name = std::string(own_prefix) + "task", .attributes = task_of(source)}, std::move(light)});
    for (Marker& marker : task_of(source).empty() ? markers_of(scene) : std::vector<Marker>()) {
        std::ranges::replace(marker.name, ':', '.');
        world.children.push_back(sdf_named("frame", std::string(own_prefix) + marker.name,
                                           {sdf_value("pose", spaced(marker.at) + " 0 0 0")}));
    }
    for (const auto& [solid, note, edge_error] : source.scene().left_out) {
        world.children.push_back(
            {.name = fmt::format("{}{}", own_prefix, left_out_key), .attributes = {{"solid", solid}}, .text = note});
    }
    for (const Part& part : parts_of(source)) {
        world.children.push_back(sdf_model(part, mesh_folder, files));
    }
    files.world = io::to_xml({.name = "sdf",
                              .attributes = {{"version", "1.7"}, {"xmlns:bridge3d", "urn:bridge3d"}},
                              .children = {std::move(world)}});
    return files;
}

} // namespace bridge3d::exporters
