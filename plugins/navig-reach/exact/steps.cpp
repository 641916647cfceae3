#include "legs.hpp"

#include <array>
#include <cmath>

namespace bridge3d::exact {

namespace {

/// How far inside a region a stance is, up to a limit. Negative if it is outside.
double depth_in(const Terrain& terrain, RegionId region, const Stance& stance, double limit) {
    const Vec2 point = xy(stance.at);
    const auto depth = [&](const Polygon& area) {
        const double away = (nearest_boundary_point(area, point) - point).norm();
        return contains(area, point) || away <= tolerance / 4 ? std::min(away, limit) : -1;
    };
    const Polygon& whole = terrain.area(region);
    return whole.holes.size() <= 2 ? depth(whole) : depth(terrain.area_near(region, bounds(point).grown(limit)));
}

} // namespace

Vec2 best_slide(const Passage& passage, const Vec2& from, const Vec2& to, double margin) {
    const Segment& edge = passage.edge;
    const double length = (edge.b - edge.a).norm();
    if (length <= 2 * margin || length <= tolerance) {
        return Vec2::Zero();
    }
    const Vec2 along = (edge.b - edge.a) / length;
    const double depth_from = std::abs(cross(along, from - edge.a));
    const double depth_to = std::abs(cross(along, to - edge.a));
    const double share = depth_from + depth_to > 0 ? depth_from / (depth_from + depth_to) : 0;
    const double best = std::clamp(along.dot(from + share * (to - from) - edge.a), margin, length - margin);
    return along * (best - along.dot(((xy(passage.leave) + xy(passage.land)) / 2) - edge.a));
}

EasedStep eased_step(const Terrain& terrain, const Passage& passage, const Vec2& slide, double margin) {
    const World& world = terrain.world();
    Vec2 forwards = xy(passage.land) - xy(passage.leave);
    const double span = forwards.norm();
    if (span <= 10 * tolerance) {
        // The surfaces meet, so the step goes square across the edge, away from the region that it leaves.
        forwards = left_of(passage.edge.b - passage.edge.a).normalized();
        const Stance behind = stance_at(world, passage.from.surface, xy(passage.leave) - axis_radius * forwards);
        forwards *= terrain.region_at(behind) == passage.from ? 1 : -1;
    }
    forwards.normalize();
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
        const double kept = std::min(depth_in(terrain, passage.from, step.from, margin),
                                     depth_in(terrain, passage.to, step.to, margin));
        if (kept > best.room && kept >= 0 && !check_motion(world, step)) {
            best = {step, kept};
        }
    }
    best.room = std::max(best.room, 0.0);
    return best;
}

} // namespace bridge3d::exact
