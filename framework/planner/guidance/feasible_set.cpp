// The exact set of positions for one yaw, by Minkowski sums.
#include "planner/guidance/poses.hpp"

#include <bridge3d/booleans.hpp>

namespace bridge3d {
namespace {

/// Adds the positions near `zone` at which a convex shape about the position meets the polygon's boundary.
void add_swept_edges(const Polygon& polygon, const Ring& mirrored, const Box& zone, std::vector<Polygon>& into) {
    const Box size = bounds(mirrored);
    const double radius = std::max({size.max_x, size.max_y, -size.min_x, -size.min_y});
    for_each_edge(polygon, [&](const Segment& edge) {
        if (bounds(edge).grown(radius).overlaps(zone)) {
            std::vector<Vec2> points;
            points.reserve(2 * mirrored.size());
            for (const Vec2& corner : mirrored) {
                points.emplace_back(edge.a + corner);
                points.emplace_back(edge.b + corner);
            }
            into.push_back({convex_hull(std::move(points)), {}});
        }
    });
}

std::vector<Polygon> swept(const Polygon& polygon, const Ring& mirrored, const Box& zone) {
    std::vector<Polygon> pieces{polygon};
    add_swept_edges(polygon, mirrored, zone, pieces);
    return pieces;
}

void keep_within(std::vector<Polygon>& parts, const std::vector<Polygon>& allowed) {
    std::vector<Polygon> kept;
    for (const Polygon& part : parts) {
        for (Polygon& piece : intersect(part, allowed)) {
            kept.push_back(std::move(piece));
        }
    }
    parts = std::move(kept);
}

Polygon shifted(Polygon polygon, const Vec2& by) {
    polygon.outline = transformed(polygon.outline, by, 0);
    for (Ring& hole : polygon.holes) {
        hole = transformed(hole, by, 0);
    }
    return polygon;
}

/// A block mirrored in its centroid, as convex pieces, with a point inside it.
struct Mirror {
    std::vector<Ring> pieces;
    Vec2 inside = Vec2::Zero();
};

/// A concave block counts by its edges, which miss only what is small enough to lie wholly under it.
Mirror mirror_of(const World& world, const PoseWish& wish, double yaw, const Ring& hull) {
    const Ring& outline = world.scene().blocks[wish.block.index()].outline;
    if (outline.size() == hull.size() || outline.size() > 16) {
        return {{hull}};
    }
    const Ring turned = transformed(transformed(outline, -wish.shape->centre, 0), {0, 0}, yaw + std::numbers::pi);
    Mirror mirror{{}, interior_point({turned, {}})};
    for (const Polygon& core : offset({turned, {}}, -0.7 * tolerance)) {
        for_each_edge(core, [&](const Segment& edge) {
            if ((edge.b - edge.a).norm() > 10 * tolerance) {
                mirror.pieces.push_back({edge.a, edge.b});
            }
        });
    }
    return mirror;
}

/// A polygon inside the circle.
Ring within_radius(double radius) {
    Ring ring;
    constexpr int corners = 16;
    for (int i = 0; i < corners; ++i) {
        ring.push_back(rotated({radius, 0}, i * 2 * std::numbers::pi / corners));
    }
    return ring;
}

} // namespace

std::vector<Polygon> feasible_positions(const World& world, const PoseWish& wish, double yaw) {
    const Box zone = zone_of(world, wish);
    if (zone.min_x >= zone.max_x || zone.min_y >= zone.max_y) {
        return {};
    }
    const Solid& plane = world.solid(wish.plane);
    // A hair smaller, so that an exact fit leaves a sliver of positions.
    Ring mirrored = transformed(wish.shape->hull, {0, 0}, yaw);
    for (Vec2& corner : mirrored) {
        corner *= -(1 - (tolerance / wish.shape->outer_radius));
    }

    const Mirror mirror = mirror_of(world, wish, yaw, mirrored);
    std::vector<Polygon> cuts;
    const auto cut_edges = [&](const Polygon& polygon) {
        for (const Ring& piece : mirror.pieces) {
            add_swept_edges(polygon, piece, zone, cuts);
        }
    };
    const auto cut_out = [&](const Polygon& polygon) {
        cuts.push_back(shifted(polygon, mirror.inside));
        cut_edges(polygon);
    };
    cut_edges(plane.footprint);

    for (const Solid* solid : world.near(zone.grown(wish.shape->outer_radius))) {
        if (solid->id != world.solid_of(wish.block) && solid->top > plane.top + tolerance &&
            solid->bottom < plane.top + wish.shape->height - tolerance) {
            cut_out(footprint_above(*solid, plane.top));
        }
    }
    std::for_each(wish.avoid.begin(), wish.avoid.end(), cut_out);

    std::vector<Polygon> parts;
    for (const Polygon& part : intersect(shifted(plane.footprint, mirror.inside), {{rectangle(zone), {}}})) {
        for (Polygon& left : subtract(part, cuts)) {
            parts.push_back(std::move(left));
        }
    }
    if (!parts.empty() && !wish.anchors.empty()) {
        const Ring stride = offset({mirrored, {}}, world.robot().max_gap + tolerance).front().outline;
        for (const Polygon* anchor : wish.anchors) {
            keep_within(parts, swept(*anchor, stride, zone));
        }
    }
    for (const WithinReach& handler : wish.handlers) {
        if (!parts.empty()) {
            keep_within(parts, swept(*handler.area, within_radius(handler.range), zone));
        }
    }
    return parts;
}

} // namespace bridge3d
