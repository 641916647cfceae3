#include "planner/explain/words.hpp"

#include "files/io/text.hpp"

#include <fmt/ranges.h>

namespace bridge3d::planner {
namespace {

double digit_unit(double value) { return std::pow(10, 1 - std::floor(std::log10(std::max(value, tolerance)))); }

std::string fault_in_words(BlockFault fault, bool several) {
    constexpr std::array<std::string_view, 11> states{"too low",
                                                      "too tall",
                                                      "too heavy",
                                                      "out of reach",
                                                      "too large to fit",
                                                      "needed elsewhere",
                                                      "too weak to bear the robot",
                                                      "too narrow to stand on",
                                                      "too steep",
                                                      "too short to span it",
                                                      "lower than push-height"};
    return fmt::format("{} {}", several ? "are" : "is", states.at(static_cast<std::size_t>(fault)));
}

std::string cause_in_words(const World& world, const BlockedEdge& edge) {
    const Robot& robot = world.robot();
    std::vector<std::string> limits;
    if (edge.rise > robot.max_step + tolerance) {
        limits.push_back(fmt::format("{:.4g} higher (max-step is {:.4g})", edge.rise, robot.max_step));
    } else if (-edge.rise > robot.max_drop + tolerance) {
        limits.push_back(fmt::format("{:.4g} lower (max-drop is {:.4g})", -edge.rise, robot.max_drop));
    }
    if (edge.span > robot.max_gap + tolerance) {
        limits.push_back(fmt::format("{:.4g} away (max-gap is {:.4g})", edge.span, robot.max_gap));
    }
    std::string measures = limits.empty() ? "" : ", which is " + in_a_list(limits);
    if (edge.gap.barrier) {
        return fmt::format("{}{} {} is in the way", measures, limits.empty() ? ":" : ", and",
                           world.name(*edge.gap.barrier));
    }
    if (!limits.empty() || edge.stride <= robot.max_gap + tolerance) {
        return measures;
    }
    if (std::abs(edge.rise) > robot.ground_clearance + tolerance && robot.radius > 0) {
        return fmt::format(": an edge {:.4g} high keeps the body {:.4g} off (ground-clearance is {:.4g}), which is "
                           "more than one step spans",
                           std::abs(edge.rise), edge.stride, robot.ground_clearance);
    }
    return fmt::format(": the robot has no room to stand for {:.4g} of the way (max-gap is {:.4g})", edge.stride,
                       robot.max_gap);
}

std::string near_misses_in_words(const World& world, const BlockingGap& gap) {
    const Robot& robot = world.robot();
    const Solid& far = world.solid(gap.gap.to);
    std::string text;
    for (const Solid* ramp : world.near(far.bounds.grown(robot.max_gap))) {
        if (ramp->kind == SolidKind::ramp && !is_walkable(robot, *ramp) &&
            distance(ramp->bounds, world.solid(gap.gap.from).bounds) <= robot.max_gap) {
            text += fmt::format(" The ramp {}.",
                                describe(world, {Rule::too_steep, ramp->id, std::atan(ramp->gradient.norm())}));
            break;
        }
    }
    const Solid& overhead = gap.barrier ? world.solid(*gap.barrier) : far;
    const double room = overhead.bottom - std::max(gap.from_point.z(), gap.barrier ? gap.to_point.z() : -unlimited);
    if (room > robot.max_step && room < robot.height) {
        text += fmt::format(" There is {:.4g} of headroom under {}, and the robot is {:.4g} high.", room,
                            world.name(overhead.id), robot.height);
    }
    return text;
}

} // namespace

double rounded_up(double value) { return std::ceil((value * digit_unit(value)) - 1e-6) / digit_unit(value); }
double rounded_down(double value) { return std::floor((value * digit_unit(value)) + 1e-6) / digit_unit(value); }

std::string in_a_list(const std::vector<std::string>& items, std::string_view last) {
    constexpr std::size_t most = 5;
    return items.size() > most + 1 ? fmt::format("{} and {} more", fmt::join(items.begin(), items.begin() + most, ", "),
                                                 items.size() - most)
                                   : io::listed(items, last);
}

std::string edge_in_words(const World& world, const BlockedEdge& edge) {
    const BlockingGap& gap = edge.gap;
    const std::string& from = world.name(gap.gap.from);
    const std::string& to = world.name(gap.gap.to);
    const std::string way =
        gap.to_point == world.scene().goal.at ? fmt::format("to the goal on {}", to)
        : from == to ? fmt::format("to the part of {} at ({:.4g}, {:.4g})", to, gap.to_point.x(), gap.to_point.y())
                     : fmt::format("from {} to {}", from, to);
    return way + cause_in_words(world, edge) + "." + near_misses_in_words(world, gap);
}

std::string findings_in_words(const World& world, const std::vector<BlockFinding>& findings) {
    std::map<BlockFault, std::vector<std::string>> by_fault;
    for (const BlockFinding& finding : findings) {
        by_fault[finding.fault].push_back(world.scene().blocks[finding.block.index()].name);
    }
    std::string text;
    for (const auto& [fault, names] : by_fault) {
        text += (text.empty() ? "" : "; ") + in_a_list(names) + " " + fault_in_words(fault, names.size() > 1);
    }
    return !text.empty() ? text + "." : world.scene().blocks.empty() ? "The scene has no blocks." : "";
}

} // namespace bridge3d::planner
