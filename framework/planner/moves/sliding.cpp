#include "planner/moves/sliding.hpp"

namespace bridge3d::planner {
namespace {

double x_at(const Segment& edge, double y) {
    return edge.a.x() + ((edge.b.x() - edge.a.x()) * (y - edge.a.y()) / (edge.b.y() - edge.a.y()));
}

/// The shifts along the x axis at which a convex outline overlaps an edge, whose part between two values of y counts.
/// They first touch at a corner of one of the two.
Stretch shifts_onto(const Ring& hull, const Segment& edge, double low, double high) {
    const bool is_parallel = std::abs(edge.b.y() - edge.a.y()) < tolerance;
    const std::array ends{Vec2(is_parallel ? edge.a.x() : x_at(edge, low), low),
                          Vec2(is_parallel ? edge.b.x() : x_at(edge, high), high)};
    Stretch shifts{unlimited, -unlimited};
    const auto include = [&](double shift) { shifts = {std::min(shifts.first, shift), std::max(shifts.last, shift)}; };
    for_each_edge(hull, [&](const Segment& side) {
        for (const Vec2& end : ends) {
            if ((side.a.y() < end.y()) != (side.b.y() < end.y())) {
                include(end.x() - x_at(side, end.y()));
            }
        }
        if (!is_parallel && low < side.a.y() && side.a.y() < high) {
            include(x_at(edge, side.a.y()) - side.a.x());
        }
    });
    return {shifts.first + (tolerance / 2), shifts.last - (tolerance / 2)};
}

} // namespace

std::vector<Segment> walls_near(const World& world, const Box& box, double base, double top) {
    std::vector<Segment> walls;
    const double roughness = world.robot().can_span ? world.robot().roughness : 0;
    for (const Solid* solid : world.near(box)) {
        if (solid->top > base + roughness + tolerance && solid->bottom < top - tolerance) {
            for_each_edge(footprint_above(*solid, base), [&](const Segment& edge) {
                if (bounds(edge).overlaps(box) && (edge.b - edge.a).norm() > tolerance) {
                    walls.push_back({edge.b, edge.a});
                }
            });
        }
    }
    return walls;
}

std::vector<Stretch> free_stretches(Stretch whole, const Ring& hull, const std::vector<Segment>& edges) {
    const Box box = bounds(hull);
    std::vector<Stretch> blocked{{whole.last, unlimited}};
    for (const Segment& edge : edges) {
        const double low = std::max(std::min(edge.a.y(), edge.b.y()), box.min_y + tolerance);
        const double high = std::min(std::max(edge.a.y(), edge.b.y()), box.max_y - tolerance);
        if (low <= high) {
            blocked.push_back(shifts_onto(hull, edge, low, high));
        }
    }
    std::ranges::sort(blocked, {}, &Stretch::first);
    std::vector<Stretch> free;
    for (const Stretch& next : blocked) {
        if (whole.first <= std::min(next.first, whole.last)) {
            free.push_back({whole.first, next.first});
        }
        whole.first = std::max(whole.first, next.last);
    }
    return free;
}

} // namespace bridge3d::planner
