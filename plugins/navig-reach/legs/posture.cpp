#include "posture.hpp"

#include <bridge3d/toolkit.hpp>

#include <cmath>

namespace bridge3d::legs {
namespace {

constexpr double max_pitch = 0.5;
/// What a check allows, so that a plan whose numbers were rounded still passes.
constexpr double rounding = 10 * tolerance;

Vec3 hip_at(const Legs& legs, const Trunk& trunk, std::size_t foot) {
    const Vec2 hip = legs.hip_of(foot);
    return trunk.at +
           with_z(rotated({hip.x() * std::cos(trunk.pitch), hip.y()}, trunk.yaw), -hip.x() * std::sin(trunk.pitch));
}

/// The point nearest to `wish` that is the stability margin inside the support of the feet that stay down.
std::optional<Vec2> stable_point(const Legs& legs, const Feet& feet, const std::optional<Swing>& swing,
                                 const Vec2& wish) {
    Ring down;
    down.reserve(feet.size());
    for (std::size_t foot = 0; foot < feet.size(); ++foot) {
        if (!swing || swing->foot != foot) {
            down.push_back(xy(feet[foot]));
        }
    }
    if (legs.count == 2) {
        // A biped's feet are discs, and a quadruped's are points.
        const Vec2 middle = nearest_point({down.front(), down.back()}, wish);
        const double room = std::min(legs.foot_radius - legs.stability_margin, (wish - middle).norm());
        return room < 0 ? std::nullopt : std::optional<Vec2>(middle + room * (wish - middle).normalized());
    }
    const Ring hull = convex_hull(std::move(down));
    const Polygon support{hull.size() < 3 ? Ring() : inset_convex(hull, legs.stability_margin), {}};
    if (support.outline.empty()) {
        return std::nullopt;
    }
    return contains(support, wish) ? wish : nearest_boundary_point(support, wish);
}

/// Calls `visit(foot, foothold)` for each foot, and again for where one swings to.
template <class Visit> void for_each_foothold(const Feet& feet, const std::optional<Swing>& swing, const Visit& visit) {
    for (std::size_t foot = 0; foot < feet.size(); ++foot) {
        visit(foot, feet[foot]);
    }
    if (swing) {
        visit(swing->foot, swing->to);
    }
}

/// Whether a foot would stand too near another, or on the wrong side of its partner.
bool crosses(const Legs& legs, double yaw, const Feet& feet, std::size_t foot, const Vec3& at) {
    for (std::size_t other = 0; other < feet.size(); ++other) {
        if (other != foot && xy(feet[other] - at).norm() < std::max(2 * legs.foot_radius, legs.min_width) - rounding) {
            return true;
        }
    }
    return rotated(xy(at - feet[foot ^ 1U]), -yaw).y() * legs.hip_of(foot).y() < 0;
}

} // namespace

std::string Legs::name_of(std::size_t foot) const {
    const std::string end = foot < 2 ? "the front " : "the rear ";
    return (count == 2 ? "the " : end) + (foot % 2 == 0 ? "left foot" : "right foot");
}

Verdict check_posture(const Legs& legs, const Trunk& trunk, const Feet& feet, const std::optional<Swing>& swing) {
    const std::optional<Vec2> stable = stable_point(legs, feet, swing, xy(trunk.at));
    if (!stable || (*stable - xy(trunk.at)).norm() > rounding) {
        return Violation{.note = "the trunk is not stability-margin inside the support of the feet that are down"};
    }
    if (std::abs(trunk.pitch) > max_pitch + rounding) {
        return Violation{.note = "the trunk pitches by more than 0.5 radians"};
    }
    Verdict violation;
    for_each_foothold(feet, swing, [&](std::size_t foot, const Vec3& at) {
        const Vec3 leg = hip_at(legs, trunk, foot) - at;
        if (crosses(legs, trunk.yaw, feet, foot, at)) {
            violation = Violation{.note = legs.name_of(foot) + " crosses another, or is within min-width of it"};
        } else if (leg.norm() > legs.max_reach + rounding || leg.z() < legs.min_reach - rounding) {
            violation = Violation{.note = legs.name_of(foot) + " is out of its leg's reach"};
        }
    });
    return violation;
}

std::optional<Trunk> balanced_trunk(const Legs& legs, double yaw, const Feet& feet, const std::optional<Swing>& swing) {
    Vec3 middle = Vec3::Zero();
    double fall = 0; // From the rear feet to the front ones.
    for_each_foothold(feet, swing, [&](std::size_t foot, const Vec3& at) {
        const double share = (swing && swing->foot == foot ? 0.5 : 1) / static_cast<double>(feet.size());
        middle += share * at;
        fall += (foot < 2 ? -2 : 2) * share * at.z();
    });
    const std::optional<Vec2> stable = stable_point(legs, feet, swing, xy(middle));
    if (!stable) {
        return std::nullopt;
    }
    const double pitch = legs.count == 2 ? 0 : std::clamp(std::atan2(fall, 2 * legs.hip.x()), -max_pitch, max_pitch);
    Trunk trunk{with_z(*stable, 0), pitch, yaw};
    double lowest = -unlimited;
    double highest = unlimited;
    double highest_padded = unlimited;
    // Room at an edge is not worth a leg at full stretch, so the padding comes off the reach too.
    const double padded_reach = legs.max_reach - std::min(legs.padding, (legs.max_reach - legs.min_reach) / 3);
    for_each_foothold(feet, swing, [&](std::size_t foot, const Vec3& at) {
        const Vec3 leg = at - hip_at(legs, trunk, foot);
        const auto height_at = [&](double reach) {
            const double spare = (reach * reach) - xy(leg).squaredNorm();
            return spare < 0 ? -unlimited : leg.z() + std::sqrt(spare);
        };
        lowest = crosses(legs, yaw, feet, foot, at) ? unlimited : std::max(lowest, leg.z() + legs.min_reach);
        highest = std::min(highest, height_at(legs.max_reach));
        highest_padded = std::min(highest_padded, height_at(padded_reach));
    });
    if (lowest > highest_padded) {
        return std::nullopt;
    }
    // A foot may meet a slope a little higher or lower than planned.
    const double play = std::min(legs.padding / 4, (highest - lowest) / 3);
    trunk.at.z() = std::clamp(middle.z() + legs.hip.z(), lowest + play, highest - play);
    return trunk;
}

} // namespace bridge3d::legs
