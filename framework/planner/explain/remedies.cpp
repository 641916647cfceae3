#include "planner/explain/remedies.hpp"

#include "files/io/robot_fields.hpp"
#include "planner/explain/words.hpp"

#include <fmt/format.h>

namespace bridge3d::planner {
namespace {

/// Attributes that change together, and the values to try, in any order.
struct LimitChange {
    std::vector<const char*> names;
    std::vector<double> values;
    bool lowers = false;
};

std::vector<double> multiples(double value, std::vector<double> factors) {
    for (double& factor : factors) {
        factor *= value;
    }
    return factors;
}

std::vector<LimitChange> limit_changes(const World& world, const Frontier& frontier) {
    const Robot& robot = world.robot();
    double rise = 0;
    double drop = 0;
    double stride = 0;
    double barrier = 0;
    double headroom = robot.height;
    for (const BlockedEdge& edge : frontier.edges) {
        rise = std::max(rise, edge.rise);
        drop = std::max(drop, -edge.rise);
        stride = std::max(stride, edge.stride);
        if (edge.gap.barrier) {
            const Solid& solid = world.solid(*edge.gap.barrier);
            barrier = std::max(barrier, solid.top - edge.gap.from_point.z());
            headroom = std::min(headroom, solid.bottom - edge.gap.from_point.z());
        }
    }
    std::vector<double> steps{rise};
    std::vector<double> masses;
    std::vector<double> payloads;
    std::vector<double> ratings;
    for (const BlockId id : block_ids(world)) {
        const Block& block = world.shape(id);
        steps.push_back(std::max(block.height, rise - block.height));
        masses.push_back(block.mass);
        payloads.push_back(block.mass > 0 ? block.mass : 1); // Any payload above 0 lifts a block that has no mass.
        ratings.push_back(world.block(id).max_load);
    }
    std::vector<double> slopes;
    for (const SolidId id : ids_below<SolidId>(world.solid_count())) {
        slopes.push_back(std::atan(world.solid(id).gradient.norm()) / io::radians_per_degree);
    }
    const auto if_blocks = [&](std::size_t least, const std::vector<double>& values) {
        return masses.size() >= least ? values : std::vector<double>();
    };
    const auto if_low = [&](double height) {
        return height < robot.height / 2 ? std::vector{height} : std::vector<double>();
    };
    return {{{"ground-clearance"}, if_low(std::max(rise, drop))},
            {{"ground-clearance", "step-over"}, if_low(barrier)},
            {{"max-stack"}, if_blocks(2, {2, 3, 4, static_cast<double>(masses.size())})},
            {{"can-span"}, if_blocks(1, {1})},
            {{"can-flip"}, if_blocks(1, {1})},
            {{"payload"}, payloads},
            {{"max-push"}, robot.payload < unlimited ? masses : std::vector<double>()},
            {{"max-slope-deg"}, slopes},
            {{"mass"}, ratings, true},
            {{"reach"}, if_blocks(1, multiples(typical_reach(robot), {1.1, 1.25, 1.5, 2}))},
            {robot.max_drop == robot.max_step ? std::vector{"max-step", "max-drop"} : std::vector{"max-step"}, steps},
            {{"max-drop"}, {drop}},
            {{"max-gap"}, {stride}},
            {{"height"}, {headroom}, true},
            {{"radius"}, multiples(robot.radius, {0.9, 0.8, 0.65, 0.5}), true},
            {{"foot-radius"}, multiples(robot.foot_radius, {0.75, 0.5, 0.25}), true},
            {{"sway-deg"}, multiples(robot.sway / io::radians_per_degree, {0.75, 0.5, 0.25}), true},
            {{"carry-height"}, multiples(robot.carry_height.value_or(0), {1.5, 2})}};
}

/// Rounded, the mildest first, and without those that loosen nothing.
std::vector<double> values_to_try(const World& world, const LimitChange& limit) {
    const io::RobotAttribute& attribute = *io::find_robot_attribute(limit.names.back());
    const std::string_view name = attribute.name;
    double now = attribute.get(world.robot()).value_or(name == "payload" ? unlimited : 0);
    // A mass that is not given counts as more than any block bears.
    if (name == "mass" && now == 0) {
        now = unlimited;
    }
    std::vector<double> values;
    for (const double value : limit.values) {
        if (value > 0 && value < unlimited && (limit.lowers ? value < now - tolerance : value > now + tolerance)) {
            values.push_back(limit.lowers ? rounded_down(value) : rounded_up(value));
        }
    }
    sort_by(values, [&](double value) { return limit.lowers ? -value : value; });
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
}

} // namespace

std::vector<Change> remedies_for(const Situation& start, const Frontier& frontier, const Trials& trials) {
    constexpr std::size_t most_remedies = 3;
    std::vector<Change> remedies;
    for (const LimitChange& limit : limit_changes(start.world, frontier)) {
        const auto change_to = [&](double value) -> std::optional<Change> {
            Change change;
            const World world = start.world.revised([&](Scene& scene) {
                for (const char* name : limit.names) {
                    const io::RobotAttribute& attribute = *io::find_robot_attribute(name);
                    if (limit.names.size() == 1 || attribute.get(scene.robot) < value) {
                        attribute.set(scene.robot, value);
                        change.emplace_back(name, attribute.text_of(value));
                    }
                }
                // A robot that takes no step so far spans nothing either.
                if (scene.robot.max_gap == 0 && scene.robot.max_step > start.world.robot().max_step) {
                    scene.robot.max_gap = rounded_up(std::max(2 * value, 1.5 * scene.robot.radius));
                    change.emplace_back("max-gap", fmt::format("{}", scene.robot.max_gap));
                }
            });
            return trials.plan({world, start.robot}) ? std::optional(change) : std::nullopt;
        };
        // The boldest first, since it mostly fails, and then by halving.
        const std::vector<double> values = values_to_try(start.world, limit);
        std::optional<Change> best =
            values.empty() || remedies.size() == most_remedies ? std::nullopt : change_to(values.back());
        for (std::size_t low = 0, high = values.size() - 1; best && low < high;) {
            const std::size_t middle = (low + high) / 2;
            if (std::optional<Change> milder = change_to(values[middle])) {
                best = std::move(milder);
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        if (best) {
            remedies.push_back(std::move(*best));
        }
    }
    return remedies;
}

} // namespace bridge3d::planner
