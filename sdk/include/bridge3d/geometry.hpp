#pragma once

#include <bridge3d/version.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <limits>
#include <vector>

namespace bridge3d {

// The only Eigen types in the SDK: their layout is the same under every vector instruction set.
using Vec2 = Eigen::Vector2d;
using Vec3 = Eigen::Vector3d;

/// What every comparison of lengths allows.
inline constexpr double tolerance = 1e-6;
inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// A closed outline. The first point is not repeated at the end.
using Ring = std::vector<Vec2>;

/// The inside is on the left of every edge: `outline` runs counter-clockwise, `holes` clockwise.
struct Polygon {
    Ring outline;
    std::vector<Ring> holes;
};

struct Segment {
    Vec2 a;
    Vec2 b;
};

/// An axis-aligned rectangle, empty until it includes a point.
struct Box {
    double min_x = unlimited;
    double min_y = unlimited;
    double max_x = -unlimited;
    double max_y = -unlimited;

    void include(const Vec2& point) {
        min_x = std::min(min_x, point.x());
        min_y = std::min(min_y, point.y());
        max_x = std::max(max_x, point.x());
        max_y = std::max(max_y, point.y());
    }
    [[nodiscard]] Box grown(double by) const { return {min_x - by, min_y - by, max_x + by, max_y + by}; }
    [[nodiscard]] bool overlaps(const Box& other) const {
        return min_x <= other.max_x && other.min_x <= max_x && min_y <= other.max_y && other.min_y <= max_y;
    }
    [[nodiscard]] bool contains(const Vec2& point) const {
        return min_x <= point.x() && point.x() <= max_x && min_y <= point.y() && point.y() <= max_y;
    }
};

[[nodiscard]] inline Vec2 xy(const Vec3& point) { return {point.x(), point.y()}; }
[[nodiscard]] inline Vec3 with_z(const Vec2& point, double z) { return {point.x(), point.y(), z}; }
[[nodiscard]] inline double cross(const Vec2& a, const Vec2& b) { return (a.x() * b.y()) - (a.y() * b.x()); }
/// `direction` turned a quarter turn counter-clockwise.
[[nodiscard]] inline Vec2 left_of(const Vec2& direction) { return {-direction.y(), direction.x()}; }

[[nodiscard]] inline Box bounds(const Vec2& point) { return {point.x(), point.y(), point.x(), point.y()}; }
[[nodiscard, gnu::always_inline]] inline Box bounds(const Segment& segment) {
    return {std::min(segment.a.x(), segment.b.x()), std::min(segment.a.y(), segment.b.y()),
            std::max(segment.a.x(), segment.b.x()), std::max(segment.a.y(), segment.b.y())};
}
[[nodiscard]] BRIDGE3D_API Box bounds(const Ring& ring);

/// Calls `visit(Segment)` for each edge.
template <class Visit> void for_each_edge(const Ring& ring, const Visit& visit) {
    const Vec2* const first = ring.data();
    const Vec2* const end = first + ring.size();
    for (const Vec2* corner = first; corner != end; ++corner) {
        visit(Segment{*corner, *(corner + 1 == end ? first : corner + 1)});
    }
}
template <class Visit> void for_each_edge(const Polygon& polygon, const Visit& visit) {
    // With one call in place of two, the compiler inlines `visit`.
    auto hole = polygon.holes.begin();
    for (const Ring* ring = &polygon.outline; ring != nullptr;
         ring = hole == polygon.holes.end() ? nullptr : &*hole++) {
        for_each_edge(*ring, visit);
    }
}

[[nodiscard]] BRIDGE3D_API Ring rectangle(const Box& box);
/// A rectangle centred on the origin, `length` along x.
[[nodiscard]] BRIDGE3D_API Ring rectangle(double length, double width);
[[nodiscard]] BRIDGE3D_API Vec2 rotated(const Vec2& point, double yaw);
/// Turned by `yaw` about the origin, then shifted.
[[nodiscard]] BRIDGE3D_API Ring transformed(const Ring& ring, const Vec2& shift, double yaw);
/// The same shape, wound as `Polygon` asks, without repeated or collinear points.
[[nodiscard]] BRIDGE3D_API Polygon normalized(Polygon polygon);
[[nodiscard]] BRIDGE3D_API Ring convex_hull(std::vector<Vec2> points);
/// The part of a ring where `normal.dot(point - origin) >= 0`. Separate parts stay joined along the cut.
[[nodiscard]] BRIDGE3D_API Ring clipped(const Ring& ring, const Vec2& origin, const Vec2& normal);

/// Positive for a counter-clockwise ring.
[[nodiscard]] BRIDGE3D_API double signed_area(const Ring& ring);
[[nodiscard]] BRIDGE3D_API double area(const Polygon& polygon);
[[nodiscard]] BRIDGE3D_API Vec2 centroid(const Ring& ring);
/// The greatest distance between two of its points.
[[nodiscard]] BRIDGE3D_API double diameter(const Ring& ring);
/// The narrowest slot that the ring fits in.
[[nodiscard]] BRIDGE3D_API double least_width(const Ring& ring);
/// A point well inside.
[[nodiscard]] BRIDGE3D_API Vec2 interior_point(const Polygon& polygon);

/// On the boundary itself the answer may be either; `distance` is the test that allows a tolerance.
[[nodiscard]] BRIDGE3D_API bool contains(const Ring& ring, const Vec2& point);
[[nodiscard]] BRIDGE3D_API bool contains(const Polygon& polygon, const Vec2& point);
/// Whether the segment never strays further than `slack` from the polygon.
[[nodiscard]] BRIDGE3D_API bool covers(const Polygon& polygon, const Segment& segment, double slack);
/// Whether the segment goes deeper than `depth` into the polygon.
[[nodiscard]] BRIDGE3D_API bool enters(const Polygon& polygon, const Segment& segment, double depth);

[[nodiscard]] BRIDGE3D_API Vec2 nearest_point(const Segment& segment, const Vec2& to);
[[nodiscard]] BRIDGE3D_API Vec2 nearest_boundary_point(const Polygon& polygon, const Vec2& to);
/// The shortest segment from `from` to `to`.
[[nodiscard]] BRIDGE3D_API Segment shortest_link(const Segment& from, const Segment& to);
[[nodiscard]] BRIDGE3D_API Segment shortest_link(const Polygon& from, const Polygon& to);

// A polygon counts with its inside: the distance to what overlaps it is 0.
[[nodiscard]] BRIDGE3D_API double distance(const Box& a, const Box& b);
[[nodiscard]] BRIDGE3D_API double distance(const Polygon& polygon, const Vec2& point);
[[nodiscard]] BRIDGE3D_API double distance(const Polygon& polygon, const Segment& segment);
[[nodiscard]] BRIDGE3D_API double distance(const Polygon& a, const Polygon& b);

} // namespace bridge3d
