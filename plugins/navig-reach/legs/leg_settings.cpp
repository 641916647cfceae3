#include "leg_settings.hpp"

#include <bridge3d/roles/custom_steps.hpp>

#include <cmath>
#include <numbers>

namespace bridge3d::legs {

Declaration declare_legs() {
    constexpr double least = 1e-3;
    return CustomSteps::declaration(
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
          .help = "How far it advances on open ground while each foot moves once. Default: in proportion to the legs."},
         {.name = "shin-lean-deg",
          .default_value = "0",
          .min = -60,
          .max = 60,
          .help = "How far the shins lean back, which keeps a foot further from a riser behind it. Negative if they "
                  "lean forwards."},
         {.name = "max-turn-deg",
          .default_value = "25",
          .min = 15,
          .max = 90,
          .help = "How far it turns while each foot moves once."}});
}

Legs legs_of(const Settings& settings, const Robot& robot) {
    constexpr double degree = std::numbers::pi / 180;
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

} // namespace bridge3d::legs
