#include "planner/explain/trial.hpp"

#include "planner/best_first/best_first.hpp"

#include <fmt/format.h>

namespace bridge3d::planner {
namespace {

class ScenesArm final : public ManipReach {
public:
    [[nodiscard]] Verdict check(const World& world, const Stance& stance, const Solid& block) const override {
        return check_handling(world, stance.at, block);
    }
    [[nodiscard]] std::optional<double> range(const World& world, BlockId /*block*/, double rise) const override {
        const double reach = world.robot().reach + tolerance;
        return std::abs(rise) <= reach ? std::optional(std::sqrt((reach * reach) - (rise * rise))) : std::nullopt;
    }
};

std::optional<std::vector<Move>> search_briefly(const Trials& trials, const Situation& start, const ManipReach& arm,
                                                std::size_t more_moves) {
    Cutoff::check();
    if (check_stance(start.world, start.robot)) {
        return std::nullopt;
    }
    Task task(start, arm, {trials.caps.solids.most, true}, trials.caps);
    BestFirst search(task, start, start.world.robot().max_gap / 10, trials.context.random);
    const std::optional<int> moves = search.first_evaluation().moves;
    if (!moves || (moves == 0 && !start.world.held())) {
        return moves ? std::optional(std::vector<Move>()) : std::nullopt;
    }
    const std::size_t spent = 4 * std::max(more_moves, static_cast<std::size_t>(*moves));
    while (!search.is_exhausted() &&
           !trials.caps.stops(trials.caps.remedy_worlds, std::max(search.effort(), spent) - spent)) {
        if (std::optional<std::vector<Move>> plan = search.step()) {
            return plan;
        }
    }
    return std::nullopt;
}

std::string plugin_in_words(std::string_view role, std::string_view name) {
    return fmt::format("the {} plugin{}{}", role, name.empty() ? "" : " ", name);
}

/// Empty if the navigation plugin makes the trip. Else the first step on the way that it refuses, if one is.
std::string trip_refused(const Trials& trials, const World& world, const Stance& from, const Stance& to) {
    NavigReach& navigation = trials.roles.navigation;
    const std::shared_ptr<const NavigView> view = navigation.view(world, trials.context);
    const auto arrives = [&](const Stance& stance) {
        const Reach outcome = view->reach({from, stance}, trials.context).outcome;
        Cutoff::check(); // A plugin that is out of time has refused nothing.
        return outcome == Reach::reachable;
    };
    if (arrives(to)) {
        return {};
    }
    const std::string plugin = plugin_in_words("navig-reach", trials.roles.navigation_name);
    const Terrain terrain(world);
    for (const RegionId region : regions_reached(terrain, from)) {
        for (const Passage& step : terrain.exits(region.surface)) {
            const Stance leave{step.leave, step.from.surface};
            const Stance land{step.land, step.to.surface};
            const Verdict violation = navigation.check(world, {leave}, {land, Via::step});
            if (violation && arrives(middle_of(terrain, step.from)) && !arrives(middle_of(terrain, step.to))) {
                return fmt::format("{} refuses the step from {} to {}: {}", plugin, world.name(leave.on),
                                   world.name(land.on), describe(world, *violation));
            }
        }
    }
    return fmt::format("{} found no way from {} to ({:.4g}, {:.4g}) on {}", plugin, world.name(from.on), to.at.x(),
                       to.at.y(), world.name(to.on));
}

std::string handling_refused(const Trials& trials, const World& world, const Stance& stance, BlockId block) {
    const ManipReach& arm = trials.roles.manipulation;
    const std::string plugin = plugin_in_words("manip-reach", trials.roles.manipulation_name);
    const Solid& solid = block_solid(world, block);
    const Verdict violation = arm.check(world, stance, solid);
    const bool lifts = arm.lifts(world, block);
    if (lifts && (!violation ||
                  handling_stance(Terrain(world), arm, solid,
                                  Terrain(world).region_at(stance).value_or(RegionId{solid.id}), {xy(stance.at)}))) {
        return {};
    }
    return violation
               ? fmt::format("{} refuses to handle {}: {}", plugin, world.name(solid.id), describe(world, *violation))
               : fmt::format("{} does not lift {}", plugin, world.name(solid.id));
}

/// What a plugin refuses of a plan. Empty if none does.
std::string refusal_of(const Trials& trials, Situation now, const std::vector<Move>& moves) {
    std::string refusal;
    const auto go = [&](const World& world, const Stance& to) {
        refusal = refusal.empty() ? trip_refused(trials, world, now.robot, to) : refusal;
        now.robot = to;
    };
    const auto handle = [&](const World& world, BlockId block) {
        refusal = refusal.empty() ? handling_refused(trials, world, now.robot, block) : refusal;
    };
    for (const Move& move : moves) {
        const World placed = world_after(now.world, move);
        go(now.world, move.grasp);
        if (!move.pushed) {
            if (!now.world.held()) {
                handle(now.world, move.block);
            }
            go(now.world.lifted(move.block), move.drop);
            handle(placed, move.block);
        }
        now = {placed, move.drop};
    }
    if (const std::optional<Stance> goal = stance_at_goal(now, now.world.scene().goal)) {
        go(now.world, *goal);
    }
    return refusal;
}

} // namespace

std::optional<std::vector<Move>> Trials::plan(const Situation& start, std::size_t more_moves) const {
    std::optional<std::vector<Move>> moves = search_briefly(*this, start, roles.manipulation, more_moves);
    return moves && refusal_of(*this, start, *moves).empty() ? moves : std::nullopt;
}

std::string Trials::veto(const Situation& start) const {
    const World own = start.world.unsteered();
    const Situation unhindered{own.steered(start.world.robot()), start.robot};
    const std::optional<std::vector<Move>> moves = search_briefly(*this, unhindered, ScenesArm(), 0);
    const std::string refusal = moves ? refusal_of(*this, unhindered, *moves) : "";
    const char* const robot = have_same_envelope(own.robot(), start.world.robot())
                                  ? "The scene's own robot"
                                  : "A robot with the plugin's limits alone";
    return refusal.empty() ? "" : fmt::format("{} has a plan, but {}.", robot, refusal);
}

} // namespace bridge3d::planner
