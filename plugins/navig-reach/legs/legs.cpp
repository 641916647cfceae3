#include "gait.hpp"

#include <bridge3d/cutoff.hpp>
#include <bridge3d/plugin.hpp>
#include <bridge3d/pushing.hpp>
#include <bridge3d/roles/custom_steps.hpp>
#include <bridge3d/toolkit.hpp>

#include <numbers>

namespace bridge3d::legs {
namespace {

constexpr double degree = std::numbers::pi / 180;

/// What a pipeline says of the legs. The rest is in proportion to the scene's robot.
Legs legs_of(const Settings& settings, const Robot& robot) {
    const bool is_biped = settings.text("feet") == "2";
    const double radius = robot.radius > robot.padding ? robot.radius - robot.padding : robot.max_gap / 4;
    const double height = std::max((is_biped ? 0.55 : 0.75) * robot.height, 1.6 * robot.max_step);
    Legs legs{is_biped ? 2U : 4U, with_z(Vec2(0.75, 0.5) * std::max(radius, height / 8), height)};
    legs.hip = settings.has("hip") ? settings.vector("hip") : legs.hip;
    if (legs.hip.y() <= 0 || legs.hip.z() <= 0 || (!is_biped && legs.hip.x() <= 0)) {
        throw SettingError("hip is the front left one, so it lies ahead, to the left and above the ground: its three "
                           "numbers are above 0, but for a biped's first");
    }
    legs.hip.x() = is_biped ? 0 : legs.hip.x();
    const double spread = xy(legs.hip).norm();
    const auto given = [&](const char* name, double usual) {
        return settings.has(name) ? settings.number(name) : usual;
    };
    legs.min_reach = given("min-reach", 0.4 * legs.hip.z());
    legs.max_reach = given("max-reach", 1.35 * legs.hip.z());
    legs.min_width = given("min-width", legs.hip.y());
    legs.foot_radius = given("foot-radius", (is_biped ? 0.5 : 0.1) * spread);
    legs.edge_margin = given("edge-margin", 0.12 * spread);
    legs.stability_margin = given("stability-margin", 0.12 * spread);
    legs.stride = given("stride", is_biped ? 0.35 * legs.hip.z() : std::min(0.6 * legs.hip.z(), legs.hip.x()));
    legs.shin_slope = std::tan(settings.number("shin-lean-deg") * degree);
    legs.max_turn = settings.number("max-turn-deg") * degree;
    legs.padding = robot.padding;
    Feet feet;
    for (std::size_t foot = 0; foot < legs.count; ++foot) {
        feet.push_back(with_z(legs.hip_of(foot), 0));
    }
    if (legs.min_width > 2 * legs.hip.y() || !balanced_trunk(legs, 0, feet, Swing{0, feet[0]})) {
        throw SettingError("these legs cannot lift a foot on level ground: min-reach must be under max-reach, and "
                           "min-width, foot-radius and stability-margin must fit between the hips");
    }
    return legs;
}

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

/// Whether the feet can take a step, from before the front ones come to it until the rear ones have left it.
bool can_cross(const Ground& ground, const Motion& step) {
    const Vec2 ahead = xy(step.to.at - step.from.at).normalized();
    if ((step.to.at - step.from.at).norm() <= 10 * tolerance) {
        return ground.resting_yaw(step.to, 0).has_value();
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

    static Declaration declare() {
        constexpr double least = 1e-3;
        return declaration(
            "Plans a foothold for each of two or four feet, and moves one at a time with the trunk over the others.",
            {{.name = "feet",
              .type = ParameterType::choice,
              .default_value = "4",
              .choices = {"2", "4"},
              .help = "How many feet it has."},
             {.name = "hip",
              .type = ParameterType::vector,
              .help = "The front left hip of the standing robot, from the ground under its middle. The others mirror "
                      "it. Default: in proportion to the scene's robot."},
             {.name = "min-reach",
              .min = 0,
              .help = "How far below its hip a foot stays. Default: 0.4 of the hip's height."},
             {.name = "max-reach",
              .min = least,
              .help = "How far from its hip a foot can be. Default: 1.35 of that height."},
             {.name = "min-width",
              .min = 0,
              .help = "The least distance between two feet. Default: half that between the left and right hips."},
             {.name = "foot-radius",
              .min = least,
              .help = "Default: 0.1 of a hip's level distance from the middle, or 0.5 for a biped."},
             {.name = "edge-margin",
              .min = 0,
              .help = "From a foot's rim to any edge, above or below it. Default: 0.12 of that distance."},
             {.name = "stability-margin",
              .min = 0,
              .help = "How far inside the support of the feet the trunk stays. Default: 0.12 of that distance."},
             {.name = "stride",
              .min = least,
              .help =
                  "How far it advances on open ground while each foot moves once. Default: in proportion to the legs."},
             {.name = "shin-lean-deg",
              .default_value = "0",
              .min = -60,
              .max = 60,
              .help =
                  "How far the shins lean back, which keeps a foot further from a riser behind it. Negative if they "
                  "lean forwards."},
             {.name = "max-turn-deg",
              .default_value = "25",
              .min = 15,
              .max = 90,
              .help = "How far it turns while each foot moves once."}});
    }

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
