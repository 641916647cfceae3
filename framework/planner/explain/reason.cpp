#include "planner/explain/explain.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

namespace bridge3d {
namespace {

/// "A, B and C", cut short after a few.
std::string listed(const std::vector<std::string>& names) {
    constexpr std::size_t most = 5;
    const std::size_t shown = names.size() > most + 1 ? most : names.size();
    std::string text;
    for (std::size_t index = 0; index < shown; ++index) {
        text += (index == 0 ? "" : index + 1 == names.size() ? " and " : ", ") + names[index];
    }
    return shown < names.size() ? fmt::format("{} and {} more", text, names.size() - shown) : text;
}

const char* opening(Ending ending) {
    switch (ending) {
    case Ending::proved:
        return "No plan exists";
    case Ending::out_of_time:
        return "No plan was found within the time limit";
    case Ending::out_of_iterations:
        return "No plan was found within max-iterations";
    case Ending::interrupted:
        break;
    }
    return "The search was stopped before it found a plan";
}

std::string fault_in_words(BlockFault fault, bool several) {
    const std::string is = several ? "are " : "is ";
    switch (fault) {
    case BlockFault::too_short:
        return is + "too short";
    case BlockFault::too_tall:
        return is + "too tall";
    case BlockFault::too_heavy:
        return is + "too heavy";
    case BlockFault::out_of_reach:
        return is + "out of reach";
    case BlockFault::does_not_fit:
        return several ? "do not fit" : "does not fit";
    case BlockFault::needed_elsewhere:
        break;
    }
    return is + "needed elsewhere";
}

std::string gap_in_words(const World& world, const BlockingGap& gap) {
    const Robot& robot = world.robot();
    const std::string& from = world.name(gap.gap.from);
    const std::string& to = world.name(gap.gap.to);
    const bool ends_at_goal = (gap.to_point - world.scene().goal.at).norm() <= tolerance;
    std::string text =
        ends_at_goal ? fmt::format("not to the goal on {}", to)
        : from == to ? fmt::format("not to the part of {} at ({:.4g}, {:.4g})", to, gap.to_point.x(), gap.to_point.y())
                     : fmt::format("not from {} to {}", from, to);
    const double rise = gap.to_point.z() - gap.from_point.z();
    const double span = (xy(gap.to_point) - xy(gap.from_point)).norm();
    if (gap.barrier) {
        return text + fmt::format(": {} is in the way", world.name(*gap.barrier));
    }
    std::vector<std::string> limits;
    if (rise > robot.max_step + tolerance) {
        limits.push_back(fmt::format("{:.4g} higher (max-step is {:.4g})", rise, robot.max_step));
    } else if (-rise > robot.max_drop + tolerance) {
        limits.push_back(fmt::format("{:.4g} lower (max-drop is {:.4g})", -rise, robot.max_drop));
    }
    if (span > robot.max_gap + tolerance) {
        limits.push_back(fmt::format("{:.4g} away (max-gap is {:.4g})", span, robot.max_gap));
    }
    return limits.empty() ? text : text + ", which is " + listed(limits);
}

/// What looks like a way, and is not.
std::string false_ways_in_words(const World& world, const BlockingGap& gap) {
    const Robot& robot = world.robot();
    const Solid& far = world.solid(gap.gap.to);
    std::string text;
    if (robot.max_gap <= robot.radius && robot.ground_clearance < gap.to_point.z() - gap.from_point.z()) {
        text += " With a max-gap no greater than its radius, the robot cannot step up at all.";
    }
    for (const Solid* ramp : world.near(far.bounds.grown(robot.max_gap))) {
        if (const double slope = std::atan(ramp->gradient.norm());
            slope > robot.max_slope + tolerance &&
            distance(ramp->bounds, world.solid(gap.gap.from).bounds) <= robot.max_gap) {
            text += fmt::format(" The ramp {}.", describe(world, {Rule::too_steep, ramp->id, slope}));
            break;
        }
    }
    const Solid& overhead = gap.barrier ? world.solid(*gap.barrier) : far;
    if (const double room = overhead.bottom - gap.from_point.z(); room > tolerance && room < robot.height) {
        text += fmt::format(" There is {:.4g} of headroom under {}, and the robot is {:.4g} high.", room,
                            world.name(overhead.id), robot.height);
    }
    return text;
}

std::string blocks_in_words(const World& world, const std::vector<BlockFinding>& findings) {
    std::map<BlockFault, std::vector<std::string>> by_fault;
    for (const BlockFinding& finding : findings) {
        by_fault[finding.fault].push_back(world.scene().blocks[finding.block.index()].name);
    }
    std::string text;
    for (const auto& [fault, names] : by_fault) {
        text += (text.empty() ? " " : "; ") + listed(names) + " " + fault_in_words(fault, names.size() > 1);
    }
    return !text.empty() ? text + "." : world.scene().blocks.empty() ? " The scene has no blocks." : "";
}

std::string height_in_words(const SuggestedBlock& block) {
    const std::string least = fmt::format("{:.4g}", block.min_height);
    const std::string most = fmt::format("{:.4g}", block.max_height);
    return block.min_height <= tolerance ? "up to " + most : least == most ? least : least + " to " + most;
}

/// The stairs up a wall and those down its far side meet at one height.
bool same_bridge(const SuggestedBlock& one, const SuggestedBlock& next) {
    return one.on == next.on && one.next_to == next.next_to && std::abs(one.size.z() - next.size.z()) > tolerance;
}

std::string help_in_words(const World& world, const Explanation& explanation) {
    const std::vector<SuggestedBlock>& blocks = explanation.suggestions;
    if (blocks.empty()) {
        const std::optional<SolidId> barrier = explanation.gap->barrier;
        return barrier && world.block_of(*barrier) ? fmt::format(" Taking {} away would open it.", world.name(*barrier))
                                                   : " No place was found where another block would help.";
    }
    std::vector<std::string> bridges;
    for (std::size_t first = 0; first < blocks.size();) {
        std::vector<std::string> heights;
        std::size_t next = first;
        for (; next < blocks.size() && (next == first || same_bridge(blocks[next - 1], blocks[next])); ++next) {
            heights.push_back(height_in_words(blocks[next]));
        }
        const SuggestedBlock& block = blocks[first];
        const std::string length =
            block.size.x() > block.size.y() ? fmt::format(" and about {:.4g} long", block.size.x()) : "";
        bridges.push_back(fmt::format("{} {} high{} on {}, next to {},", heights.size() == 1 ? "a block" : "blocks",
                                      listed(heights), length, world.name(block.on), world.name(block.next_to)));
        first = next;
    }
    std::string text = fmt::format(" {} would close it", bridges.front());
    text[1] = text[1] == 'a' ? 'A' : 'B';
    if (bridges.size() > 1) {
        bridges[1].pop_back();
        text += fmt::format("; further on, the way needs {}", bridges[1]);
        text += bridges.size() > 2 ? fmt::format(", and {} more such", bridges.size() - 2) : "";
    }
    return text + ".";
}

} // namespace

std::string reason_for(const World& world, const std::optional<Explanation>& explained, Ending ending) {
    if (!explained) {
        return fmt::format("{}, and the scene is too large to say why in a moment.", opening(ending));
    }
    const Explanation& explanation = *explained;
    if (!explanation.gap) {
        return fmt::format(
            "{}, though the scene's blocks seem enough for every gap on the way. {}", opening(ending),
            ending == Ending::proved
                ? "They cannot be put where they would have to be."
                : "A longer search may find one, unless the robot's own limits or a lack of room forbid it.");
    }
    std::vector<std::string> reached;
    reached.reserve(explanation.reached.size());
    for (const SolidId surface : explanation.reached) {
        reached.push_back(world.name(surface));
    }
    if (reached.empty()) {
        reached.push_back(world.name(explanation.gap->gap.from));
    }
    return fmt::format("{}: the robot gets to {}, but {}.{}{}{}", opening(ending), listed(reached),
                       gap_in_words(world, *explanation.gap), false_ways_in_words(world, *explanation.gap),
                       blocks_in_words(world, explanation.blocks), help_in_words(world, explanation));
}

} // namespace bridge3d
