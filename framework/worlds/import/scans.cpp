#include "worlds/import/scans.hpp"

#include "files/io/outline_check.hpp"
#include "files/io/text.hpp"
#include "files/mesh/read_mesh.hpp"
#include "files/scan/cloud.hpp"
#include "files/scan/image.hpp"
#include "worlds/import/shapes.hpp"

#include <fmt/format.h>

namespace bridge3d::importers {
namespace {

Mesh with_z_up(Mesh mesh, const ImportRequest& request, char stated_up) {
    return reshaped(std::move(mesh), request.scale.value_or(Vec3::Ones()),
                    {.axes = mesh::turn_to_z_up(request.up.value_or(stated_up))});
}

Scan scan_of_mesh(mesh::MeshFile file, const ImportRequest& request) {
    if (file.mesh.triangles.empty()) {
        return scan_of_cloud(std::move(file.mesh.vertices), request);
    }
    return {SourceKind::mesh, [mesh = with_z_up(std::move(file.mesh), request, file.up)](const auto& options) mutable {
                if (!std::ranges::all_of(mesh.vertices, io::is_position)) {
                    throw InputError("a vertex is out of range; check its unit, or give --scale");
                }
                return surfaces::surfaces_of_mesh(std::move(mesh), options);
            }};
}

Scan scan_of_image(const scan::Image& image, const std::filesystem::path& file, const ImportRequest& request) {
    if (!request.resolution || !request.z_range) {
        throw InputError(
            io::Origin(file.string())
                .says("an image is read as an elevation map, which needs --resolution LENGTH and --z-range "
                      "\"BLACK WHITE\"; for an occupancy map, import its YAML file"));
    }
    const double black = request.z_range->x();
    const double range = request.z_range->y() - black;
    constexpr std::uint16_t widened_step = 257; // Of 8 bits, in 16.
    const bool is_coarse =
        std::ranges::all_of(image.samples, [](std::uint16_t sample) { return sample % widened_step == 0; });
    surfaces::HeightMap map{.columns = image.columns,
                            .rows = image.rows,
                            .resolution = *request.resolution,
                            .origin = request.origin.value_or(Vec2::Zero()),
                            .precision = std::abs(range) / (is_coarse ? UINT8_MAX : UINT16_MAX)};
    map.heights.reserve(map.columns * map.rows);
    for (std::size_t row = 0; row < map.rows; ++row) {
        for (std::size_t column = 0; column < map.columns; ++column) {
            const bool is_known = image.opacity(column, row) >= 0.5;
            map.heights.push_back(
                static_cast<float>(is_known ? black + (range * image.shade(column, row)) : unlimited));
        }
    }
    return {SourceKind::elevation_map,
            [map = std::move(map)](const auto& options) { return surfaces::surfaces_of_heights(map, options); }};
}

/// In any encoding that XML allows.
bool looks_like_xml(std::string_view bytes) {
    const std::size_t first = bytes.find_first_not_of(std::string_view(" \t\r\n\0\xEF\xBB\xBF\xFF\xFE", 10));
    return first != std::string_view::npos && bytes[first] == '<';
}

} // namespace

Scan scan_of_cloud(std::vector<Vec3> points, const ImportRequest& request) {
    return {SourceKind::cloud, {}, with_z_up({.vertices = std::move(points)}, request, 'z').vertices};
}

std::optional<Scan> parse_scan(std::string_view bytes, const std::filesystem::path& file, const ImportRequest& request,
                               Log& log) {
    const mesh::SourceBytes source{bytes, file.string()};
    if (io::trimmed(bytes).empty()) {
        source.fail("the file is empty");
    }
    if (const std::optional<scan::Image> image = scan::parse_image(bytes, file)) {
        return scan_of_image(*image, file, request);
    }
    if (auto points = scan::parse_pcd(source)) {
        return scan_of_cloud(std::move(*points), request);
    }
    if (std::optional<mesh::MeshFile> mesh = mesh::parse_mesh(bytes, file)) {
        return scan_of_mesh(std::move(*mesh), request);
    }
    if (looks_like_xml(bytes)) {
        return std::nullopt;
    }
    if (std::optional<scan::OccupancyMap> map = scan::parse_occupancy_map(bytes, file, log)) {
        return Scan{SourceKind::occupancy_map, [map = std::move(*map)](const auto& options) mutable {
                        return surfaces::surfaces_of_occupancy(std::move(map), options);
                    }};
    }
    if (bytes.substr(0, 1024).find('\0') == std::string_view::npos) {
        if (auto points = scan::parse_xyz(source)) {
            return scan_of_cloud(std::move(*points), request);
        }
    }
    source.fail("this is none of the formats that are read: MJCF, SDFormat, URDF; STL, OBJ, DAE, PLY, glTF, FBX; PCD, "
                "XYZ; map_server's YAML; PNG, PGM, BMP, JPEG");
}

void warn_of_unused_flags(SourceKind kind, const ImportRequest& request, const io::Faults& faults) {
    constexpr std::array nouns{"a simulator's world", "a mesh", "a point cloud", "an occupancy map",
                               "an elevation map"};
    const bool is_cloud = kind == SourceKind::cloud;
    const bool has_axes = kind == SourceKind::mesh || is_cloud;
    const bool is_image = kind == SourceKind::elevation_map;
    const bool is_flat = kind == SourceKind::occupancy_map;
    for (const auto& [flag, is_unused] : {std::pair{"scale", request.scale && !has_axes},
                                          {"up", request.up && !has_axes},
                                          {"level", request.level && !is_cloud},
                                          {"crop", request.crop && !is_cloud},
                                          {"clear", !request.clear.empty() && !is_cloud},
                                          {"z-range", request.z_range && !is_image},
                                          {"origin", request.origin && !is_image},
                                          {"resolution", request.resolution && is_flat},
                                          {"tolerance", request.tolerance && is_flat}}) {
        if (is_unused) {
            faults.warn({}, fmt::format("--{} means nothing for {}, and is ignored", flag,
                                        nouns.at(static_cast<std::size_t>(kind))));
        }
    }
}

} // namespace bridge3d::importers
