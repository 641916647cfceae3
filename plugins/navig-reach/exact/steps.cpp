#include "routing.hpp"

#include <bridge3d/resting.hpp>

#include <array>
#include <cmath>

namespace bridge3d::exact {

namespace {

/// How far inside a region a stance is, up to a limit. Negative if it is outside.
double depth_in(const Terrain& terrain, RegionId region, const Stance& stance, double limit) {
    const Vec2 point = xy(stance.at);
    const Polygon& whole = terrain.area(region);
    const Box around = bounds(point).grown(std::max(limit, tolerance));
    const auto depth = [&](const Polygon& area) {
        double away = unlimited;
        for_each_edge(area, [&](const Segment& edge) {
            if (bounds(edge).overlaps(around)) {
                away = std::min(away, (nearest_point(edge, point) - point).norm());
            }
        });
        return away <= tolerance / 4 || contains(area, point) ? std::min(away, limit) : -1;
    };
    return whole.holes.size() <= 2 ? depth(whole) : depth(terrain.area_near(region, around));
}

/// The lesser of the depths of a step's ends, or any that is under `least`.
double room_at(const Terrain& terrain, const Passage& passage, const Motion& step, double limit, double least) {
    const double landing = depth_in(terrain, passage.to, step.to, limit);
    return landing < least ? landing : std::min(landing, depth_in(terrain, passage.from, step.from, limit));
}

/// Moves the ends that are on blocks towards the middles of their tops, as far as the stride allows.
EasedStep onto_mid_top(const Terrain& terrain, const Passage& passage, EasedStep step, double margin) {
    const World& world = terrain.world();
    const Motion plain = step.motion;
    const Vec2 across = left_of(xy(plain.to.at - plain.from.at)).normalized();
    const auto pull = [&](const Stance& end) {
        const Solid& solid = world.solid(end.on);
        const Vec2 whole = solid.centre - xy(end.at);
        return solid.kind == SolidKind::block && !is_sloped(solid)
                   ? Vec2(whole * std::min(1.0, least_width(solid.footprint.outline) / 2 / whole.norm()))
                   : Vec2(0, 0);
    };
    if (!world.block_of(plain.from.on) && !world.block_of(plain.to.on)) {
        return step;
    }
    const Vec2 pull_to = pull(plain.to);
    const Vec2 from = world.block_of(plain.from.on) ? pull(plain.from) : across * across.dot(pull_to);
    const Vec2 to = world.block_of(plain.to.on) ? pull_to : across * across.dot(from);
    for (const double share : {1.0, 0.7, 0.45, 0.25, 0.1, 0.0}) {
        const auto moved = [&](const Stance& end, const Vec2& by) {
            const Vec2 sideways = across * across.dot(by);
            return stance_at(world, end.on, xy(end.at) + sideways + share * (by - sideways));
        };
        const Motion motion{moved(plain.from, from), moved(plain.to, to), Via::step};
        if (xy(motion.to.at - motion.from.at).norm() > world.robot().max_gap - std::max(step.room, margin / 2)) {
            continue;
        }
        const double least = std::max(step.room - tolerance, 0.0);
        const double kept = room_at(terrain, passage, motion, margin, least);
        if (kept >= least && !check_motion(world, motion)) {
            return {motion, kept};
        }
    }
    return step;
}

/// The line along which a surface is best crossed: a slope's fall line, or the length of a plank that spans a gap.
std::optional<Vec2> axis_of(const World& world, SolidId surface) {
    const Solid& solid = world.solid(surface);
    if (is_sloped(solid)) {
        constexpr double gentlest_ramp = 1.0 / 25;
        const bool is_level =
            solid.gradient.norm() < gentlest_ramp || solid.top - solid.lowest_top <= world.robot().roughness;
        return is_level ? std::nullopt : std::optional<Vec2>(solid.gradient.normalized());
    }
    if (solid.kind != SolidKind::block) {
        return std::nullopt;
    }
    Vec2 longest = Vec2::Zero();
    for_each_edge(solid.footprint, [&](const Segment& edge) {
        longest = (edge.b - edge.a).norm() > longest.norm() ? Vec2(edge.b - edge.a) : longest;
    });
    const bool is_plank = longest.norm() > 1.5 * least_width(solid.footprint.outline) && !plane_under(world, solid) &&
                          storey_of(world, solid) == 1;
    return is_plank ? std::optional<Vec2>(longest.normalized()) : std::nullopt;
}

/// The band along the middle of a ramp or a plank, as a range of `across.dot(point)`. On a narrow one it is a line.
struct Lane {
    Vec2 across;
    double first;
    double last;
};

/// For a step between a ramp or a plank and level ground.
std::optional<Lane> lane_between(const World& world, SolidId from, SolidId to) {
    const std::optional<Vec2> leaving = axis_of(world, from);
    const std::optional<Vec2> entering = axis_of(world, to);
    if (leaving.has_value() == entering.has_value()) {
        return std::nullopt;
    }
    Lane lane{left_of(leaving ? *leaving : *entering), unlimited, -unlimited};
    for (const Vec2& corner : world.solid(leaving ? from : to).footprint.outline) {
        lane.first = std::min(lane.first, lane.across.dot(corner));
        lane.last = std::max(lane.last, lane.across.dot(corner));
    }
    const double middle = (lane.first + lane.last) / 2;
    lane.first = std::min(lane.first + (4 * world.robot().radius), middle);
    lane.last = std::max(lane.last - (4 * world.robot().radius), middle);
    return lane;
}

} // namespace

double misalignment(const World& world, const Motion& step, const Vec2& forwards) {
    const std::optional<Lane> lane = lane_between(world, step.from.on, step.to.on);
    if (!lane) {
        return 0;
    }
    const double side = lane->across.dot(xy(step.to.at));
    const double off_middle = std::abs(side - std::clamp(side, lane->first, lane->last));
    return std::abs(lane->across.dot(forwards)) + std::min(off_middle / (2 * body_radius(world.robot())), 0.5);
}

Vec2 heading_across(const Passage& passage) {
    const Vec2 span = xy(passage.land - passage.leave);
    return (span.norm() > 10 * tolerance ? span : left_of(passage.edge.b - passage.edge.a)).normalized();
}

Vec2 best_slide(const World& world, const Passage& passage, const Vec2& from, const Vec2& to, double margin) {
    const Segment& edge = passage.edge;
    const double length = (edge.b - edge.a).norm();
    if (length <= tolerance) {
        return Vec2::Zero();
    }
    const Vec2 along = (edge.b - edge.a) / length;
    const Vec2 crossing = (xy(passage.leave) + xy(passage.land)) / 2;
    const double depth_from = std::abs(cross(along, from - edge.a));
    const double depth_to = std::abs(cross(along, to - edge.a));
    const Vec2 direct = from + (to - from) * (depth_from + depth_to > 0 ? depth_from / (depth_from + depth_to) : 0);
    const std::optional<Lane> lane = lane_between(world, passage.from.surface, passage.to.surface);
    if (margin > 0 && lane && std::abs(lane->across.dot(along)) > 0.7) {
        const double wanted = lane->across.dot(axis_of(world, passage.from.surface) ? from : direct);
        return along * (std::clamp(wanted, lane->first, lane->last) - lane->across.dot(crossing)) /
               lane->across.dot(along);
    }
    const bool is_narrow = margin > 0 && length < std::max(3 * world.robot().radius, 4 * margin);
    const double inset = is_narrow ? length / 2 : 2 * margin;
    return along * (std::clamp(along.dot(direct - edge.a), inset, length - inset) - along.dot(crossing - edge.a));
}

Stance lined_up(const Terrain& terrain, RegionId region, const Stance& end, const Stance& other, double longest,
                double margin) {
    const World& world = terrain.world();
    const Solid& floor = world.solid(end.on);
    if (margin > 0 && floor.kind == SolidKind::plane && axis_of(world, other.on)) {
        for (const double share : {1.0, 0.5}) {
            const double length = std::min(share * world.robot().radius, longest);
            const Stance lined = stance_at(floor, xy(end.at) + xy(end.at - other.at).normalized() * length);
            if (depth_in(terrain, region, lined, margin) >= margin &&
                is_clear(terrain, region, xy(end.at), xy(lined.at))) {
                return lined;
            }
        }
    }
    return end;
}

EasedStep eased_step(const Terrain& terrain, const Passage& passage, const Vec2& slide, double margin) {
    const World& world = terrain.world();
    Vec2 forwards = heading_across(passage);
    const double span = xy(passage.land - passage.leave).norm();
    if (span <= 10 * tolerance) {
        // The surfaces meet, so the step goes square across the edge, away from the region that it leaves.
        const Stance behind = stance_at(world, passage.from.surface, xy(passage.leave) - axis_radius * forwards);
        forwards *= terrain.region_at(behind) == passage.from ? 1 : -1;
    }
    const double room = std::clamp((world.robot().max_gap - span) / 3, 0.0, margin);
    constexpr std::array<std::array<double, 2>, 7> shares{
        {{1, 1}, {0.5, 1}, {0, 1}, {1, 0.3}, {0, 0.3}, {0, 0.05}, {1, 0}}};
    EasedStep best{{{passage.leave, passage.from.surface}, {passage.land, passage.to.surface}, Via::step}, -1};
    for (const auto& [of_slide, of_room] : shares) {
        if (best.room >= 0.9 * of_room * room) {
            break;
        }
        const Vec2 back = of_room * room * forwards;
        const Motion step{stance_at(world, passage.from.surface, xy(passage.leave) + of_slide * slide - back),
                          stance_at(world, passage.to.surface, xy(passage.land) + of_slide * slide + back), Via::step};
        const double kept = room_at(terrain, passage, step, margin, std::max(best.room, 0.0));
        if (kept > best.room && kept >= 0 && !check_motion(world, step)) {
            best = {step, kept};
        }
    }
    best.room = std::max(best.room, 0.0);
    return margin > 0 ? onto_mid_top(terrain, passage, best, margin) : best;
}

} // namespace bridge3d::exact
