#include "files/mesh/read_mesh.hpp"

#include "files/io/install_paths.hpp"
#include "files/mesh/assimp/parse_mesh.hpp"

#include <bridge3d/framework/errors.hpp>

#include <fmt/format.h>

#include <cctype>

namespace bridge3d {
namespace {

constexpr std::uintmax_t most_mesh_megabytes = 256;

[[noreturn]] void refuse_mesh(const std::filesystem::path& file, std::string_view cause) {
    throw InputError(fmt::format("{}: {}", file.string(), cause));
}

void check_mesh_file(const std::filesystem::path& file) {
    std::string extension = file.extension().string();
    for (char& letter : extension) {
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
    if (extension != ".stl" && extension != ".obj" && extension != ".dae") {
        refuse_mesh(file, "a mesh must be an .stl, .obj or .dae file; convert it to one of these");
    }
    std::error_code error;
    const std::uintmax_t bytes = std::filesystem::file_size(file, error);
    if (error) {
        refuse_mesh(file, "cannot read the mesh: " + error.message());
    }
    if (bytes > most_mesh_megabytes << 20U) {
        refuse_mesh(file, fmt::format("the mesh is larger than {} MB; simplify it", most_mesh_megabytes));
    }
}

/// The convex hull, seen from above. That of an upright sheet is widened, so that it has an inside.
Ring shadow_of(const Mesh& mesh) {
    std::vector<Vec2> points;
    points.reserve(mesh.vertices.size());
    for (const Vec3& vertex : mesh.vertices) {
        points.push_back(xy(vertex));
    }
    Ring hull = convex_hull(points);
    if (hull.size() >= 3 && least_width(hull) >= axis_radius) {
        return hull;
    }
    std::vector<Vec2> widened;
    for (const Vec2& point : hull.size() >= 2 ? hull : points) {
        const Ring square = rectangle(bounds(point).grown(axis_radius / 2));
        widened.insert(widened.end(), square.begin(), square.end());
    }
    return convex_hull(widened);
}

} // namespace

Mesh read_mesh(const std::filesystem::path& file) {
    check_mesh_file(file);
    const auto parse = reinterpret_cast<decltype(&bridge3d_parse_mesh)>(
        module_symbol("mesh", "bridge3d_parse_mesh",
                      "to read meshes, install libassimp-dev and build with -DBRIDGE3D_WITH_ASSIMP=ON"));
    Mesh mesh;
    std::string error;
    parse(file.c_str(), &mesh, &error);
    if (!error.empty()) {
        std::replace(error.begin(), error.end(), '\n', ' ');
        refuse_mesh(file, "cannot read the mesh: " + error);
    }
    if (mesh.triangles.empty()) {
        refuse_mesh(file, "the mesh has no triangles");
    }
    if (!std::all_of(mesh.vertices.begin(), mesh.vertices.end(), [](const Vec3& at) { return at.allFinite(); })) {
        refuse_mesh(file, "the mesh has a vertex that is not a finite number");
    }
    return mesh;
}

Mesh read_placed_mesh(const MeshSource& source) {
    Mesh mesh = read_mesh(source.file);
    for (Vec3& vertex : mesh.vertices) {
        vertex = vertex.cwiseProduct(source.scale);
        for (int axis = 0; axis < 3; ++axis) {
            double& first = vertex[(axis + 1) % 3];
            double& second = vertex[(axis + 2) % 3];
            const Vec2 turned = rotated({first, second}, source.roll_pitch_yaw[axis]);
            first = turned.x();
            second = turned.y();
        }
        vertex += source.at;
    }
    return mesh;
}

Obstacle read_mesh_obstacle(std::string name, MeshSource source) {
    auto mesh = std::make_shared<const Mesh>(read_placed_mesh(source));
    const auto [lowest, highest] = std::minmax_element(mesh->vertices.begin(), mesh->vertices.end(),
                                                       [](const Vec3& a, const Vec3& b) { return a.z() < b.z(); });
    return {.name = std::move(name),
            .footprint = {shadow_of(*mesh), {}},
            .top = highest->z(),
            .bottom = std::min(lowest->z(), highest->z() - axis_radius),
            .mesh = std::move(mesh),
            .source = std::move(source)};
}

} // namespace bridge3d
