#pragma once

#include "body.hpp"

#include <bridge3d/world.hpp>

#include <fcl/geometry/collision_geometry.h>

// What FCL is given. Coordinates are kept small, as a scene may lie far from its origin.
namespace bridge3d::fcl_plugin {

struct Shape {
    std::shared_ptr<const fcl::CollisionGeometryd> geometry;
    fcl::Transform3d pose = fcl::Transform3d::Identity();
};

/// Convex shapes that cover a part as the body moves straight between two poses, whose headings differ little.
/// They are placed relative to `from.at`. For a part that moves both up and along, they cover more than it sweeps.
[[nodiscard]] std::vector<Shape> swept_shapes(const Part& part, const Pose& from, const Pose& to);

/// One solid, in a frame of its own.
class SolidShape {
public:
    /// A solid without an underside ends at `floor`.
    SolidShape(const World& world, const Solid& solid, double floor);

    /// Whether `shapes`, placed relative to `origin`, touch the solid as it stands in `world`. They lie within `box`.
    [[nodiscard]] bool touches(const World& world, const std::vector<Shape>& shapes, const Vec3& origin,
                               const Box& box) const;
    /// Whether a point is inside a mesh, which to FCL is only a skin.
    [[nodiscard]] bool encloses(const Vec3& point) const;
    [[nodiscard]] bool is_made_from(const Mesh* mesh) const { return mesh != nullptr && mesh == mesh_.get(); }

private:
    struct Piece {
        std::shared_ptr<const fcl::CollisionGeometryd> geometry;
        Box bounds; ///< In the scene's frame. A block's are endless.
    };

    std::optional<BlockId> block_;
    Vec3 origin_; ///< Of a fixed solid.
    std::shared_ptr<const Mesh> mesh_;
    double height_;
    std::vector<Piece> pieces_;
};

} // namespace bridge3d::fcl_plugin
