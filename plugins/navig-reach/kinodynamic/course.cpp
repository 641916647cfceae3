#include "course.hpp"

#include <bridge3d/toolkit.hpp>

#include <cmath>
#include <numbers>

namespace bridge3d::kinodynamic {
namespace {

constexpr double negligible = 1e-9;

int leg_count(const Move& move) {
    if (std::abs(move.length) < negligible && std::abs(move.turn) < negligible) {
        return 0;
    }
    if (move.length == 0) {
        return static_cast<int>(std::ceil(std::abs(move.turn) / (std::numbers::pi / 2)));
    }
    // An arc between two stops needs one leg to speed up in, and one to brake in.
    return move.turn == 0 ? 1 : std::max(2, static_cast<int>(std::ceil(std::abs(move.turn) / leg_turn)));
}

/// The greatest speed at the start of each leg, and at the end of the last.
std::vector<double> speeds_along(const std::vector<Leg>& legs, const Vehicle& vehicle) {
    const auto top_speed = [&](const Move& move) {
        return move.turn == 0 ? vehicle.max_speed
                              : std::min(vehicle.max_speed, vehicle.max_turn_rate * std::abs(move.length / move.turn));
    };
    const auto within = [&](double speed, const Leg& leg) {
        const double room = leg.via == Via::step ? 0 : std::abs(leg.move.length);
        return room == 0 ? speed : std::sqrt((speed * speed) + (2 * vehicle.max_acceleration * room));
    };
    std::vector<double> speeds(legs.size() + 1);
    for (std::size_t i = 1; i < legs.size(); ++i) {
        if (legs[i - 1].move.length * legs[i].move.length > 0) {
            speeds[i] =
                std::min({top_speed(legs[i - 1].move), top_speed(legs[i].move), within(speeds[i - 1], legs[i - 1])});
        }
    }
    for (std::size_t i = legs.size(); i-- > 0;) {
        speeds[i] = std::min(speeds[i], within(speeds[i + 1], legs[i]));
    }
    return speeds;
}

/// Appends a leg over which the acceleration is constant. `speed` is that at its end, without a sign.
void append(Path& path, const Leg& leg, double speed, const Vehicle& vehicle) {
    const auto [length, turn] = leg.move;
    const double before = *path.back().speed;
    const double now = length < 0 && speed > 0 ? -speed : speed;
    const double seconds = length == 0 ? std::abs(turn) / vehicle.max_turn_rate : 2 * length / (before + now);
    const double acceleration =
        std::clamp((now - before) / seconds, -vehicle.max_acceleration, vehicle.max_acceleration);
    path.push_back(
        {leg.end, leg.via, *path.back().time + seconds, now,
         length == 0 ? std::vector{0.0, 0.0, turn / seconds} : std::vector{acceleration, turn / length, 0.0}});
}

/// Appends a straight walk as up to three legs: speeding up, cruising and braking.
void append_line(Path& path, const Leg& leg, double last_speed, const Vehicle& vehicle) {
    const Vec3 start = path.back().stance.at;
    const double first_speed = std::abs(*path.back().speed);
    const double budget = 2 * vehicle.max_acceleration * std::abs(leg.move.length);
    const double peak =
        std::min(vehicle.max_speed, std::sqrt(((first_speed * first_speed) + (last_speed * last_speed) + budget) / 2));
    double done = 0;
    for (const double share : {((peak * peak) - (first_speed * first_speed)) / budget,
                               1 - (((peak * peak) - (last_speed * last_speed)) / budget)}) {
        if (share > done + negligible && share < 1 - negligible) {
            const Stance end{start + share * (leg.end.at - start), leg.end.on, leg.end.yaw};
            append(path, {{(share - done) * leg.move.length, 0}, end}, peak, vehicle);
            done = share;
        }
    }
    append(path, {{(1 - done) * leg.move.length, 0}, leg.end}, last_speed, vehicle);
}

} // namespace

bool Course::extend(const roadmap::MotionChecker& checker, const std::vector<Move>& moves) {
    const std::size_t kept = legs.size();
    const Solid& surface = checker.world.solid(end().on);
    for (const Move& move : moves) {
        const int count = leg_count(move);
        for (int i = 0; i < count; ++i) {
            const Move piece{move.length / count, move.turn / count};
            const Placement next = after(placement(), piece);
            const Stance stance{stance_at(surface, next.at).at, surface.id, next.yaw};
            if (!checker.allows({end(), stance})) {
                legs.resize(kept);
                return false;
            }
            legs.push_back({piece, stance});
        }
    }
    return true;
}

bool Course::advance(const roadmap::MotionChecker& checker, const Stance& to, Via via) {
    const Leg leg{{(xy(to.at) - xy(end().at)).norm(), 0}, {to.at, to.on, end().yaw}, via};
    if (leg.move.length == 0 || !checker.allows({end(), leg.end, via})) {
        return false;
    }
    legs.push_back(leg);
    return true;
}

void Course::snap_to(const Vec3& target) {
    if (!legs.empty()) {
        legs.back().end.at = target;
    }
}

Path timed_path(const Course& course, const Vehicle& vehicle) {
    const std::vector<double> speeds = speeds_along(course.legs, vehicle);
    Path path{{.stance = course.start, .time = 0.0, .speed = 0.0}};
    for (std::size_t i = 0; i < course.legs.size(); ++i) {
        const Leg& leg = course.legs[i];
        if (leg.via == Via::walk && leg.move.turn == 0) {
            append_line(path, leg, speeds[i + 1], vehicle);
        } else {
            append(path, leg, speeds[i + 1], vehicle);
        }
    }
    return path;
}

} // namespace bridge3d::kinodynamic
