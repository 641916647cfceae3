#include "worlds/import/mjcf_geom.hpp"

#include "files/io/limits.hpp"
#include "files/io/text.hpp"
#include "files/io/xml_fields.hpp"
#include "files/mesh/read_mesh.hpp"
#include "files/mesh/text_cursor.hpp"
#include "files/scan/image.hpp"
#include "worlds/import/includes.hpp"
#include "worlds/import/mjcf_inertia.hpp"
#include "worlds/surfaces/hull.hpp"

#include <fmt/format.h>

#include <map>
#include <numbers>

namespace bridge3d::importers {

using io::Faults;
using io::XmlAttribute;
using io::XmlElement;

namespace {

std::optional<std::vector<double>> numbers_at(const XmlElement& element, std::string_view name, std::size_t least,
                                              std::size_t most, Faults& faults) {
    const XmlAttribute* attribute = element.attribute(name);
    return attribute != nullptr ? foreign_numbers(*attribute, least, most, faults) : std::nullopt;
}

void make_unreadable(Shape& shape, std::string cause) {
    shape.kind = ShapeKind::mesh;
    shape.mesh = unreadable_shape(std::move(cause)).mesh;
}

/// The triangles as the asset gives them: shifted, turned and then scaled.
std::function<Mesh()> asset_triangles(const XmlElement& asset, const MjcfDocument& document, const MeshCache& meshes,
                                      Faults& faults) {
    XmlElement reference;
    for (const char* part : {"pos", "quat"}) {
        if (const XmlAttribute* given = asset.attribute(std::string("ref") + part)) {
            reference.set({part, given->value, given->origin});
        }
    }
    std::function<Mesh()> source;
    if (const XmlAttribute* file = asset.attribute("file")) {
        source = meshes.reader(document.mesh_path(*file).string());
    } else {
        Mesh mesh;
        const auto vertices =
            numbers_at(asset, "vertex", 0, io::limits::points, faults).value_or(std::vector<double>());
        const auto faces = numbers_at(asset, "face", 0, io::limits::points, faults).value_or(std::vector<double>());
        for (std::size_t i = 0; i + 2 < vertices.size(); i += 3) {
            mesh.vertices.emplace_back(&vertices[i]);
        }
        const auto corner = [&](std::size_t i) {
            return static_cast<std::uint32_t>(std::clamp(faces[i], 0.0, static_cast<double>(mesh.vertices.size() - 1)));
        };
        for (std::size_t i = 0; i + 2 < faces.size() && !mesh.vertices.empty(); i += 3) {
            mesh.triangles.push_back({corner(i), corner(i + 1), corner(i + 2)});
        }
        source = [mesh = std::move(mesh)] {
            if (mesh.vertices.empty()) {
                throw InputError("its mesh has no file and no vertices; built-in and plugin meshes are not read; "
                                 "save it as a file");
            }
            return mesh;
        };
    }
    return [source = std::move(source), unposed = document.pose_of(reference).inverse(),
            scale = mjcf_vector(asset, "scale", Vec3::Ones(), faults)] {
        return reshaped(reshaped(source(), Vec3::Ones(), unposed), scale);
    };
}

double surface_area_of(const Shape& shape) {
    constexpr double pi = std::numbers::pi;
    const Vec3& half = shape.half;
    const Vec3 pairs = half.cwiseProduct(Vec3(half.y(), half.z(), half.x()));
    constexpr double thomsen = 1.6075;
    switch (shape.kind) {
    case ShapeKind::box:
        return 8 * pairs.sum();
    case ShapeKind::cylinder:
        return 2 * pi * half.x() * (half.x() + (2 * half.z()));
    case ShapeKind::capsule:
        return 4 * pi * half.x() * (half.x() + half.z());
    case ShapeKind::ellipsoid:
        return 4 * pi * std::pow(pairs.array().pow(thomsen).mean(), 1 / thomsen);
    default:
        return 0;
    }
}

/// As they are stored, in any unit. Throws `InputError`.
surfaces::HeightMap samples_of(const XmlElement& field, const MjcfDocument& document, Faults& faults) {
    surfaces::HeightMap map;
    if (const XmlAttribute* file = field.attribute("file")) {
        const std::filesystem::path path = document.mesh_path(*file);
        const std::string bytes = mesh::read_bulk_file(path);
        if (const std::optional<scan::Image> image = scan::parse_image(bytes, path)) {
            map = {image->columns, image->rows};
            for (std::size_t cell = 0; cell < map.columns * map.rows; ++cell) {
                // MuJoCo keeps 8 bits of the first channel.
                map.heights.push_back(static_cast<float>(
                    std::floor(image->red(cell % map.columns, cell / map.columns) * UINT16_MAX / 256)));
            }
            map.precision = 1;
            return map;
        }
        const auto word = [&](char kind, std::size_t index) {
            return mesh::StoredNumber{kind}.read(&bytes[4 * index]);
        };
        if (bytes.size() < 8 || 8 + (4 * word('U', 0) * word('U', 1)) != static_cast<double>(bytes.size())) {
            throw InputError(path.string() + ": it is no PNG image, and no height field of the size that it states");
        }
        map = {static_cast<std::size_t>(word('U', 1)), static_cast<std::size_t>(word('U', 0))};
        for (std::size_t cell = 0; cell < map.columns * map.rows; ++cell) {
            map.heights.push_back(static_cast<float>(word('F', 2 + cell)));
        }
        return map;
    }
    const auto given = numbers_at(field, "elevation", 0, io::limits::map_cells, faults).value_or(std::vector<double>());
    if (given.empty()) {
        return {2, 2, {0, 0, 0, 0}};
    }
    const double columns = mjcf_number(field, "ncol", 0, faults);
    if (!(columns >= 1) || columns * mjcf_number(field, "nrow", 0, faults) != static_cast<double>(given.size()) ||
        columns > static_cast<double>(given.size())) {
        throw InputError("its elevation does not have nrow times ncol numbers");
    }
    map.columns = static_cast<std::size_t>(columns);
    map.rows = given.size() / map.columns;
    for (std::size_t cell = 0; cell < map.columns * map.rows; ++cell) {
        map.heights.push_back(
            static_cast<float>(given[((map.rows - 1 - (cell / map.columns)) * map.columns) + (cell % map.columns)]));
    }
    return map;
}

void read_height_field(Shape& shape, const XmlElement& field, const MjcfDocument& document, Faults& faults) {
    const auto size = numbers_at(field, "size", 4, 4, faults);
    surfaces::HeightMap map;
    try {
        map = samples_of(field, document, faults);
    } catch (const InputError& error) {
        make_unreadable(shape, error.what());
        return;
    }
    if (!size || map.columns < 2 || map.rows < 2 ||
        !std::ranges::all_of(map.heights, [](float height) { return std::isfinite(height); })) {
        make_unreadable(shape,
                        "its height field lacks a size, has under 2 by 2 samples, or has one that is not finite");
        return;
    }
    const auto [lowest, highest] = std::minmax_element(map.heights.begin(), map.heights.end());
    const double base = *lowest;
    const double scale = *highest > base ? (*size)[2] / (*highest - base) : 0;
    for (float& height : map.heights) {
        height = static_cast<float>((height - base) * scale);
    }
    // An image of a few shades is a drawing of steps, and no rounded measurement.
    map.precision *= std::min(scale, (*size)[2] / UINT8_MAX);
    shape.kind = ShapeKind::height_field;
    shape.half = {(*size)[0], (*size)[1], (*size)[3]};
    shape.heights = std::make_shared<const surfaces::HeightMap>(std::move(map));
}

ShapeKind kind_of_primitive(const std::string& type) {
    static const std::map<std::string, ShapeKind> kinds{
        {"plane", ShapeKind::half_space},  {"sphere", ShapeKind::ellipsoid}, {"ellipsoid", ShapeKind::ellipsoid},
        {"cylinder", ShapeKind::cylinder}, {"capsule", ShapeKind::capsule},  {"box", ShapeKind::box}};
    return kinds.at(type);
}

/// `size` is as the attribute gives it.
void set_primitive(Shape& shape, const std::string& type, const Vec3& size) {
    shape.kind = kind_of_primitive(type);
    const bool is_round = type == "cylinder" || type == "capsule";
    shape.half = type == "sphere" ? Vec3::Constant(size[0]) : (is_round ? Vec3(size[0], size[0], size[1]) : size);
}

/// For a geom that is a mesh, returns what its density multiplies.
std::function<double()> read_asset(Shape& shape, const XmlElement& geom, const std::string& type,
                                   const MjcfDocument& document, const MeshCache& meshes, Faults& faults) {
    const std::string kind = type == "hfield" ? type : "mesh";
    const std::string name = value_or(geom, kind);
    const std::optional<XmlElement> asset = document.asset(kind, name);
    const XmlAttribute* file = asset ? asset->attribute("file") : nullptr;
    shape.source = file != nullptr ? file->value : kind + ":" + name;
    if (!asset) {
        make_unreadable(shape, fmt::format("the {} {} is missing; add it to <asset>", kind, io::in_quotes(name)));
    } else if (file != nullptr && !first_file({document.mesh_path(*file)})) {
        make_unreadable(shape, fmt::format("{} is missing; put it there, or correct the meshdir of <compiler>",
                                           document.mesh_path(*file).string()));
    } else if (kind == "hfield") {
        read_height_field(shape, *asset, document, faults);
    } else {
        const std::function<Mesh()> triangles = asset_triangles(*asset, document, meshes, faults);
        const std::string inertia = value_or(*asset, "inertia", "legacy");
        if (type == "mesh" || type == "sdf") {
            shape.max_hull_vertices = mjcf_number(*asset, "maxhullvert", -1, faults);
            shape.kind = ShapeKind::mesh;
            shape.mesh = type == "sdf" ? triangles : [triangles] { return surfaces::hull_of(triangles().vertices); };
            return [triangles, inertia] { return inertia_of_mesh(triangles(), inertia).bulk; };
        }
        const double scale = mjcf_number(geom, "fitscale", 1, faults);
        try {
            const FittedGeom fit = fit_to_mesh(type, triangles(), inertia, document.option("fitaabb", "") == "true");
            set_primitive(shape, type, fit.size * scale);
            shape.pose = shape.pose * fit.pose;
        } catch (const InputError& error) {
            make_unreadable(shape, error.what());
        }
    }
    return {};
}

void read_primitive(Shape& shape, const XmlElement& geom, const std::string& type, Faults& faults) {
    std::vector<double> size = numbers_at(geom, "size", 0, 3, faults).value_or(std::vector<double>{});
    size.resize(3);
    set_primitive(shape, type, Vec3(size.data()));
    if (const auto ends = numbers_at(geom, "fromto", 6, 6, faults)) {
        const Vec3 from(ends->data());
        const Vec3 to(&(*ends)[3]);
        shape.pose = {turn_z_to(from - to), (from + to) / 2};
        shape.half = {size[0], size[0], (to - from).norm() / 2};
    }
}

} // namespace

double mjcf_number(const XmlElement& element, std::string_view name, double absent, Faults& faults) {
    const XmlAttribute* attribute = element.attribute(name);
    return attribute != nullptr ? io::number_in(*attribute, faults).value_or(absent) : absent;
}

Vec3 mjcf_vector(const XmlElement& element, std::string_view name, const Vec3& absent, Faults& faults) {
    const auto numbers = numbers_at(element, name, 3, 3, faults);
    return numbers ? Vec3(numbers->data()) : absent;
}

std::optional<MjcfGeom> read_mjcf_geom(const XmlElement& geom, const MjcfDocument& document, const MeshCache& meshes,
                                       Faults& faults) {
    static const std::vector<std::string> types{"plane",    "hfield", "sphere", "capsule", "ellipsoid",
                                                "cylinder", "box",    "mesh",   "sdf"};
    const XmlAttribute* given_type = geom.attribute("type");
    const std::optional<std::string> type =
        given_type != nullptr ? io::choice_in(*given_type, types, faults) : "sphere";
    if (!type) {
        return std::nullopt;
    }
    Shape shape{.name = value_or(geom, "name"), .origin = geom.origin, .pose = document.pose_of(geom)};
    std::function<double()> bulk;
    if (type == "hfield" || type == "mesh" || type == "sdf" || geom.attribute("mesh") != nullptr) {
        bulk = read_asset(shape, geom, *type, document, meshes, faults);
    } else {
        read_primitive(shape, geom, *type, faults);
    }
    if (!bulk) { // For a shape that is unreadable, this throws.
        bulk = [shape, is_shell = value_or(geom, "shellinertia") == "true" && shape.kind != ShapeKind::mesh] {
            return is_shell ? surface_area_of(shape) : volume_of(shape);
        };
    }
    // MuJoCo holds other geoms off by the margin, whatever the gap. Its contacts give by about a millimetre anyway.
    if (const double margin = mjcf_number(geom, "margin", 0, faults); margin > 1e-3) {
        inflate(shape, margin);
    }
    constexpr double water = 1000;
    const double density = mjcf_number(geom, "density", water, faults);
    const double mass = mjcf_number(geom, "mass", -1, faults);
    const bool is_weightless = type == "plane" || type == "hfield" || (mass < 0 && density == 0);
    return MjcfGeom{std::move(shape), [=] { return is_weightless ? 0 : (mass >= 0 ? mass : density * bulk()); }};
}

} // namespace bridge3d::importers
