#include "worlds/import/mjcf_geom.hpp"

#include "files/io/limits.hpp"
#include "files/io/text.hpp"
#include "files/io/xml_fields.hpp"

#include <fmt/format.h>

namespace bridge3d::importers {
namespace {

std::optional<std::vector<double>> numbers_at(const XmlElement& element, std::string_view name, std::size_t least,
                                              std::size_t most, Faults& faults) {
    const XmlAttribute* attribute = element.attribute(name);
    return attribute != nullptr ? foreign_numbers(*attribute, least, most, faults) : std::nullopt;
}

bool read_mesh_asset(Shape& shape, const XmlElement& mesh, const MjcfDocument& document, Faults& faults) {
    shape.scale = mjcf_vector(mesh, "scale", Vec3::Ones(), faults);
    XmlElement reference;
    for (const char* part : {"pos", "quat"}) {
        if (const XmlAttribute* given = mesh.attribute(std::string("ref") + part)) {
            reference.set({part, given->value, given->origin});
        }
    }
    Frame unposed = document.pose_of(reference).inverse();
    if (const XmlAttribute* file = mesh.attribute("file")) {
        shape.kind = ShapeKind::mesh;
        shape.file = document.mesh_path(*file).string();
        unposed.at = unposed.at.cwiseProduct(shape.scale);
        shape.pose = shape.pose * unposed;
        return true;
    }
    constexpr std::size_t tetrahedron = 12;
    const auto vertices = numbers_at(mesh, "vertex", tetrahedron, 3 * limits::vertices_per_solid, faults);
    for (std::size_t i = 0; vertices && i + 2 < vertices->size(); i += 3) {
        shape.points.emplace_back((unposed * Vec3(&(*vertices)[i])).cwiseProduct(shape.scale));
    }
    shape.kind = ShapeKind::hull;
    return vertices.has_value();
}

bool read_height_field(Shape& shape, const XmlElement& field, Faults& faults) {
    const auto size = numbers_at(field, "size", 4, 4, faults);
    if (size) {
        const double above = (*size)[2];
        const double below = (*size)[3];
        shape.kind = ShapeKind::rough_box;
        shape.half = {(*size)[0], (*size)[1], (above + below) / 2};
        shape.pose.at = shape.pose * Vec3(0, 0, (above - below) / 2);
    }
    return size.has_value();
}

bool read_asset(Shape& shape, const XmlElement& geom, const std::string& kind, const MjcfDocument& document,
                Faults& faults) {
    const std::string name = value_or(geom, kind);
    const auto asset = document.asset(kind, name);
    if (asset && (kind == "mesh" ? read_mesh_asset(shape, *asset, document, faults)
                                 : read_height_field(shape, *asset, faults))) {
        return true;
    }
    faults.warn(geom.origin, fmt::format("the {} {} is missing from <asset>, or has no data, so this geom is left out",
                                         kind, in_quotes(name)));
    return false;
}

} // namespace

double mjcf_number(const XmlElement& element, std::string_view name, double absent, Faults& faults) {
    const XmlAttribute* attribute = element.attribute(name);
    return attribute != nullptr ? number_in(*attribute, faults).value_or(absent) : absent;
}

Vec3 mjcf_vector(const XmlElement& element, std::string_view name, const Vec3& absent, Faults& faults) {
    const auto numbers = numbers_at(element, name, 3, 3, faults);
    return numbers ? Vec3(numbers->data()) : absent;
}

std::optional<Shape> shape_of_geom(const XmlElement& geom, const MjcfDocument& document, Faults& faults) {
    static const std::vector<std::string> types{"plane",    "hfield", "sphere", "capsule", "ellipsoid",
                                                "cylinder", "box",    "mesh",   "sdf"};
    const XmlAttribute* given_type = geom.attribute("type");
    const std::optional<std::string> type = given_type != nullptr ? choice_in(*given_type, types, faults) : "sphere";
    if (!type) {
        return std::nullopt;
    }
    Shape shape{.name = value_or(geom, "name"), .origin = geom.origin, .pose = document.pose_of(geom)};
    // A primitive that names a mesh is fitted to it.
    if (type == "hfield" || type == "mesh" || type == "sdf" || geom.attribute("mesh") != nullptr) {
        return read_asset(shape, geom, type == "hfield" ? "hfield" : "mesh", document, faults) ? std::optional(shape)
                                                                                               : std::nullopt;
    }
    std::vector<double> size = numbers_at(geom, "size", 0, 3, faults).value_or(std::vector<double>{});
    size.resize(3);
    shape.half = Vec3(size.data());
    if (type == "plane") {
        shape.kind = ShapeKind::half_space;
    } else if (type == "sphere") {
        shape.kind = ShapeKind::ellipsoid;
        shape.half = Vec3::Constant(size[0]);
    } else if (type == "cylinder" || type == "capsule") {
        shape.kind = type == "cylinder" ? ShapeKind::cylinder : ShapeKind::capsule;
        shape.half = {size[0], size[0], size[1]};
    } else {
        shape.kind = type == "box" ? ShapeKind::box : ShapeKind::ellipsoid;
    }
    if (const auto ends = numbers_at(geom, "fromto", 6, 6, faults)) {
        const Vec3 from(ends->data());
        const Vec3 to(&(*ends)[3]);
        shape.pose = {turn_z_to(from - to), (from + to) / 2};
        shape.half = {size[0], size[0], (to - from).norm() / 2};
    }
    return shape;
}

} // namespace bridge3d::importers
