#include "planner/guidance/measures.hpp"

namespace bridge3d {

BlockShape::BlockShape(const Block& block)
    : centre(centroid(block.outline)), hull(convex_hull(transformed(block.outline, -centre, 0))), height(block.height),
      area(signed_area(block.outline)), width(least_width(hull)), length(diameter(hull)),
      inner_radius(contains(block.outline, centre) ? unlimited : 0), outer_radius(0) {
    for_each_edge(block.outline, [&](const Segment& edge) {
        inner_radius = std::min(inner_radius, (nearest_point(edge, centre) - centre).norm());
        outer_radius = std::max(outer_radius, (edge.a - centre).norm());
    });
}

Pose BlockShape::pose_at(const Vec2& centroid, double z, double yaw) const {
    return {with_z(centroid - rotated(centre, yaw), z), yaw};
}

double BlockShape::extent(double yaw, const Vec2& direction) const {
    const Vec2 local = rotated(direction, -yaw);
    double furthest = 0;
    for (const Vec2& corner : hull) {
        furthest = std::max(furthest, corner.dot(local));
    }
    return furthest;
}

bool BlockShape::at_least_as_large_as(const BlockShape& other) const {
    return width >= other.width - tolerance && length >= other.length - tolerance && area >= other.area - tolerance;
}

} // namespace bridge3d
