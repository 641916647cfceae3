#include "steering.hpp"

#include <ompl/base/spaces/ReedsSheppStateSpace.h>

#include <cmath>
#include <numbers>

namespace bridge3d::kinodynamic {
namespace {

using Moves = std::vector<Move>;

/// The shortest curve of a car, worked out at the origin and with a radius of 1, where OMPL's tolerances are meant.
class ReedsShepp {
public:
    ReedsShepp() : from_(space_.allocState()->as<State>()), to_(space_.allocState()->as<State>()) {}
    ~ReedsShepp() {
        space_.freeState(from_);
        space_.freeState(to_);
    }
    ReedsShepp(const ReedsShepp&) = delete;
    ReedsShepp& operator=(const ReedsShepp&) = delete;

    Moves between(const Placement& from, const Placement& to, double radius) {
        from_->setXY(0, 0);
        from_->setYaw(from.yaw);
        to_->setXY((to.at.x() - from.at.x()) / radius, (to.at.y() - from.at.y()) / radius);
        to_->setYaw(to.yaw);
        const auto curve = space_.reedsShepp(from_, to_);
        Moves moves;
        for (int i = 0; i < 5 && curve.type_[i] != Space::RS_NOP; ++i) {
            const int side = (curve.type_[i] == Space::RS_LEFT ? 1 : 0) - (curve.type_[i] == Space::RS_RIGHT ? 1 : 0);
            moves.push_back({curve.length_[i] * radius, curve.length_[i] * side});
        }
        return moves;
    }

private:
    using Space = ompl::base::ReedsSheppStateSpace;
    using State = Space::StateType;
    Space space_;
    State* from_;
    State* to_;
};

/// Reversing counts double.
double effort_of(const Moves& moves) {
    double effort = 0;
    for (const Move& move : moves) {
        effort += std::max(move.length, -2 * move.length);
    }
    return effort;
}

bool arrives(Placement placement, const Moves& moves, const Target& target) {
    for (const Move& move : moves) {
        placement = after(placement, move);
    }
    return (placement.at - target.at).norm() < tolerance / 10 &&
           (!target.yaw || std::abs(turn_between(placement.yaw, *target.yaw)) < tolerance / 100);
}

std::vector<Moves> curves_to(const Placement& from, const Target& target, double radius) {
    ReedsShepp curves;
    std::vector<Moves> ways;
    if (target.yaw) {
        // A target is often at an edge, facing over it, so it helps to line up before it.
        for (const double line_up : {0.0, radius}) {
            ways.push_back(curves.between(from, after({target.at, *target.yaw}, {-line_up, 0}), radius));
            ways.back().push_back({line_up, 0});
        }
    } else {
        constexpr int headings = 8;
        for (int i = 0; i < headings; ++i) {
            const double yaw = heading_of(target.at - from.at) + (2 * std::numbers::pi * i / headings);
            ways.push_back(curves.between(from, {target.at, yaw}, radius));
        }
    }
    if (const double far = (target.at - from.at).norm(); far > 6 * radius) {
        // The shortest curve may reverse all the way. This one turns round, and drives forwards.
        const Placement ahead = after({from.at, heading_of(target.at - from.at)}, {radius, 0});
        const Move cruise{far - (target.yaw ? 3 * radius : radius), 0};
        Moves way = curves.between(from, ahead, radius);
        way.push_back(cruise);
        if (target.yaw) {
            const Moves last = curves.between(after(ahead, cruise), {target.at, *target.yaw}, radius);
            way.insert(way.end(), last.begin(), last.end());
        }
        ways.push_back(std::move(way));
    }
    std::ranges::stable_sort(ways, [](const Moves& a, const Moves& b) { return effort_of(a) < effort_of(b); });
    return ways;
}

/// Turns on the spot to face the point, and goes there.
Moves line_to(const Placement& from, const Vec2& to) {
    const double length = (to - from.at).norm();
    return {{0, length == 0 ? 0 : turn_between(from.yaw, heading_of(to - from.at))}, {length, 0}};
}

} // namespace

bool steer(Course& course, const roadmap::MotionChecker& checker, const Vehicle& vehicle, const Target& target) {
    const Placement from = course.placement();
    if (arrives(from, {}, target)) {
        return true;
    }
    if (!vehicle.is_car) {
        Moves moves = line_to(from, target.at);
        if (target.yaw) {
            moves.push_back({0, turn_between(from.yaw + moves.front().turn, *target.yaw)});
        }
        return course.extend(checker, moves);
    }
    const std::vector<Moves> ways = curves_to(from, target, vehicle.turning_radius);
    return std::ranges::any_of(
        ways, [&](const Moves& moves) { return arrives(from, moves, target) && course.extend(checker, moves); });
}

bool round_corners(Course& course, const roadmap::MotionChecker& checker, const Vehicle& vehicle,
                   const std::vector<Target>& targets) {
    constexpr double sharpest_rounded = 2;
    Course trial = course;
    for (std::size_t i = 0; i + 1 < targets.size(); ++i) {
        const Placement from = trial.placement();
        const Vec2 ahead = targets[i + 1].at - targets[i].at;
        const Moves direct = line_to(from, targets[i].at);
        const double turn = turn_between(from.yaw + direct[0].turn, heading_of(ahead));
        const double tangent = std::tan(std::abs(turn) / 2);
        const double most_cut = std::min({direct[1].length, ahead.norm() / 2, vehicle.turning_radius * tangent});
        const auto rounds = [&](double cut) {
            return cut > tolerance && std::abs(turn) < sharpest_rounded &&
                   trial.extend(checker,
                                {direct[0], {direct[1].length - cut, 0}, {std::abs(turn) * cut / tangent, turn}});
        };
        if (!rounds(most_cut) && !rounds(most_cut / 4) && !trial.extend(checker, direct)) {
            return false;
        }
    }
    if (!steer(trial, checker, vehicle, targets.back())) {
        return false;
    }
    course = std::move(trial);
    return true;
}

} // namespace bridge3d::kinodynamic
