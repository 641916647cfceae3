#include "worlds/import/shape_meshes.hpp"

#include "files/io/limits.hpp"
#include "files/io/outline_check.hpp"
#include "files/mesh/read_mesh.hpp"
#include "worlds/surfaces/exact.hpp"
#include "worlds/surfaces/hull.hpp"

#include <bridge3d/toolkit.hpp>

#include <numbers>

namespace bridge3d::importers {
namespace {

/// A corner of the regular polygon around the unit circle.
Vec2 corner_after_side(int side, int sides = circle_sides) {
    return direction_of_side(side + 0.5, sides) / std::cos(std::numbers::pi / sides);
}

/// Of the polyhedron around a box, a cylinder, a capsule or an ellipsoid, in its own frame.
std::vector<Vec3> corners_of(const Shape& shape) {
    const bool is_round = shape.kind == ShapeKind::capsule || shape.kind == ShapeKind::ellipsoid;
    const Ring section = shape.kind == ShapeKind::box ? rectangle(2, 2) : ring_around_circle(1);
    std::vector<Vec3> corners;
    for (int parallel = 0; parallel < (is_round ? circle_sides / 4 : 1); ++parallel) {
        const Vec2 turn = is_round ? corner_after_side(parallel) : Vec2(1, 0);
        const double z = shape.kind == ShapeKind::ellipsoid ? shape.half.z() * turn.y()
                                                            : shape.half.z() + (shape.half.x() * turn.y());
        for (const Vec2& corner : section) {
            for (const double side : {z, -z}) {
                corners.push_back(with_z(corner.cwiseProduct(xy(shape.half)) * turn.x(), side));
            }
        }
    }
    return corners;
}

void add_triangle(Mesh& mesh, const Vec3& a, const Vec3& b, const Vec3& c) {
    const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
    mesh.vertices.insert(mesh.vertices.end(), {a, b, c});
    mesh.triangles.push_back({first, first + 1, first + 2});
}

Mesh extruded(const Polygon& section, double half_height) {
    Mesh mesh;
    const auto low = [&](const Vec2& at) { return with_z(at, -half_height); };
    const auto high = [&](const Vec2& at) { return with_z(at, half_height); };
    for (const Ring& piece : convex_pieces(normalized(section))) {
        for_each_edge(piece, [&](const Segment& edge) {
            add_triangle(mesh, low(edge.a), low(edge.b), high(edge.b));
            add_triangle(mesh, low(edge.a), high(edge.b), high(edge.a));
            add_triangle(mesh, high(piece.front()), high(edge.a), high(edge.b));
            add_triangle(mesh, low(piece.front()), low(edge.b), low(edge.a));
        });
    }
    return mesh;
}

/// Only its top.
Mesh field_mesh(const Shape& shape) {
    constexpr std::size_t most_samples = 1'000;
    const auto columns = static_cast<std::uint32_t>(std::min(shape.heights->columns, most_samples));
    const auto rows = static_cast<std::uint32_t>(std::min(shape.heights->rows, most_samples));
    Mesh mesh;
    for (std::uint32_t row = 0; row < rows; ++row) {
        for (std::uint32_t column = 0; column < columns; ++column) {
            const Vec2 across(column / (columns - 1.0), row / (rows - 1.0));
            mesh.vertices.push_back(with_z((2 * across - Vec2::Ones()).cwiseProduct(xy(shape.half)),
                                           height_within(*shape.heights, across)));
            if (const std::uint32_t last = (row * columns) + column; row > 0 && column > 0) {
                mesh.triangles.push_back({last - columns - 1, last - columns, last});
                mesh.triangles.push_back({last - columns - 1, last, last - 1});
            }
        }
    }
    return mesh;
}

/// Drops the triangles that lie wholly outside the range of a scene, where they can be in nobody's way.
Mesh without_remote_triangles(const Mesh& mesh) {
    const Eigen::AlignedBox3d range(Vec3::Constant(-io::limits::length), Vec3::Constant(io::limits::length));
    Mesh near;
    for (const auto& [a, b, c] : mesh.triangles) {
        Eigen::AlignedBox3d box(mesh.vertices[a]);
        if (!(range.exteriorDistance(box.extend(mesh.vertices[b]).extend(mesh.vertices[c])) > 0)) {
            add_triangle(near, mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]);
        }
    }
    return near;
}

} // namespace

bool is_vertical(const Vec3& axis) { return xy(axis).norm() <= surfaces::negligible_tilt; }

Vec2 direction_of_side(double side, int sides) { return rotated(Vec2::UnitX(), 2 * std::numbers::pi * side / sides); }

Ring ring_around_circle(double radius) {
    int sides = circle_sides;
    while (sides < 8 * circle_sides && radius * (corner_after_side(0, sides).norm() - 1) > 0.005) {
        sides *= 2;
    }
    Ring ring;
    for (int side = 0; side < sides; ++side) {
        ring.emplace_back(corner_after_side(side, sides) * radius);
    }
    return ring;
}

double height_within(const surfaces::HeightMap& field, const Vec2& across) {
    const auto locate = [](double share, std::size_t samples) {
        const double at = std::clamp(share, 0.0, 1.0) * static_cast<double>(samples - 1);
        const std::size_t first = std::min(static_cast<std::size_t>(at), samples - 2);
        return std::pair(first, at - static_cast<double>(first));
    };
    const auto [column, x] = locate(across.x(), field.columns);
    const auto [row, y] = locate(across.y(), field.rows);
    const float* const near = &field.heights[(row * field.columns) + column];
    const float* const far = near + field.columns;
    // Each square is two triangles, as MuJoCo cuts it.
    return x > y ? near[0] + (x * (near[1] - near[0])) + (y * (far[1] - near[1]))
                 : near[0] + (y * (far[0] - near[0])) + (x * (far[1] - far[0]));
}

Mesh reshaped(Mesh mesh, const Vec3& scale, const Frame& pose) {
    for (Vec3& vertex : mesh.vertices) {
        vertex = pose * vertex.cwiseProduct(scale).eval();
    }
    for (auto& triangle : mesh.triangles) {
        std::swap(triangle[0], triangle[scale.prod() < 0 ? 1 : 0]);
    }
    return mesh;
}

Mesh cone_mesh(double radius, double length) {
    std::vector<Vec3> corners{{0, 0, length / 2}};
    for (const Vec2& corner : ring_around_circle(radius)) {
        corners.push_back(with_z(corner, -length / 2));
    }
    return surfaces::hull_of(corners);
}

Mesh triangles_of(const Shape& shape) {
    Mesh mesh;
    if (shape.kind == ShapeKind::mesh) {
        mesh = shape.mesh();
    } else if (shape.kind == ShapeKind::height_field) {
        mesh = field_mesh(shape);
    } else {
        mesh = shape.kind == ShapeKind::extrusion ? extruded(shape.section, shape.half.z())
                                                  : surfaces::hull_of(corners_of(shape));
    }
    // An axis that is nearly upright is meant to be.
    Frame pose = shape.pose;
    for (int axis = 0; axis < 3; ++axis) {
        if (const Vec3 own = pose.axes.col(axis); is_vertical(own)) {
            pose.axes = turn_z_to(own * (own.z() > 0 ? 1 : -1)).transpose() * pose.axes;
        }
    }
    mesh = reshaped(std::move(mesh), Vec3::Ones(), pose);
    const auto is_in_range = [&] { return std::ranges::all_of(mesh.vertices, io::is_position); };
    if (!is_in_range()) {
        mesh = without_remote_triangles(mesh);
    }
    if (mesh.triangles.empty() || !is_in_range()) {
        throw InputError("it has no volume, or a vertex of it is out of range");
    }
    return mesh;
}

void inflate(Shape& shape, double margin) {
    if (shape.kind == ShapeKind::half_space || shape.kind == ShapeKind::height_field) {
        shape.pose.at = shape.pose * Vec3(0, 0, margin);
    } else if (shape.kind == ShapeKind::mesh) {
        shape.mesh = [inner = shape.mesh, cube = corners_of({.half = Vec3::Constant(margin)})] {
            std::vector<Vec3> corners;
            for (const Vec3& vertex : inner().vertices) {
                std::ranges::transform(cube, std::back_inserter(corners),
                                       [&](const Vec3& by) -> Vec3 { return vertex + by; });
            }
            return surfaces::hull_of(std::move(corners));
        };
    } else {
        shape.half += Vec3(margin, margin, shape.kind == ShapeKind::capsule ? 0 : margin);
    }
}

std::function<Mesh()> MeshCache::reader(std::string file, std::string part) const {
    return [meshes = meshes_, key = std::pair(std::move(file), std::move(part))] {
        if (!meshes->contains(key)) {
            meshes->emplace(key, mesh::read_mesh(key.first, key.second).mesh);
        }
        return meshes->at(key);
    };
}

} // namespace bridge3d::importers
