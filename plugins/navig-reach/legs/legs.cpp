#include "gait.hpp"
#include "leg_settings.hpp"

#include <bridge3d/cutoff.hpp>
#include <bridge3d/plugin.hpp>
#include <bridge3d/pushing.hpp>
#include <bridge3d/roles/custom_steps.hpp>
#include <bridge3d/toolkit.hpp>

namespace bridge3d::legs {
namespace {

/// With any heading: the search chooses stances before their headings are known.
bool can_rest(const Ground& ground, const Stance& stance) {
    return ground.resting_yaw(stance, stance.yaw.value_or(0)).has_value();
}

/// A walk that lists no footholds, as behind a pushed block. The robot faces along it.
bool can_rest_along(const Ground& ground, const Stance& from, const Stance& to) {
    const Vec3 way = from.at - to.at;
    const int strides = static_cast<int>(way.norm() / ground.legs().stride);
    for (int i = 0; i < strides; ++i) {
        if (!ground.rest({to.at + way * i / strides, to.on}, heading_of(xy(-way)))) {
            return false;
        }
    }
    return can_rest(ground, to);
}

/// Whether a step goes up or down at more than 15 degrees from square to the higher surface's edge.
bool is_oblique(const World& world, const Motion& step) {
    const auto [low, high] = std::ranges::minmax(step.from, step.to, {}, [](const Stance& end) { return end.at.z(); });
    const Vec2 square = nearest_boundary_point(world.solid(high.on).footprint, xy(low.at)) - xy(low.at);
    return high.at.z() - low.at.z() > world.robot().roughness + tolerance &&
           std::abs(cross(square.normalized(), xy(high.at - low.at).normalized())) > 0.26;
}

/// Whether the feet can take a step, from before the front ones come to it until the rear ones have left it.
bool can_cross(const Ground& ground, const Motion& step) {
    const Vec2 ahead = xy(step.to.at - step.from.at).normalized();
    if ((step.to.at - step.from.at).norm() <= 10 * tolerance) {
        return ground.resting_yaw(step.to, 0).has_value();
    }
    // An oblique step may leave more room at the edge, but a real robot falls there more often.
    if (ground.legs().padding > 0 && is_oblique(ground.world(), step)) {
        return false;
    }
    const auto beyond = [&](const Stance& end, const Vec2& direction) {
        for (const double share : {1.0, 0.6, 0.3}) {
            const Vec2 point = xy(end.at) + direction * (share * ground.legs().stance_radius());
            const Stance there = stance_at(ground.world(), end.on, point);
            if (!check_motion(ground.world(), {end, there}) && ground.stand({there.at, heading_of(ahead)})) {
                return there;
            }
        }
        return end;
    };
    const Path path{{beyond(step.from, -ahead)}, {step.from}, {step.to, Via::step}, {beyond(step.to, ahead)}};
    return can_follow(ground, guide_along(ground.legs(), path, heading_of(ahead), heading_of(ahead)));
}

Verdict check_footholds(const Ground& ground, const Waypoint& from, const Waypoint& to) {
    const Legs& legs = ground.legs();
    if (from.feet.size() != legs.count || to.feet.size() != legs.count) {
        return Violation{.note = "the robot has " + std::to_string(legs.count) + " feet, but the point lists others"};
    }
    if (!to.stance.yaw || to.control.size() != 4) {
        return Violation{.note = "a point with feet needs a yaw, and the trunk's x, y, z and pitch as its control"};
    }
    std::optional<Swing> swing;
    for (std::size_t foot = 0; foot < legs.count; ++foot) {
        if ((to.feet[foot] - from.feet[foot]).norm() > 10 * tolerance) {
            if (swing) {
                return Violation{.note = legs.name_of(swing->foot) + " and " + legs.name_of(foot) + " move at once"};
            }
            swing = {foot, to.feet[foot]};
        }
    }
    Verdict violation = swing ? ground.check_swing(from.feet[swing->foot], *swing) : std::nullopt;
    for (std::size_t foot = 0; !violation && foot < legs.count; ++foot) {
        violation = !swing || swing->foot == foot ? ground.check_foot(foot, to.feet[foot]) : std::nullopt;
    }
    const Trunk trunk{{to.control[0], to.control[1], to.control[2]}, to.control[3], *to.stance.yaw};
    const double furthest = legs.stance_radius() + legs.stride + (ground.world().robot().max_gap / 2);
    if (!violation && xy(trunk.at - to.stance.at).norm() > furthest) {
        return Violation{.note = "the trunk and the feet have left the path"};
    }
    return violation ? violation : check_posture(legs, trunk, from.feet, swing);
}

/// `reach` takes the word of the child's view, whose steps the feet can take. `route` adds the footholds.
class View final : public NavigView {
public:
    View(Ground ground, std::shared_ptr<const NavigView> paths, CustomSteps& plugin)
        : ground_(std::move(ground)), paths_(std::move(paths)), plugin_(plugin) {}

    Arrival reach(const Trip& trip, Context& context) const override {
        Arrival arrival = paths_->reach(trip, context);
        if (arrival.outcome == Reach::reachable && !(can_rest(ground_, trip.from) && can_rest(ground_, trip.to))) {
            arrival.outcome = Reach::unreachable;
        }
        return arrival;
    }

    Route route(const Trip& trip, Context& context) const override {
        if (const Reach outcome = reach(trip, context).outcome; outcome != Reach::reachable) {
            return {outcome};
        }
        const Legs& legs = ground_.legs();
        const double sole = ground_.world().robot().foot_radius;
        const double half_width = legs.hip.y() + legs.foot_room();
        Path path;
        for (const double margin : {std::max(trip.margin, half_width - sole), legs.stance_radius(), 0.0}) {
            path = path.empty() ? walked(*paths_, {trip.from, trip.to, margin, trip.headings}, context) : path;
        }
        if (path.empty() && sole < half_width) {
            // The shortest way may be wide enough for the sole alone, and another for the feet.
            const World wider = ground_.world().revised([&](Scene& scene) { scene.robot.foot_radius = half_width; });
            path = walked(*plugin_.CustomSteps::view(wider, context), trip, context);
        }
        if (path.empty()) {
            context.log.debug("legs: no footholds were found along the way to " + ground_.world().name(trip.to.on));
        }
        return {path.empty() ? Reach::not_found : Reach::reachable, std::move(path)};
    }

private:
    [[nodiscard]] Path walked(const NavigView& paths, const Trip& trip, Context& context) const {
        const Path way = paths.route(trip, context).path;
        Path path;
        finishes_by(context.deadline, [&] {
            if (way.empty()) {
                return;
            }
            const std::vector<GuideFrame> free = guide_along(ground_.legs(), way, trip.from.yaw, last_yaw(trip));
            const auto first = ground_.resting_yaw(trip.from, free.front().frame.yaw);
            const auto last = ground_.resting_yaw(trip.to, free.back().frame.yaw);
            path = with_footholds(ground_, way, guide_along(ground_.legs(), way, first, last));
        });
        return path;
    }

    /// The arm's heading, or that for a push.
    [[nodiscard]] std::optional<double> last_yaw(const Trip& trip) const {
        const auto found =
            std::ranges::find_if(trip.headings, [&](double yaw) { return ground_.rest(trip.to, yaw).has_value(); });
        return found != trip.headings.end() ? *found : heading_to_push(ground_.world(), trip.to);
    }

    Ground ground_;
    std::shared_ptr<const NavigView> paths_;
    CustomSteps& plugin_;
};

class LeggedRobot final : public CustomSteps {
public:
    static constexpr Features known_features = features_of_1_1;

    static Declaration declare() { return declare_legs(); }

    explicit LeggedRobot(const Settings& settings) : CustomSteps(settings), settings_(settings) {
        if (settings.has("hip")) {
            static_cast<void>(legs_for({}));
        }
    }

    [[nodiscard]] std::shared_ptr<const NavigView> view(const World& world, Context& context) override {
        return std::make_shared<View>(ground_of(world), CustomSteps::view(world, context), *this);
    }

    [[nodiscard]] Robot envelope(const World& world) const override {
        Robot robot = world.robot();
        const Legs legs = legs_for(robot);
        robot.max_step = std::min(robot.max_step, legs.max_reach - legs.min_reach);
        robot.max_drop = std::min(robot.max_drop, legs.max_reach - legs.min_reach);
        return robot;
    }

    [[nodiscard]] Path transition(const World& world, const Motion& step) const override {
        return can_cross(ground_of(world), step) ? Path{{step.from}, {step.to, Via::step}} : Path();
    }

    /// A leg without footholds is allowed if some can be found for it.
    [[nodiscard]] Verdict check(const World& world, const Waypoint& from, const Waypoint& to) const override {
        if (Verdict violation = CustomSteps::check(world, from, to)) {
            return violation;
        }
        const Ground ground = ground_of(world);
        if (!from.feet.empty() && !to.feet.empty()) {
            return check_footholds(ground, from, to);
        }
        const auto objection = [&](const std::string& text) {
            return Violation{.note = text + world.name(to.stance.on)};
        };
        if (to.via == Via::step && from.stance.at == to.stance.at) {
            return std::nullopt;
        }
        if (to.via == Via::step && !can_cross(ground, {from.stance, to.stance})) {
            return objection("the feet find no footholds from " + world.name(from.stance.on) + " to ");
        }
        if (!can_rest_along(ground, to.via == Via::step ? to.stance : from.stance, to.stance)) {
            return objection("the feet have no room to stand on ");
        }
        return std::nullopt;
    }

private:
    /// They are kept while the robot's size stays, since every leg of a path asks for them.
    [[nodiscard]] const Legs& legs_for(const Robot& robot) const {
        const std::array size{robot.radius, robot.padding, robot.height, robot.max_step, robot.max_gap};
        if (size != sized_for_) {
            legs_ = legs_of(settings_, robot);
            sized_for_ = size;
        }
        return legs_;
    }
    [[nodiscard]] Ground ground_of(const World& world) const { return {world, legs_for(world.robot())}; }

    Settings settings_;
    mutable Legs legs_;
    mutable std::optional<std::array<double, 5>> sized_for_;
};

} // namespace
} // namespace bridge3d::legs

BRIDGE3D_EXPORT_PLUGINS(bridge3d::plugin<bridge3d::legs::LeggedRobot>("legs"))
