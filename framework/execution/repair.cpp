#include "execution/repair.hpp"

#include "planner/validation/replay.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace bridge3d {
namespace {

class Repairer {
public:
    Repairer(Situation now, const Stance& planned, const Roles& roles, const RepairLimits& limits, Context& context)
        : now_(std::move(now)), planned_(planned), roles_(roles), limits_(limits), context_(context) {}

    std::optional<std::vector<Action>> run(std::span<const Action> steps) {
        const Action* trip = nullptr;
        for (const Action& step : steps) {
            if (const auto* go = step.go()) {
                trip = &step;
                planned_ = go->path.empty() ? planned_ : go->path.back().stance;
            } else if (!handle(step, std::exchange(trip, nullptr))) {
                return std::nullopt;
            }
        }
        const auto arrives = [](const Situation& there) { return at_goal(there.world, there.robot); };
        if (now_.world.held() || !(arrives(now_) || travel(trip, {planned_.at, now_.world.scene().goal.at}, arrives))) {
            return std::nullopt;
        }
        return std::move(steps_);
    }

private:
    [[nodiscard]] bool allowed(const Situation& situation, const Action& step) const {
        return !judge_step(situation, step, {&roles_.navigation, &roles_.manipulation});
    }

    void take(Action step) {
        now_ = after_step(now_, step);
        steps_.push_back(std::move(step));
    }

    /// A pick or a place, after the trip that led to it, if any.
    bool handle(const Action& step, const Action* trip) {
        const World& world = now_.world;
        if (const auto* pick = step.pick()) {
            return world.held() == pick->block || approach(step, trip, world.solid(world.solid_of(pick->block)));
        }
        const auto& place = *step.place();
        if (world.held() != place.block) {
            if ((world.pose(place.block).at - place.pose.at).norm() <= limits_.snap) {
                return true;
            }
            if (!handle(PickStep{place.block}, nullptr)) {
                return false;
            }
        }
        return approach(step, trip, now_.world.posed(place.block, place.pose));
    }

    bool approach(const Action& step, const Action* trip, const Solid& block) {
        const auto can_handle = [&](const Situation& there) { return allowed(there, step); };
        const bool in_position = trip == nullptr && can_handle(now_);
        if (!in_position && !travel(trip, points_around(block), can_handle)) {
            return false;
        }
        take(step);
        return true;
    }

    /// The planned stance, the robot's own, and then others at those two levels, the nearest to the plan first.
    [[nodiscard]] std::vector<Vec3> points_around(const Solid& block) const {
        constexpr int directions = 24;
        std::vector<Vec3> points{planned_.at, now_.robot.at};
        for (const double level : {planned_.at.z(), now_.robot.at.z()}) {
            const auto range =
                roles_.manipulation.range(now_.world, *now_.world.block_of(block.id), block.bottom - level);
            for (int turn = 0; range && std::isfinite(*range) && turn < directions; ++turn) {
                for (const double share : {0.9, 0.7}) {
                    const Vec2 away = rotated({share * *range, 0}, turn * 2 * std::numbers::pi / directions);
                    points.push_back(with_z(block.centre + away, level));
                }
            }
        }
        std::stable_sort(points.begin() + 2, points.end(), [&](const Vec3& a, const Vec3& b) {
            return (a - planned_.at).squaredNorm() < (b - planned_.at).squaredNorm();
        });
        return points;
    }

    /// Gets the robot to where `suits` holds: by the old trip if it still does that, or else to one of the points.
    template <class Suits> bool travel(const Action* trip, const std::vector<Vec3>& points, const Suits& suits) {
        if (trip != nullptr && allowed(now_, *trip) && suits(after_step(now_, *trip))) {
            take(*trip);
            return true;
        }
        // Past a few, a search is the better way to find one that can be reached.
        int routes_left = 3;
        std::shared_ptr<const NavigView> view;
        for (const Vec3& point : points) {
            if ((point - now_.robot.at).norm() <= tolerance && suits(now_)) {
                return true;
            }
            for (const SolidId surface : now_.world.surfaces_under(point)) {
                const Stance there{point, surface, planned_.yaw};
                if (roles_.navigation.check(now_.world, {there}, {there}) || !suits({now_.world, there})) {
                    continue;
                }
                if (routes_left-- == 0) {
                    return false;
                }
                view = view ? view : roles_.navigation.view(now_.world, context_);
                const Route route = view->route({now_.robot, there, limits_.margin}, context_);
                if (Action go = GoStep{route.path};
                    route.outcome == Reach::reachable && allowed(now_, go) && suits(after_step(now_, go))) {
                    take(std::move(go));
                    return true;
                }
            }
        }
        return false;
    }

    Situation now_;
    Stance planned_; ///< Where the old plan has the robot by now.
    const Roles& roles_;
    RepairLimits limits_;
    Context& context_;
    std::vector<Action> steps_;
};

} // namespace

std::optional<std::vector<Action>> repair(const Situation& now, const Remainder& remainder, const Roles& roles,
                                          const RepairLimits& limits, Context& context) {
    return Repairer(now, remainder.from, roles, limits, context).run(remainder.steps);
}

} // namespace bridge3d
