#include "planner/moves/pushes.hpp"

#include "planner/moves/sliding.hpp"

#include <bridge3d/cutoff.hpp>
#include <bridge3d/resting.hpp>
#include <bridge3d/rules.hpp>

#include <map>
#include <numeric>

namespace bridge3d::planner {
namespace {

constexpr double slant = 14.5 * std::numbers::pi / 180;

/// How far a ray goes before it crosses an edge from the edge's left.
double ray_to(const Vec2& origin, const Vec2& direction, const Segment& edge) {
    const Vec2 along = edge.b - edge.a;
    const double closing = cross(direction, along);
    if (closing <= 1e-9 * along.norm()) {
        return unlimited;
    }
    const double length = cross(edge.a - origin, along) / closing;
    const double share = cross(edge.a - origin, direction) / closing;
    return share >= 0 && share <= 1 && length >= -10 * tolerance ? std::max(length, 0.0) : unlimited;
}

/// The edges that stop a block on its plane and those that are flush with it.
std::vector<Segment> limits_of(const World& without, const Solid& block, SolidId plane) {
    const FlushPlanes& floor = flush_planes(without, plane);
    std::vector<Segment> edges = walls_near(without, floor.bounds, block.bottom, block.top);
    for (const Polygon& part : floor.area) {
        for_each_edge(part, [&](const Segment& edge) { edges.push_back(edge); });
    }
    return edges;
}

double free_run(const Solid& block, const Vec2& direction, const std::vector<Segment>& edges) {
    // A hair smaller, so that it slides along what it touches.
    Ring outline = block.footprint.outline;
    for (Vec2& corner : outline) {
        corner -= (corner - block.centre).normalized() * tolerance;
    }
    double length = unlimited;
    const double radius = diameter(outline);
    for (const Segment& edge : edges) {
        const auto [left, right] =
            std::minmax({cross(direction, edge.a - block.centre), cross(direction, edge.b - block.centre)});
        if (left > radius || right < -radius) {
            continue;
        }
        Cutoff::count(outline.size());
        for_each_edge(outline, [&](const Segment& side) {
            length = std::min({length, ray_to(side.a, direction, edge), ray_to(edge.a, -direction, {side.b, side.a})});
        });
    }
    return length - (2 * tolerance);
}

/// Behind the block, on the line through its centroid.
std::optional<Stance> stance_behind(const World& world, const Solid& block, SolidId plane, const Vec2& direction) {
    double depth = 0;
    for_each_edge(block.footprint, [&](const Segment& side) {
        const double length = ray_to(block.centre, -direction, side);
        depth = length < unlimited ? std::max(depth, length) : depth;
    });
    // Padding takes from both ends of the range that a push can be made from.
    const double radius = body_radius(world.robot());
    const double range = radius - (2 * world.robot().padding);
    for (const double share : {0.4, 0.05, 0.0, 0.9}) {
        Stance stance = stance_on_floor(world, plane, block.centre - direction * (depth + radius + (share * range)));
        if (!check_stance(world, stance)) {
            return stance;
        }
    }
    return std::nullopt;
}

/// Into each side, apart from those that a slanted push at a longer side stands in for.
std::vector<Vec2> square_directions(const Ring& outline) {
    std::vector<std::size_t> sides(outline.size());
    std::iota(sides.begin(), sides.end(), 0);
    const auto inwards = [&](std::size_t side) {
        return left_of(outline[(side + 1) % outline.size()] - outline[side]);
    };
    sort_by(sides, [&](std::size_t side) { return -inwards(side).norm(); });
    std::map<std::size_t, Vec2> kept;
    for (const std::size_t side : sides) {
        const Vec2 direction = inwards(side).normalized();
        if (std::ranges::none_of(kept, [&](const auto& old) { return old.second.dot(direction) > std::cos(slant); })) {
            kept.emplace(side, direction);
        }
    }
    std::vector<Vec2> directions;
    std::ranges::transform(kept, std::back_inserter(directions), [](const auto& entry) { return entry.second; });
    return directions;
}

/// How much of a length the robot can walk straight on, from plane to flush plane.
double free_walk(const Terrain& terrain, const Stance& from, const Vec2& direction, double length) {
    for (const Motion& walk : pushing_walks(terrain.world(), from, length * direction)) {
        // Asking the rules is far quicker than working out the floor's free space without the block.
        if (!check_motion(terrain.world(), walk)) {
            continue;
        }
        const std::optional<RegionId> region = terrain.region_at(walk.from);
        double run = region ? unlimited : 0;
        if (region) {
            for_each_edge(terrain.area(*region),
                          [&](const Segment& edge) { run = std::min(run, ray_to(xy(walk.from.at), direction, edge)); });
        }
        if (run < (walk.to.at - walk.from.at).norm() - tolerance) {
            return (walk.from.at - from.at).norm() + run;
        }
    }
    return length;
}

double last_stop(const Lane& lane, double margin) { return lane.length - std::min(margin, lane.length / 4); }

} // namespace

Stance stance_on_floor(const World& world, SolidId plane, const Vec2& point) {
    Stance stance = stance_at(world, plane, point);
    if (distance(world.solid(plane).footprint, point) > 0) {
        for (const SolidId under : world.surfaces_under(stance.at)) {
            stance.on = world.solid(under).kind == SolidKind::plane ? under : stance.on;
        }
    }
    return stance;
}

std::vector<Lane> lanes_of(const World& world, BlockId id, bool slanted) {
    const Solid& block = block_solid(world, id);
    const std::optional<SolidId> plane = plane_under(world, block);
    if (!plane) {
        return {};
    }
    std::vector<Lane> lanes;
    const Terrain without(world.without(id));
    const std::vector<Segment> edges = limits_of(without.world(), block, *plane);
    for (const Vec2& square : square_directions(block.footprint.outline)) {
        for (const double turn : slanted ? std::vector{0.0, slant, -slant, slant / 2, -slant / 2} : std::vector{0.0}) {
            const Vec2 direction = rotated(square, turn);
            const std::optional<Stance> from = stance_behind(world, block, *plane, direction);
            const double run = from ? free_run(block, direction, edges) : 0;
            const double length = run > 0 && run < unlimited ? free_walk(without, *from, direction, run) : 0;
            if (length > 100 * tolerance) {
                lanes.push_back({*from, direction, length, turn != 0});
            }
        }
    }
    return lanes;
}

std::vector<double> stops_along(const World& world, BlockId id, const Lane& lane, double margin) {
    const Solid& block = block_solid(world, id);
    const double last = last_stop(lane, margin);
    if (lane.slanted) {
        return {last};
    }
    double front = 0;
    double back = 0;
    for (const Vec2& corner : block.footprint.outline) {
        front = std::max(front, lane.direction.dot(corner - block.centre));
        back = std::min(back, lane.direction.dot(corner - block.centre));
    }
    // A corner to one side is abreast of the block from when its front comes to it until its back has passed it.
    struct Event {
        double at;
        bool passes;
    };
    std::vector<Event> events{{lane.length, false}};
    const double passage = passage_in(world);
    for (const Segment& edge : limits_of(world.without(id), block, lane.from.on)) {
        const double ahead = lane.direction.dot(edge.a - block.centre);
        events.push_back({ahead - front, false});
        events.push_back({ahead - back, true});
    }
    sort_by(events, [](const Event& event) { return event.at; });
    std::vector<double> stops{last};
    const auto add = [&](double stop) {
        if (stop > margin && stop < last &&
            std::ranges::none_of(stops, [&](double other) { return std::abs(other - stop) < (front - back) / 4; })) {
            stops.push_back(stop);
        }
    };
    for (std::size_t index = 1; index < events.size(); ++index) {
        if (events[index - 1].passes && !events[index].passes) {
            const double room = events[index].at - events[index - 1].at;
            add(events[index - 1].at + std::min(room / 2, passage + margin));
        }
    }
    // Against a wall, the robot can never get behind it again.
    add(last - passage - margin);
    add(last / 2);
    return stops;
}

std::optional<double> stop_for(const World& world, BlockId id, const Lane& lane, const std::vector<Anchor>& anchors,
                               double margin) {
    const double last = last_stop(lane, margin);
    const Solid& now = block_solid(world, id);
    const double size = diameter(now.footprint.outline);
    const Segment track{now.centre, now.centre + last * lane.direction};
    if (std::ranges::any_of(
            anchors, [&](const Anchor& anchor) { return distance(*anchor.area, track) > anchor.range + size; })) {
        return std::nullopt;
    }
    const int parts = std::clamp(static_cast<int>(3 * last / std::min(size, world.robot().max_gap + tolerance)), 1, 48);
    std::optional<double> best;
    double least = unlimited;
    for (int part = parts; part > 0; --part) {
        const double stop = last * part / parts;
        if (std::ranges::any_of(anchors, [&](const Anchor& anchor) {
                return distance(*anchor.area, Vec2(now.centre + stop * lane.direction)) > anchor.range + (0.6 * size);
            })) {
            continue;
        }
        Pose pose = world.pose(id);
        pose.at += with_z(stop * lane.direction, 0);
        if (const double off = misfit(world.posed(id, pose), anchors).value_or(unlimited); off < least - tolerance) {
            least = off;
            best = stop;
        }
        if (least < margin) {
            break;
        }
    }
    return best;
}

int pushes_towards(const World& world, BlockId id, const Polygon& target) {
    const Solid& block = block_solid(world, id);
    const double half_width = least_width(block.footprint.outline) / 2;
    const Segment direct{block.centre, nearest_boundary_point(target, block.centre)};
    const double away = (direct.b - direct.a).norm();
    const double leeway = world.robot().max_gap + half_width;
    if (away <= leeway) {
        return 1;
    }
    const bool is_ahead = std::ranges::any_of(square_directions(block.footprint.outline), [&](const Vec2& direction) {
        return distance(target, Segment{block.centre, block.centre + (2 * away * direction)}) <=
               leeway + (away * std::sin(slant));
    });
    const Segment run{direct.a, direct.b + ((direct.a - direct.b) * leeway / away)};
    const bool is_blocked = std::ranges::any_of(world.near(bounds(run).grown(half_width)), [&](const Solid* other) {
        return other != &block && other->top > block.bottom + tolerance && other->bottom < block.top &&
               distance(other->footprint, run) < 0.9 * half_width;
    });
    return 1 + (is_ahead ? 0 : 1) + (is_blocked ? 1 : 0);
}

std::optional<Move> push_along(const World& world, BlockId block, const Lane& lane, double length) {
    const Vec2 by = length * lane.direction;
    if (check_push(world, lane.from, block, by)) {
        return std::nullopt;
    }
    const std::vector<Motion> walks = pushing_walks(world, lane.from, by);
    Move move{block, lane.from, {world.pose(block), walks.back().to.on}, walks.back().to, true};
    move.to.pose.at += with_z(by, 0);
    const World open = world.without(block);
    const bool forbidden =
        std::ranges::any_of(walks, [&](const Motion& walk) { return check_motion(open, walk).has_value(); }) ||
        check_stance(world_after(world, move), move.drop);
    return forbidden ? std::nullopt : std::optional(move);
}

} // namespace bridge3d::planner
