#include "planner/explain/explain.hpp"

#include "planner/explain/defaults.hpp"
#include "planner/explain/remedies.hpp"
#include "planner/explain/suggestion.hpp"
#include "planner/explain/words.hpp"
#include "planner/moves/pushes.hpp"

#include <bridge3d/resting.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace bridge3d::planner {
namespace {

/// Why the robot cannot stand on a block, however it lies.
BlockFault why_no_foothold(const World& world, BlockId block) {
    return !is_rated_for_robot(world, block)                       ? BlockFault::too_weak
           : is_walkable(world.robot(), block_solid(world, block)) ? BlockFault::too_narrow
                                                                   : BlockFault::too_steep;
}

/// Why the balance of its pile keeps the robot from taking a block, or else from standing on it.
Verdict check_balance(const World& world, BlockId block) {
    const Solid& solid = block_solid(world, block);
    const Stance top = stance_at(solid, solid.centre);
    for (const Verdict& violation : {check_uncovered(world, block), check_foothold(world, {top, top})}) {
        if (world.contains(solid.id) && violation && violation->rule == Rule::unbalanced) {
            return violation;
        }
    }
    return std::nullopt;
}

std::string balance_in_words(const Task& task, const World& world) {
    std::vector<std::string> clauses;
    for (const BlockId block : task.blocks) {
        if (const Verdict violation = clauses.size() < 2 ? check_balance(world, block) : Verdict()) {
            clauses.push_back(describe(world, *violation));
        }
    }
    return clauses.empty() ? "" : fmt::format("No pile may fall, and {}.", fmt::join(clauses, "; "));
}

/// 0 for a robot that does not stack.
double tallest_stack(const Task& task, const World& world) {
    std::vector<double> heights;
    for (const BlockId block : task.blocks) {
        double& height = heights.emplace_back();
        for (const Face& face : task.materials.faces(block)) {
            height = std::max(height, face.shape.height);
        }
    }
    std::sort(heights.rbegin(), heights.rend());
    const std::size_t storeys = world.robot().max_stack;
    heights.resize(storeys > 1 ? std::min(heights.size(), storeys) : 0);
    return std::accumulate(heights.begin(), heights.end(), 0.0);
}

/// Empty if nothing is seen to be wrong with it.
std::optional<BlockFault> fault_of(Task& task, const World& world, const Frontier& frontier, BlockId block) {
    const BlockedEdge& edge = frontier.edges.front();
    const std::vector<Face>& faces = task.materials.faces(block);
    const std::vector<Stretch> heights = heights_to_cross(edge, task.ground);
    const auto any_face = [&](const auto& holds) { return std::ranges::any_of(faces, holds); };
    if (faces.empty()) {
        const auto fault = is_light_enough_to_push(world, block) ? BlockFault::too_low_to_push
                           : lacks_only_reach(world, block)      ? BlockFault::out_of_reach
                                                                 : BlockFault::too_heavy;
        return can_push(world, block) ? std::nullopt : std::optional(fault);
    }
    if (!task.materials.lifts(block) && !is_among(frontier.in_reach, block)) {
        return std::nullopt;
    }
    if (edge.gap.barrier == world.solid_of(block)) {
        return is_among(frontier.in_reach, block) ? std::nullopt : std::optional(BlockFault::out_of_reach);
    }
    if (!any_face([](const Face& face) { return face.tier.has_value(); })) {
        return why_no_foothold(world, block);
    }
    const double shortest = edge.span - (edge.floor ? 2 * world.robot().max_gap : 0);
    const bool falls_short = !any_face([&](const Face& face) { return face.shape.length > shortest; });
    if (heights.empty()) {
        return falls_short && world.robot().can_span ? std::optional(BlockFault::does_not_span) : std::nullopt;
    }
    const Stretch wanted = heights.front().last > heights.back().last ? heights.front() : heights.back();
    if (!any_face([&](const Face& face) { return face.shape.height >= wanted.first - tolerance; })) {
        return tallest_stack(task, world) < wanted.first - tolerance ? std::optional(BlockFault::too_short)
                                                                     : std::nullopt;
    }
    if (!any_face([&](const Face& face) { return face.shape.height <= wanted.last + tolerance; })) {
        return BlockFault::too_tall;
    }
    const Polygon& floor = task.ground[*edge.floor].shape;
    if (!any_face([&](const Face& face) {
            return face.shape.width <= least_width(floor.outline) && face.shape.area <= area(floor);
        })) {
        return BlockFault::does_not_fit;
    }
    if (!falls_short && check_balance(world, block)) {
        return BlockFault::needed_elsewhere;
    }
    if (falls_short || !is_among(frontier.in_reach, block)) {
        return falls_short ? BlockFault::does_not_span : BlockFault::out_of_reach;
    }
    const bool is_needed =
        frontier.reached.size() > 1 && task.in_range(edge.from.bank, block, *edge.floor, task.ground[*edge.floor].high);
    return is_needed ? std::optional(BlockFault::needed_elsewhere) : std::nullopt;
}

std::string remedies_in_words(const std::vector<Change>& changes) {
    std::vector<std::string> each;
    for (const Change& change : changes) {
        std::vector<std::string> settings;
        for (const auto& [name, value] : change) {
            settings.push_back(fmt::format("{} {}", name, value));
        }
        each.push_back((each.empty() ? "With " : "with ") + in_a_list(settings));
    }
    return each.empty() ? "" : in_a_list(each, "or") + " there is a plan.";
}

/// The answer is whole after each sentence.
void look_into(Plan& answer, Ending ending, const Situation& start, const Roles& roles, Context& context) {
    Cutoff::check();
    const World& world = start.world;
    Caps caps;
    const Trials trials{roles, context, caps};
    Task task(start, roles.manipulation, {.count = caps.solids.most, .climbable = false, .any_block = true}, caps);
    // The verdict is known, so no one trial makes the user wait out the time limit.
    const auto briefly = [&] {
        const double left = context.deadline.seconds_left();
        return context.deadline.within(std::min(left / 2, std::max(0.5, left / 20)));
    };
    const Frontier frontier = find_frontier(task, start, context.random, briefly());
    std::string veto;
    finishes_by(briefly(), [&] { veto = trials.veto(start); });
    Explanation& explanation = answer.explanation.emplace(Explanation{frontier.reached});
    const auto say = [&](const std::string& sentence) { answer.reason += sentence.empty() ? "" : " " + sentence; };
    if (frontier.edges.empty() || !veto.empty()) {
        answer.reason = fmt::format("{}.", ending_in_words(ending));
        say(veto.empty() && ending != Ending::proved ? "A longer search may find one." : veto);
        std::ranges::for_each(limiting_defaults(start, frontier, trials), say);
        return;
    }
    std::vector<std::string> reached;
    for (const SolidId surface : frontier.reached) {
        if (!is_among(reached, world.name(surface))) {
            reached.push_back(world.name(surface));
        }
    }
    const std::string edge = edge_in_words(world, frontier.edges.front());
    explanation.gap = frontier.edges.front().gap;
    if (ending == Ending::proved) {
        for (const BlockId block : task.blocks) {
            const bool matters = !explanation.gap->barrier || !world.block_of(*explanation.gap->barrier) ||
                                 explanation.gap->barrier == world.solid_of(block);
            if (const std::optional<BlockFault> fault =
                    matters ? fault_of(task, world, frontier, block) : std::nullopt) {
                explanation.blocks.push_back({block, *fault});
            }
        }
        answer.reason = fmt::format("{}: the robot gets to {}, but {} {}", ending_in_words(ending), in_a_list(reached),
                                    frontier.is_dead_end ? "not" : "no way was seen", edge);
        say(findings_in_words(world, explanation.blocks));
    } else {
        answer.reason = fmt::format("{}, though there may be one. The robot gets to {}; a way was still missing {}",
                                    ending_in_words(ending), in_a_list(reached), edge);
    }
    say(balance_in_words(task, world));
    finishes_by(briefly(), [&] { std::ranges::for_each(limiting_defaults(start, frontier, trials), say); });
    finishes_by(briefly(), [&] {
        Suggestion suggestion = suggestion_for(task, start, frontier, trials);
        explanation.suggestions = std::move(suggestion.boxes);
        say(suggestion.words);
    });
    std::vector<Change> changes;
    finishes_by(briefly(), [&] { changes = remedies_for(start, frontier, trials); });
    for (const Change& change : changes) {
        Remedy& remedy = answer.remedies.emplace_back();
        for (const auto& [name, value] : change) {
            remedy.settings.push_back(fmt::format("robot.{}={}", name, value));
        }
    }
    say(remedies_in_words(changes));
}

} // namespace

std::optional<Ending> limit_reached(const Deadline& until, bool is_out_of_memory) {
    if (until.interrupted()) {
        return Ending::interrupted;
    }
    if (is_out_of_memory) {
        return Ending::out_of_memory;
    }
    return until.expired() ? std::optional(Ending::out_of_time) : std::nullopt;
}

const char* ending_in_words(Ending ending) {
    switch (ending) {
    case Ending::proved:
        return "No plan exists";
    case Ending::out_of_time:
        return "No plan was found within the time limit";
    case Ending::out_of_iterations:
        return "No plan was found within max-iterations";
    case Ending::out_of_memory:
        return "No plan was found within memory-limit";
    case Ending::out_of_moves:
        return "No plan was found among the moves that the search knows";
    case Ending::interrupted:
        break;
    }
    return "The search was stopped before it found a plan";
}

void explain(Plan& answer, Ending ending, const Situation& start, const Roles& roles, Context& context) {
    answer.reason = fmt::format("{}, and there was no time left to say why.", ending_in_words(ending));
    finishes_by(context.deadline, [&] { look_into(answer, ending, start, roles, context); });
}

} // namespace bridge3d::planner
