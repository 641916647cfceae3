#include "planner/moves/measures.hpp"

namespace bridge3d::planner {

BlockShape::BlockShape(const Block& block, bool is_wedge)
    : centre(centroid(block.outline)), hull(convex_hull(transformed(block.outline, -centre, 0))), height(block.height),
      area(signed_area(block.outline)), width(least_width(hull)), length(diameter(hull)),
      inner_radius(contains(block.outline, centre) ? unlimited : 0), outer_radius(0) {
    for_each_edge(block.outline, [&](const Segment& edge) {
        inner_radius = std::min(inner_radius, (nearest_point(edge, centre) - centre).norm());
        outer_radius = std::max(outer_radius, (edge.a - centre).norm());
    });
    const Ring outline = transformed(block.outline, -centre, 0);
    const auto is_symmetry = [&](const Vec2& from, const Vec2& to) {
        return std::ranges::all_of(outline, [&](const Vec2& corner) {
            const Vec2 turned = from.dot(to) * corner + cross(from, to) * left_of(corner);
            return std::ranges::any_of(outline, [&](const Vec2& other) { return (other - turned).norm() < tolerance; });
        });
    };
    // For a traced outline, the search for a symmetry would take longer than trying like sides twice.
    const bool may_be_symmetric = !is_wedge && outline.size() <= 64;
    std::vector<Segment> edges;
    edges.reserve(hull.size());
    for_each_edge(hull, [&](const Segment& edge) { edges.push_back(edge); });
    sort_by(edges, [](const Segment& edge) { return std::round(cross(edge.a, (edge.b - edge.a).normalized()) * 1e5); });
    for (const Segment& edge : edges) {
        const Vec2 outwards = -left_of(edge.b - edge.a).normalized();
        if (!may_be_symmetric ||
            std::ranges::none_of(sides, [&](const Vec2& side) { return is_symmetry(side, outwards); })) {
            sides.push_back(outwards);
        }
    }
}

Pose BlockShape::pose_at(const Vec2& centroid, double z, double yaw, UpAxis up) const {
    return {with_z(centroid - rotated(centre, yaw), z), yaw, up};
}

double extent_of(const Ring& outline, const Vec2& direction) {
    double furthest = 0;
    for (const Vec2& corner : outline) {
        furthest = std::max(furthest, corner.dot(direction));
    }
    return furthest;
}

bool BlockShape::at_least_as_large_as(const BlockShape& other) const {
    return width >= other.width - tolerance && length >= other.length - tolerance && area >= other.area - tolerance;
}

} // namespace bridge3d::planner
