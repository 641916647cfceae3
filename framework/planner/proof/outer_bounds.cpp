#include "planner/proof/outer_bounds.hpp"

#include <bridge3d/booleans.hpp>
#include <bridge3d/resting.hpp>

namespace bridge3d::planner::proof {
namespace {

/// The hull of all sums of a point of each.
Ring summed(const Ring& one, const Ring& other) {
    Ring sums;
    for (const Vec2& point : one) {
        const Ring shifted = transformed(other, point, 0);
        sums.insert(sums.end(), shifted.begin(), shifted.end());
    }
    return convex_hull(std::move(sums));
}

/// Holds every push that meets a side with this inward direction, of a length between two.
Ring sector(const Vec2& direction, double shortest, double longest) {
    constexpr double slant = 15.01 * std::numbers::pi / 180;
    Ring corners;
    for (const double turn : {-slant, slant}) {
        corners.emplace_back(rotated(direction, turn) * shortest);
        corners.emplace_back(rotated(direction, turn) * (longest / std::cos(slant)));
    }
    return corners;
}

} // namespace

bool come_within(const std::vector<Polygon>& these, const std::vector<Polygon>& those, double gap) {
    return std::ranges::any_of(these, [&](const Polygon& one) {
        return std::ranges::any_of(those,
                                   [&](const Polygon& other) { return distance_within(one, other, gap) <= gap; });
    });
}

OuterBounds::OuterBounds(const World& world, std::vector<bool> movable, bool sees_walls)
    : world_(world), robot_(world.robot()), movable_(std::move(movable)), sees_walls_(sees_walls) {
    clearance_ = std::max(robot_.ground_clearance, world.robot().roughness);
    for (std::size_t index = 0; index < world.solid_count(); ++index) {
        clearance_ = std::max(clearance_, clearance_against(world, world.solid(SolidId(index)), 0));
    }
}

bool OuterBounds::stays(const Solid& solid) const {
    const std::optional<BlockId> block = world_.block_of(solid.id);
    return !block || !movable_[block->index()];
}

std::vector<Polygon> OuterBounds::walls(const Box& box, double low, double high, bool crossing) const {
    if (!sees_walls_) {
        return {};
    }
    std::vector<Polygon> found;
    const double over = crossing ? step_over_height(world_) : 0;
    for (const Solid* solid : world_.near(box.grown(body_radius(robot_)))) {
        if (!stays(*solid) || solid->bottom >= low + robot_.height - allowance ||
            solid->top <= high + over + allowance ||
            (crossing && (solid->kind == SolidKind::ramp || is_sloped(*solid)))) {
            continue;
        }
        const Polygon above_clearance = footprint_above(*solid, high + clearance_ + allowance);
        const bool is_high = !above_clearance.outline.empty();
        const double radius = is_high ? body_radius(robot_) : axis_radius;
        for (Polygon& wall : offset(is_high ? above_clearance : footprint_above(*solid, high + over + allowance),
                                    (radius - allowance) / (1 + offset_excess))) {
            found.push_back(std::move(wall));
        }
    }
    return found;
}

std::vector<Extent> OuterBounds::standing_room(const Polygon& footprint, double low, double high) const {
    std::vector<Extent> found;
    for (Polygon& part : subtract(footprint, walls(bounds(footprint.outline), low, high, false))) {
        const Box box = bounds(part.outline);
        found.push_back({std::move(part), box, low, high});
    }
    return found;
}

/// A step lies within the hull of its two areas, and within one of the cells into which the walls cut that hull.
bool OuterBounds::might_step(const Extent& from, const Extent& to) const {
    const double gap = robot_.max_gap + allowance;
    if (to.low - from.high > robot_.max_step + allowance || from.low - to.high > robot_.max_drop + allowance ||
        distance(from.bounds, to.bounds) > gap) {
        return false;
    }
    if (const double apart = distance_within(from.area, to.area, gap); apart == 0 || apart > gap || !sees_walls_) {
        return apart <= gap;
    }
    const Segment link = shortest_link(from.area, to.area);
    const auto walls_in = [&](const Box& box) {
        return walls(box, std::max(from.low, to.low), std::max(from.high, to.high), true);
    };
    const std::vector<Polygon> nearest = walls_in(bounds(link));
    if (std::ranges::none_of(nearest, [&](const Polygon& wall) { return distance(wall, link) <= 0; })) {
        return true;
    }
    Ring corners = from.area.outline;
    corners.insert(corners.end(), to.area.outline.begin(), to.area.outline.end());
    const Box zone = common_part(from.bounds.grown(gap), to.bounds.grown(gap));
    const std::vector<Polygon> barriers = walls_in(zone);
    for (const Polygon& room : intersect({convex_hull(corners), {}}, {{rectangle(zone), {}}})) {
        for (const Polygon& cell : subtract(room, barriers)) {
            if (come_within(intersect(cell, {from.area}), intersect(cell, {to.area}), gap)) {
                return true;
            }
        }
    }
    return false;
}

/// A pushed block never turns. Its centroid stays within the cone of the sides that the robot can ever get behind.
std::vector<Polygon> OuterBounds::ground_for_pushed(BlockId block, const std::vector<Polygon>& floors) const {
    const Solid& solid = block_solid(world_, block);
    const BlockShape shape(world_.shape(block));
    const double inner = (shape.inner_radius - allowance) / (1 + offset_excess);
    if (!sees_walls_ || inner <= allowance || !is_convex(solid.footprint) || floors.size() != 1) {
        return floors;
    }
    const Polygon& floor = floors.front();
    std::vector<Polygon> cuts;
    for (const Solid* other : world_.near(bounds(floor.outline))) {
        if (stays(*other) && other->lowest_top > solid.bottom + allowance && other->bottom < solid.top - allowance) {
            std::ranges::move(offset(other->footprint, inner), std::back_inserter(cuts));
        }
    }
    std::vector<Polygon> room;
    for (const Polygon& inside : offset(floor, -inner)) {
        std::ranges::move(subtract(inside, cuts), std::back_inserter(room));
    }
    const std::vector<Extent> stances = standing_room(floor, solid.bottom, solid.bottom);
    const double nearest =
        shape.inner_radius + (solid.lowest_top > solid.bottom + clearance_ + allowance ? body_radius(robot_) : 0);
    const double furthest = shape.outer_radius + (2 * body_radius(robot_)) + axis_radius;
    const double across = diameter(rectangle(bounds(floor.outline)));
    Ring positions{solid.centre};
    Ring cone{Vec2::Zero()};
    std::vector<bool> is_open(solid.footprint.outline.size());
    for (bool grew = true; std::exchange(grew, false);) {
        for (std::size_t side = 0; side < is_open.size(); ++side) {
            const Ring& outline = solid.footprint.outline;
            const Vec2 inwards = left_of(outline[(side + 1) % outline.size()] - outline[side]).normalized();
            const Polygon behind{summed(positions, sector(-inwards, nearest, furthest)), {}};
            if (!is_open[side] && std::ranges::any_of(stances, [&](const Extent& extent) {
                    return distance(extent.area, behind) <= (2 * axis_radius) + allowance;
                })) {
                is_open[side] = grew = true;
                // Long enough for the sum of two sectors that nearly oppose each other to cover the plane.
                cone = summed(cone, sector(inwards, 0, 8 * across));
            }
        }
        const Ring reachable = summed(transformed(cone, solid.centre, 0), rectangle(allowance, allowance));
        for (const Polygon& part : grew ? intersect({reachable, {}}, room) : std::vector<Polygon>()) {
            if (distance(part, solid.centre) <= 2 * allowance) {
                positions.insert(positions.end(), part.outline.begin(), part.outline.end());
            }
        }
        positions = convex_hull(std::move(positions));
    }
    const Ring covered = summed(positions, transformed(solid.footprint.outline, -solid.centre, 0));
    return intersect(floor, offset({normalized({covered, {}})}, 10 * allowance));
}

} // namespace bridge3d::planner::proof
