#include "body.hpp"

#include <cmath>
#include <numbers>

namespace bridge3d::fcl_plugin {
namespace {

/// A convex outline of few corners around the points.
Ring outline_around(const std::vector<Vec2>& points) {
    constexpr std::size_t most_corners = 24;
    Ring hull = convex_hull(points);
    if (hull.size() <= most_corners) {
        return hull;
    }
    Ring outline = rectangle(bounds(hull));
    for (std::size_t side = 0; side < most_corners; ++side) {
        const Vec2 inward = rotated(Vec2::UnitX(), 2 * std::numbers::pi * static_cast<double>(side) / most_corners);
        const auto outermost =
            std::ranges::min_element(hull, [&](const Vec2& a, const Vec2& b) { return inward.dot(a - b) < 0; });
        outline = clipped(outline, *outermost, inward);
    }
    return convex_hull(outline);
}

/// The ends of the pieces of the edges that lie between two heights.
std::vector<Vec2> ends_between(const std::vector<Edge>& edges, double bottom, double top) {
    std::vector<Vec2> points;
    for (const auto& [a, b] : edges) {
        if (std::max(a.z(), b.z()) < bottom || std::min(a.z(), b.z()) > top) {
            continue;
        }
        for (const Vec3& end : {a, b}) {
            const double z = std::clamp(end.z(), bottom, top);
            points.push_back(z == end.z() ? xy(end) : xy(a + (b - a) * ((z - a.z()) / (b.z() - a.z()))));
        }
    }
    return points;
}

/// The turn that lays an outline along x with its least width in y. None if it lies so already.
double lengthwise_turn(const Ring& outline) {
    const Ring hull = convex_hull(outline);
    const auto width_after = [&](double turn) {
        const Box box = bounds(transformed(hull, Vec2::Zero(), turn));
        return box.max_y - box.min_y;
    };
    double best = 0;
    double least = width_after(0);
    for_each_edge(hull, [&](const Segment& edge) {
        const double turn = -std::atan2(edge.b.y() - edge.a.y(), edge.b.x() - edge.a.x());
        if (const double width = width_after(turn); width < least - tolerance) {
            least = width;
            best = turn;
        }
    });
    return best;
}

} // namespace

double Part::extent() const {
    double furthest = 0;
    for (const Vec2& corner : outline) {
        furthest = std::max(furthest, corner.norm());
    }
    return furthest + radius;
}

Body::Body(std::vector<Part> pieces) : parts(std::move(pieces)) {
    for (const Part& part : parts) {
        turning.push_back(
            part.is_centred()
                ? part
                : Part{Form::cylinder, {Vec2::Zero()}, part.extent(), part.bottom, part.top, part.purpose});
        radius = std::max(radius, part.extent());
        is_round = is_round && part.is_centred();
    }
}

Part padded(Part part, double by) {
    if (by == 0 || part.purpose == Purpose::axis) {
        return part;
    }
    if (part.form != Form::prism) {
        part.radius += by;
        part.bottom -= part.form == Form::sphere ? by : 0;
        part.top += part.form == Form::sphere ? by : 0;
        return part;
    }
    constexpr int sides = 16;
    std::vector<Vec2> points;
    for (int side = 0; side < sides; ++side) {
        const Vec2 out =
            rotated({by / std::cos(std::numbers::pi / sides), 0}, std::numbers::pi * ((2 * side) + 1) / sides);
        std::ranges::transform(part.outline, std::back_inserter(points),
                               [&](const Vec2& corner) { return Vec2(corner + out); });
    }
    part.outline = outline_around(points);
    return part;
}

Part axis_part(double height) { return {Form::cylinder, {Vec2::Zero()}, axis_radius, 0, height, Purpose::axis}; }

std::vector<Part> scene_parts(const Robot& robot) {
    std::vector<Part> parts;
    if (robot.radius > axis_radius && robot.ground_clearance < robot.height) {
        parts.push_back({Form::cylinder, {Vec2::Zero()}, robot.radius, robot.ground_clearance, robot.height});
    }
    parts.push_back(axis_part(robot.height));
    return parts;
}

Part load_part(const Block& block, const Vec3& at, bool lengthwise) {
    const double turn = lengthwise ? lengthwise_turn(block.outline) : 0;
    const Ring placed = transformed(block.outline, xy(at) - rotated(centroid(block.outline), turn), turn);
    return {Form::prism, outline_around(placed), 0, at.z(), at.z() + block.height, Purpose::load};
}

std::vector<Part> layered_parts(const std::vector<Edge>& edges, int layers) {
    double lowest = unlimited;
    double highest = -unlimited;
    for (const auto& [a, b] : edges) {
        lowest = std::min({lowest, a.z(), b.z()});
        highest = std::max({highest, a.z(), b.z()});
    }
    const double thickness = std::max(highest - lowest, axis_radius) / layers;
    std::vector<Part> parts;
    for (int layer = 0; layer < layers; ++layer) {
        const double bottom = lowest + (layer * thickness);
        const double top = lowest + ((layer + 1) * thickness);
        Ring outline = outline_around(ends_between(edges, bottom, top));
        if (!parts.empty() && parts.back().top == bottom && parts.back().outline == outline) {
            parts.back().top = top;
        } else if (!outline.empty()) {
            parts.push_back({Form::prism, std::move(outline), 0, bottom, top});
        }
    }
    return parts;
}

} // namespace bridge3d::fcl_plugin
