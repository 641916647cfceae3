#include "body.hpp"

#include "piles.hpp"

#include <bridge3d/resting.hpp>

#include <cmath>
#include <numbers>

namespace bridge3d {

bool is_walkable(const Robot& robot, const Solid& solid) {
    return solid.kind != SolidKind::obstacle &&
           (!is_sloped(solid) ||
            std::atan(solid.gradient.norm()) <= robot.max_slope + (tolerance * std::numbers::pi / 180));
}

double clearance_against(const World& world, const Solid& solid, double tilt) {
    const Robot& robot = world.robot();
    const double gradient = is_sloped(solid) && is_walkable(robot, solid) ? solid.gradient.norm() : 0;
    return std::max(
        {robot.ground_clearance, world.extras().robot().roughness, robot.radius * std::max(tilt, gradient)});
}

double step_over_height(const World& world) {
    return std::min(world.extras().robot().step_over, world.robot().ground_clearance);
}

std::optional<CarriedLoad> carried_load(const World& world) {
    const std::optional<double> height = world.extras().robot().carry_height;
    if (!height || !world.held()) {
        return std::nullopt;
    }
    const Block& block = world.shape(*world.held());
    return CarriedLoad{least_width(block.outline) / 2, *height, *height + block.height};
}

namespace detail {

std::array<Cylinder, 2> body_against(const World& world, const Solid& solid, double tilt) {
    const Robot& robot = world.robot();
    return {
        {{axis_radius, 0, robot.height}, {body_radius(robot), clearance_against(world, solid, tilt), robot.height}}};
}

Cylinder load_cylinder(const World& world) {
    const CarriedLoad load = carried_load(world).value_or(CarriedLoad());
    return {load.radius, load.bottom, load.top};
}

Cylinder sole_cylinder(const World& world) {
    const double radius = world.extras().robot().foot_radius;
    const double give = radius > 0 ? sole_give(world) : 0;
    return {radius, give, give + tolerance};
}

void SoleGround::add(const World& world, const Solid& solid, double low, double high) {
    if (solid.kind == SolidKind::obstacle || solid.top < low - tolerance || solid.lowest_top > high + tolerance ||
        check_bears_robot(world, solid)) {
        return;
    }
    for (const Polygon& firm : firm_for_feet(world, solid.id)) {
        if (solid.lowest_top >= low - tolerance && solid.top <= high + tolerance) {
            areas_.push_back(&firm);
        } else if (Polygon part = within_heights(firm, solid, low - tolerance, high + tolerance);
                   !part.outline.empty()) {
            add(std::move(part));
        }
    }
}

} // namespace detail
} // namespace bridge3d
