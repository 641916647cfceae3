#include "ground.hpp"

#include <bridge3d/resting.hpp>
#include <bridge3d/toolkit.hpp>

#include <cmath>
#include <numbers>

namespace bridge3d::legs {
namespace {

/// The least shift that puts a point `room` inside a polygon, or as far outside it. Empty if it needs none.
std::optional<Vec2> shift_clear(const Polygon& polygon, const Vec2& point, double room, bool inside) {
    const Vec2 edge = nearest_boundary_point(polygon, point);
    const double away = (point - edge).norm();
    const bool is_on_its_side = contains(polygon, point) == inside;
    if (is_on_its_side && away >= room - (10 * tolerance)) {
        return std::nullopt;
    }
    if (away < tolerance) {
        // The edge gives no direction here, but it will from beside it.
        return room * Vec2(0.008, 0.006);
    }
    return (point - edge) * ((is_on_its_side ? room : -room) / away) - (point - edge);
}

} // namespace

Ground Ground::padded(double padding) const {
    Ground ground = *this;
    ground.legs_.padding = std::max(legs_.padding, padding);
    return ground;
}

bool Ground::bears(const Solid& surface) const {
    if (surface.kind != SolidKind::block) {
        return is_walkable(world_.robot(), surface);
    }
    const auto [known, is_new] = bearing_.try_emplace(surface.id, false);
    if (is_new && is_walkable(world_.robot(), surface)) {
        const Stance middle = stance_at(surface, surface.centre);
        const Verdict violation = check_foothold(world_, {middle, middle});
        known->second = !violation || violation->rule == Rule::tips || violation->rule == Rule::no_foothold;
    }
    return known->second;
}

/// The shift that takes a foot clear of the first edge that it is too near. `lean` is the shin's, per unit of height.
std::optional<Vec2> Ground::correction(const Solid& surface, const Vec2& point, const Vec2& lean,
                                       const Solids& near) const {
    const double room = legs_.foot_room();
    const std::vector<Polygon>& areas = surface.kind == SolidKind::plane ? flush_planes(world_, surface.id).area
                                                                         : foot_support_polygon(world_, surface.id);
    if (areas.empty()) {
        return Vec2::Zero();
    }
    const auto area = std::ranges::min_element(areas, {}, [&](const Polygon& one) { return distance(one, point); });
    if (auto shift = shift_clear(*area, point, room, true)) {
        return shift;
    }
    const double z = surface.height_at(point);
    for (const Solid* solid : near) {
        const double level = z + (solid->kind == SolidKind::obstacle ? world_.robot().roughness : 0) + tolerance;
        if (solid == &surface || solid->top <= level || solid->bottom >= z + legs_.min_reach) {
            continue;
        }
        const Vec2 shin = point + lean * std::min(solid->top - z, legs_.hip.z() / 2);
        if (!solid->bounds.grown(room).overlaps(bounds(Segment{point, shin}))) {
            continue;
        }
        const Polygon higher = is_sloped(*solid) ? footprint_above(*solid, level) : Polygon();
        const Polygon& riser = is_sloped(*solid) ? higher : solid->footprint;
        auto shift = riser.outline.empty() ? std::nullopt : shift_clear(riser, point, room, false);
        if (!shift && shin != point && !is_sloped(*solid)) {
            shift = shift_clear(riser, shin, room - legs_.padding, false);
        }
        if (shift) {
            return shift;
        }
    }
    return std::nullopt;
}

/// What stands between two points of the ground, and is too high to lift a foot over.
const Solid* Ground::barrier(const Vec3& from, const Vec3& to, const Solids& near) const {
    const Robot& robot = world_.robot();
    const double low = std::min(from.z(), to.z());
    const double high = std::max({from.z(), to.z(), low + robot.max_step, low + robot.step_over}) + robot.roughness;
    const Segment track{xy(from), xy(to)};
    const auto found = std::ranges::find_if(near, [&](const Solid* solid) {
        return solid->top > high + tolerance && solid->bottom < low + legs_.min_reach &&
               solid->bounds.overlaps(bounds(track)) &&
               enters(footprint_above(*solid, high + tolerance), track, tolerance);
    });
    return found == near.end() ? nullptr : *found;
}

std::optional<Vec3> Ground::foothold(const Frame& frame, std::size_t foot, const Solids& near,
                                     const Choice& choice) const {
    constexpr int most_corrections = 6;
    const Vec2 hip = legs_.hip_of(foot);
    const Vec2 wish = xy(frame.at) + rotated(hip, frame.yaw);
    const Vec2 lean = rotated({-legs_.shin_slope, 0}, frame.yaw);
    const auto is_in_its_quarter = [&](const Vec2& point) {
        const Vec2 own = rotated(point - xy(frame.at), -frame.yaw);
        return (hip.y() > 0 ? own.y() : -own.y()) >= (legs_.min_width / 2) - tolerance &&
               (legs_.count == 2 || (hip.x() > 0 ? own.x() : -own.x()) >= legs_.foot_radius);
    };
    std::optional<Vec3> best;
    double least = unlimited;
    for (const Solid* surface : near) {
        const double rise = std::abs(surface->height_at(wish) - frame.at.z());
        if (rise > choice.rise || distance(surface->bounds, bounds(wish)) + (rise / 2) >= least ||
            (surface->kind == SolidKind::block && choice.only_block.value_or(surface->id) != surface->id) ||
            !bears(*surface)) {
            continue;
        }
        // Where the nearest way out of one solid leads into another, a start nearer to the body may not.
        for (const double share : {1.0, 0.5, 0.1}) {
            Vec2 point = xy(frame.at) + share * (wish - xy(frame.at));
            std::optional<Vec2> shift = correction(*surface, point, lean, near);
            for (int round = 0; shift && round < most_corrections; ++round) {
                point += *shift;
                shift = correction(*surface, point, lean, near);
            }
            const Vec3 at = stance_at(*surface, point).at;
            const double away = (point - wish).norm();
            if (!shift && away <= legs_.max_reach / 2 && is_in_its_quarter(point) &&
                barrier(frame.at, at, near) == nullptr) {
                // A foot leaves the level of the path only if that spares it a stretch.
                best = away + (rise / 2) < least ? at : best;
                least = std::min(least, away + (rise / 2));
                break;
            }
        }
    }
    return best;
}

/// The difference in height over a length that is no step.
double Ground::unevenness(const Solids& near, double length) const {
    double steepest = 0;
    for (const Solid* solid : near) {
        steepest = std::max(steepest, is_walkable(world_.robot(), *solid) ? solid->gradient.norm() : 0);
    }
    return world_.robot().roughness + (steepest * length) + tolerance;
}

std::optional<Feet> Ground::stand(const Frame& frame) const {
    return stand(frame, {std::max(world_.robot().max_step, world_.robot().max_drop)});
}

std::optional<Feet> Ground::rest(const Stance& stance, double yaw) const {
    const std::optional<Feet> level = stand({stance.at, yaw}, {0, stance.on});
    return level ? level
                 : stand({stance.at, yaw}, {std::min(world_.robot().max_step, world_.robot().max_drop), stance.on});
}

std::optional<Feet> Ground::stand(const Frame& frame, Choice choice) const {
    const double range = legs_.stance_radius() + (legs_.max_reach * (1 + std::abs(legs_.shin_slope)) / 2);
    const Solids near = world_.near(bounds(xy(frame.at)).grown(range));
    choice.rise += unevenness(near, xy(legs_.hip).norm());
    Feet feet;
    feet.reserve(legs_.count);
    for (std::size_t foot = 0; foot < legs_.count; ++foot) {
        const std::optional<Vec3> at = foothold(frame, foot, near, choice);
        if (!at) {
            return std::nullopt;
        }
        feet.push_back(*at);
    }
    return balanced_trunk(legs_, frame.yaw, feet, std::nullopt) ? std::optional(std::move(feet)) : std::nullopt;
}

std::optional<double> Ground::resting_yaw(const Stance& stance, double wish) const {
    constexpr int tries = 24;
    for (int i = 0; i < tries; ++i) {
        const int turns = i % 2 == 0 ? i / 2 : -(i + 1) / 2;
        if (const double yaw = wish + (2 * std::numbers::pi * turns / tries); rest(stance, yaw)) {
            return yaw;
        }
    }
    return std::nullopt;
}

Verdict Ground::check_foot(std::size_t foot, const Vec3& at) const {
    const Solids near = world_.near(bounds(xy(at)).grown(legs_.foot_room()));
    const bool holds = std::ranges::any_of(near, [&](const Solid* surface) {
        return std::abs(surface->height_at(xy(at)) - at.z()) <= 10 * tolerance && bears(*surface) &&
               !correction(*surface, xy(at), Vec2::Zero(), near);
    });
    if (holds) {
        return std::nullopt;
    }
    return Violation{.note = legs_.name_of(foot) + " is not on firm ground, edge-margin clear of every edge"};
}

Verdict Ground::check_swing(const Vec3& from, const Swing& swing) const {
    const Robot& robot = world_.robot();
    const Solids near = world_.near(bounds(Segment{xy(from), xy(swing.to)}));
    const double rise = swing.to.z() - from.z();
    if (std::abs(rise) > (rise > 0 ? robot.max_step : robot.max_drop) + unevenness(near, xy(swing.to - from).norm())) {
        return Violation{.note = legs_.name_of(swing.foot) +
                                 (rise > 0 ? " rises more than max-step" : " falls more than max-drop")};
    }
    if (const Solid* solid = barrier(from, swing.to, near)) {
        return Violation{.note = legs_.name_of(swing.foot) + " swings through " + world_.name(solid->id)};
    }
    return std::nullopt;
}

} // namespace bridge3d::legs
