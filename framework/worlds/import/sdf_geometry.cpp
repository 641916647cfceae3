#include "worlds/import/sdf_geometry.hpp"

#include "files/io/outline_check.hpp"
#include "files/scan/image.hpp"
#include "worlds/import/includes.hpp"
#include "worlds/import/sdf_document.hpp"
#include "worlds/surfaces/hull.hpp"

#include <fmt/format.h>

#include <cmath>

namespace bridge3d::importers {

using io::Faults;
using io::XmlElement;

namespace {

/// One polyline within another is a hole in it. All have the height of the first.
std::vector<Shape> extrusions_of(const XmlElement& geometry, const Vec3& scale, Faults& faults) {
    std::vector<Polygon> rings;
    std::vector<Shape> shapes;
    for (const XmlElement& polyline : geometry.children) {
        Polygon ring;
        for (const XmlElement& point : polyline.children) {
            if (point.name == "point") {
                ring.outline.emplace_back(Vec2(sdf_numbers(&point, {0, 0}, faults).data()).cwiseProduct(xy(scale)));
            }
        }
        if (const auto problem = io::outline_problem(ring)) {
            shapes.push_back(unreadable_shape("its polyline is not a valid outline: " + *problem));
        } else {
            rings.push_back(normalized(std::move(ring)));
        }
    }
    std::ranges::stable_sort(rings, [](const Polygon& a, const Polygon& b) { return area(a) > area(b); });
    const double half_height = sdf_number(*geometry.child("polyline"), "height", 1, faults) * scale.z() / 2;
    for (Polygon& ring : rings) {
        const auto around = std::ranges::find_if(shapes, [&](const Shape& outer) {
            return outer.kind == ShapeKind::extrusion &&
                   std::ranges::all_of(ring.outline, [&](const Vec2& point) { return contains(outer.section, point); });
        });
        if (around != shapes.end()) {
            around->section.holes.emplace_back(ring.outline.rbegin(), ring.outline.rend());
        } else {
            shapes.push_back({.kind = ShapeKind::extrusion,
                              .pose = {.at = {0, 0, half_height}},
                              .half = {0, 0, half_height},
                              .section = std::move(ring)});
        }
    }
    return shapes;
}

Shape mesh_shape(const XmlElement& element, const Vec3& outer_scale, const MeshCache& meshes, Faults& faults) {
    const std::string file = sdf_text(element, "uri");
    const XmlElement* part = element.child("submesh");
    return {.kind = ShapeKind::mesh,
            .mesh =
                [read = meshes.reader(file, part != nullptr ? sdf_text(*part, "name") : ""),
                 centres = part != nullptr && sdf_flag(*part, "center", faults),
                 scale = Vec3(sdf_vector(element, "scale", Vec3::Ones(), faults).cwiseProduct(outer_scale)),
                 is_hull = value_or(element, "optimization") == "convex_hull"] {
                    Mesh mesh = read();
                    Eigen::AlignedBox3d box;
                    std::ranges::for_each(mesh.vertices, [&](const Vec3& at) { box.extend(at); });
                    mesh =
                        reshaped(std::move(mesh), scale, {.at = box.center().cwiseProduct(scale) * (centres ? -1 : 0)});
                    return is_hull ? surfaces::hull_of(mesh.vertices) : mesh;
                },
            .source = file};
}

/// The brightest pixel is as high as the size says.
Shape height_map_shape(const XmlElement& element, const Vec3& scale, Faults& faults) {
    const Vec3 size = sdf_vector(element, "size", Vec3::Ones(), faults).cwiseProduct(scale);
    scan::Image image;
    try {
        image = scan::read_image(sdf_text(element, "uri"));
    } catch (const InputError& error) {
        return unreadable_shape(error.what());
    }
    if (image.columns < 2 || image.rows < 2) {
        return unreadable_shape("its height map has under 2 by 2 pixels");
    }
    surfaces::HeightMap map{image.columns, image.rows};
    for (std::size_t cell = 0; cell < map.columns * map.rows; ++cell) {
        map.heights.push_back(static_cast<float>(image.red(cell % map.columns, cell / map.columns)));
    }
    const double brightest = *std::max_element(map.heights.begin(), map.heights.end());
    for (float& height : map.heights) {
        height *= static_cast<float>(brightest > 0 ? size.z() / brightest : 0);
    }
    constexpr double depth = 0.1;
    return {.kind = ShapeKind::height_field,
            .pose = {.at = sdf_vector(element, "pos", Vec3::Zero(), faults)},
            .half = with_z(xy(size) / 2, depth),
            .heights = std::make_shared<const surfaces::HeightMap>(std::move(map))};
}

std::optional<Shape> primitive_of(const XmlElement& element, Faults& faults) {
    const std::string& kind = element.name;
    if (kind == "box") {
        return Shape{.kind = ShapeKind::box, .half = sdf_vector(element, "size", Vec3::Ones(), faults) / 2};
    }
    if (kind == "cylinder" || kind == "capsule") {
        const double radius = sdf_number(element, "radius", kind == "cylinder" ? 1 : 0.5, faults);
        return Shape{.kind = kind == "cylinder" ? ShapeKind::cylinder : ShapeKind::capsule,
                     .half = {radius, radius, sdf_number(element, "length", 1, faults) / 2}};
    }
    if (kind == "sphere" || kind == "ellipsoid") {
        const Vec3 radii = Vec3::Constant(sdf_number(element, "radius", 1, faults));
        return Shape{.kind = ShapeKind::ellipsoid, .half = sdf_vector(element, "radii", radii, faults)};
    }
    if (kind == "plane") {
        const Vec2 size(sdf_numbers(element.child("size"), {0, 0}, faults).data());
        const bool is_stock_ground = size == Vec2(100, 100);
        return Shape{.kind = ShapeKind::half_space,
                     .pose = {.axes = turn_z_to(sdf_vector(element, "normal", Vec3::UnitZ(), faults))},
                     .half = with_z(size * (is_stock_ground ? 0 : 0.5), 0)};
    }
    return std::nullopt;
}

} // namespace

std::vector<Shape> shapes_of_geometry(const XmlElement& geometry, const Vec3& scale, const MeshCache& meshes,
                                      Faults& faults) {
    if (geometry.child("polyline") != nullptr) {
        return extrusions_of(geometry, scale, faults);
    }
    for (const XmlElement& element : geometry.children) {
        if (auto shape = primitive_of(element, faults)) {
            shape->half = shape->half.cwiseProduct(scale);
            return {std::move(*shape)};
        }
        if (const std::string uri = sdf_text(element, "uri");
            (element.name == "mesh" || element.name == "heightmap") && !first_file({uri})) {
            return {unreadable_shape(not_found(uri), uri)};
        }
        if (element.name == "mesh") {
            return {mesh_shape(element, scale, meshes, faults)};
        }
        if (element.name == "heightmap") {
            return {height_map_shape(element, scale, faults)};
        }
        if (element.name == "cone") {
            const Mesh cone =
                cone_mesh(sdf_number(element, "radius", 0.5, faults), sdf_number(element, "length", 1, faults));
            return {{.kind = ShapeKind::mesh, .mesh = [mesh = reshaped(cone, scale)] { return mesh; }}};
        }
    }
    if (geometry.children.empty() || geometry.child("empty") != nullptr) {
        return {};
    }
    return {unreadable_shape(fmt::format("the geometry <{}> is not read; give a primitive or a mesh in its place",
                                         geometry.children.front().name))};
}

} // namespace bridge3d::importers
