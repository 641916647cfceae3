#pragma once

#include "worlds/import/foreign_world.hpp"

#include <map>

// A simulator's shapes as polygons and triangles.
namespace bridge3d::importers {

inline constexpr int circle_sides = 32;

[[nodiscard]] bool is_vertical(const Vec3& axis);
/// The outward normal of a side of a regular polygon.
[[nodiscard]] Vec2 direction_of_side(double side, int sides = circle_sides);
/// Its corners are no more than 5 mm outside the circle, up to a radius of tens of metres.
[[nodiscard]] Ring ring_around_circle(double radius);
/// Between the samples, where `across` runs from 0 to 1 over the field.
[[nodiscard]] double height_within(const surfaces::HeightMap& field, const Vec2& across);

/// The triangles of any shape but a half-space, in the world. Throws `InputError`.
[[nodiscard]] Mesh triangles_of(const Shape& shape);

/// A mesh that is scaled, and then moved. Its faces stay turned outwards.
[[nodiscard]] Mesh reshaped(Mesh mesh, const Vec3& scale, const Frame& pose = {});

/// Along z, about the middle of its length.
[[nodiscard]] Mesh cone_mesh(double radius, double length);

/// Moves every face outwards by at least `margin`. A mesh must be convex.
void inflate(Shape& shape, double margin);

/// Reads each mesh file once, however many shapes have it.
class MeshCache {
public:
    /// Reads when it is called.
    [[nodiscard]] std::function<Mesh()> reader(std::string file, std::string part = "") const;

private:
    using Meshes = std::map<std::pair<std::string, std::string>, Mesh>;
    std::shared_ptr<Meshes> meshes_ = std::make_shared<Meshes>();
};

} // namespace bridge3d::importers
