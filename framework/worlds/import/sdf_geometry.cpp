#include "worlds/import/sdf_geometry.hpp"

#include "files/io/outline_check.hpp"
#include "worlds/import/sdf_document.hpp"

#include <fmt/format.h>

#include <cmath>

namespace bridge3d::importers {
namespace {

/// One polyline within another is a hole in it. All have the height of the first.
std::vector<Shape> extrusions_of(const XmlElement& geometry, const Vec3& scale, Faults& faults) {
    std::vector<Polygon> rings;
    for (const XmlElement& polyline : geometry.children) {
        Polygon ring;
        for (const XmlElement& point : polyline.children) {
            if (point.name == "point") {
                ring.outline.emplace_back(Vec2(sdf_numbers(&point, {0, 0}, faults).data()).cwiseProduct(xy(scale)));
            }
        }
        if (const auto problem = outline_problem(ring)) {
            faults.warn(polyline.origin, fmt::format("this polyline is left out: {}", *problem));
        } else {
            rings.push_back(normalized(std::move(ring)));
        }
    }
    std::stable_sort(rings.begin(), rings.end(), [](const Polygon& a, const Polygon& b) { return area(a) > area(b); });
    const double half_height = sdf_number(*geometry.child("polyline"), "height", 1, faults) * scale.z() / 2;
    std::vector<Shape> shapes;
    for (Polygon& ring : rings) {
        const auto around = std::find_if(shapes.begin(), shapes.end(), [&](const Shape& outer) {
            return std::all_of(ring.outline.begin(), ring.outline.end(),
                               [&](const Vec2& point) { return contains(outer.section, point); });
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

std::optional<Shape> primitive_of(const XmlElement& element, Faults& faults) {
    const std::string& kind = element.name;
    if (kind == "box") {
        return Shape{.kind = ShapeKind::box, .half = sdf_vector(element, "size", Vec3::Ones(), faults) / 2};
    }
    if (kind == "cylinder" || kind == "capsule" || kind == "cone") {
        const double radius = sdf_number(element, "radius", kind == "cylinder" ? 1 : 0.5, faults);
        const ShapeKind other = kind == "capsule" ? ShapeKind::capsule : ShapeKind::rough_box;
        return Shape{.kind = kind == "cylinder" ? ShapeKind::cylinder : other,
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
    if (kind == "mesh") {
        return Shape{.kind = ShapeKind::mesh,
                     .file = sdf_text(element, "uri"),
                     .scale = sdf_vector(element, "scale", Vec3::Ones(), faults)};
    }
    if (kind == "heightmap") {
        const Vec3 half = sdf_vector(element, "size", Vec3::Ones(), faults) / 2;
        return Shape{.kind = ShapeKind::rough_box,
                     .pose = {.at = sdf_vector(element, "pos", Vec3::Zero(), faults) + Vec3(0, 0, half.z())},
                     .half = half};
    }
    return std::nullopt;
}

} // namespace

std::vector<Shape> shapes_of_geometry(const XmlElement& geometry, const Vec3& scale, Faults& faults) {
    if (geometry.child("polyline") != nullptr) {
        return extrusions_of(geometry, scale, faults);
    }
    for (const XmlElement& element : geometry.children) {
        if (auto shape = primitive_of(element, faults)) {
            shape->half = shape->half.cwiseProduct(scale);
            shape->scale = shape->scale.cwiseProduct(scale);
            return {std::move(*shape)};
        }
        if (element.name != "empty") {
            faults.warn(element.origin, fmt::format("the geometry <{}> is not read, and is left out", element.name));
        }
    }
    return {};
}

} // namespace bridge3d::importers
