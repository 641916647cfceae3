#include "planner/search/sample_move.hpp"

#include "planner/moves/pushes.hpp"
#include "planner/moves/stances.hpp"
#include "planner/validation/replay.hpp"

namespace bridge3d::planner {
namespace {

/// The draws and checks of one call of Algorithm 2.
class MoveTrials {
public:
    MoveTrials(const SearchInputs& inputs, const Stage& stage, const Triplet& triplet, const PlannedMove* planned)
        : inputs_(inputs), random_(inputs.context.random), stage_(stage), triplet_(triplet), planned_(planned),
          grasps_(stage.world, triplet.block, inputs.roles), up_(stage.world.pose(triplet.block).up) {
        if (stage.world.robot().can_flip && stage.world.is_flippable(triplet.block) && planned == nullptr) {
            up_ = static_cast<UpAxis>(random_.below(3));
        }
    }

    [[nodiscard]] std::optional<Stance> reach_grasp(const Stance& robot) {
        if (stage_.world.held()) {
            return robot;
        }
        const auto grasp = inputs_.reach_to_handle(stage_, robot, grasps_.sample(robot, random_), grasps_);
        return grasp && !inputs_.roles.navigation.check(carrying().world, {*grasp}, {*grasp}) ? grasp : std::nullopt;
    }

    /// The trip with the block is made in the world without it.
    const Stage& carrying() {
        if (!carrying_) {
            carrying_ = holding(stage_, triplet_.block, inputs_.roles.navigation, inputs_.context);
        }
        return *carrying_;
    }

    std::optional<Placement> sample_placement(const Stance& grasp) {
        const World& world = carrying().world;
        if (inputs_.settings.geometric && random_.chance(0.5)) {
            if (!fitted_) {
                const Purpose anywhere{{triplet_.plane}};
                const BlockShape shape(world.shape(triplet_.block, up_), world.block(triplet_.block).wedge);
                const Purpose& purpose = planned_ != nullptr ? *planned_->purpose : anywhere;
                const PoseQuery query{purpose, triplet_.block, up_, shape, xy(grasp.at), inputs_.margin};
                fitted_ = Poses(world, query, inputs_.caps, random_).all(world);
            }
            if (!fitted_->empty()) {
                return (*fitted_)[random_.below(fitted_->size())];
            }
        }
        if (!poses_) {
            poses_.emplace(world, triplet_, inputs_.settings.band.value_or(world.robot().max_gap),
                           inputs_.settings.p_gap, up_);
        }
        const std::optional<Pose> pose = poses_->sample(random_);
        return pose ? std::optional(Placement{*pose, triplet_.plane}) : std::nullopt;
    }

    std::optional<Stance> reach_drop(const World& placed, const Stance& grasp) {
        const StanceSampler drops(placed, triplet_.block, inputs_.roles);
        return inputs_.reach_to_handle(carrying(), grasp, drops.sample(grasp, random_), drops);
    }

    /// Whether the gap that the block is meant for has gone, in either direction.
    [[nodiscard]] bool closes_gap(const Stage& placed) const {
        if (!triplet_.gap) {
            return true;
        }
        const std::optional<Stance> from = beside_block(placed.world, triplet_.gap->from);
        const std::optional<Stance> to = beside_block(placed.world, triplet_.gap->to);
        return from && to &&
               (inputs_.reach(placed, *from, *to) || (planned_ == nullptr && inputs_.reach(placed, *to, *from)));
    }

private:
    /// A stance on a surface near the block, in a region that has a step to or from it if any does.
    [[nodiscard]] std::optional<Stance> beside_block(const World& world, SolidId surface) const {
        const Terrain terrain(world);
        const Solid& block = block_solid(world, triplet_.block);
        std::optional<RegionId> region = nearest_region(terrain, surface, block.centre);
        if (terrain.regions(surface).size() > 1) {
            for (const Passage& passage : terrain.exits(block.id)) {
                if (passage.to.surface == surface && area(terrain.area(passage.to)) > area(terrain.area(*region))) {
                    region = passage.to;
                }
            }
        }
        return region ? std::optional(stance_near(terrain, *region, {block.centre, world.robot().max_gap / 2}))
                      : std::nullopt;
    }

    const SearchInputs& inputs_;
    Random& random_;
    const Stage& stage_;
    const Triplet& triplet_;
    const PlannedMove* planned_;
    StanceSampler grasps_;
    UpAxis up_;
    std::optional<Stage> carrying_;
    std::optional<PoseSampler> poses_;
    std::optional<std::vector<Placement>> fitted_;
};

} // namespace

std::optional<Stance> SearchInputs::reach(const Stage& stage, const Stance& from, const Stance& to) const {
    const Arrival arrival = stage.view->reach({from, to, margin}, context);
    return arrival.outcome == Reach::reachable ? std::optional(arrival.stance) : std::nullopt;
}

std::optional<Stance> SearchInputs::reach_to_handle(const Stage& stage, const Stance& from,
                                                    const std::optional<Stance>& to, const StanceSampler& judge) const {
    if (!to) {
        return std::nullopt;
    }
    const Solid& block = judge.block();
    const Arrival arrival =
        stage.view->reach({from, *to, margin, roles.manipulation.headings(stage.world, *to, block)}, context);
    const std::optional<Stance> turned = arrival.outcome == Reach::reachable
                                             ? turned_to_handle(roles, stage.world, arrival.stance, block)
                                             : std::nullopt;
    return turned && judge.allows(*turned) ? turned : std::nullopt;
}

std::optional<Stance> SearchInputs::reach_goal(const Stage& stage, const Stance& from) const {
    if (stage.world.held()) {
        return std::nullopt;
    }
    if (at_goal(stage.world, from)) {
        return from;
    }
    for (const Stance& goal : goal_stances(Terrain(stage.world))) {
        if (reach(stage, from, goal)) {
            return goal;
        }
    }
    return std::nullopt;
}

std::optional<MadeMove> make_push(const SearchInputs& inputs, const Stage& stage, const Stance& robot, Move move) {
    const std::optional<Stance> behind = inputs.reach(stage, robot, {move.grasp.at, move.grasp.on});
    const Action push = last_action(stage.world, move);
    if (!behind ||
        validation::judge_step({stage.world, *behind}, push, {&inputs.roles.navigation, &inputs.roles.manipulation})) {
        return std::nullopt;
    }
    move.grasp = *behind;
    move.drop = stance_after(stage.world, *behind, push);
    return made_from(stage, move, inputs.roles.navigation, inputs.context);
}

MoveAttempt sample_move(const SearchInputs& inputs, const Stage& stage, const Stance& robot, const Triplet& triplet,
                        const PlannedMove* planned) {
    MoveAttempt attempt;
    const World& world = stage.world;
    const BlockId block = triplet.block;
    if (world.held() ? world.held() != block
                     : !world.contains(world.solid_of(block)) || check_uncovered(world, block)) {
        return attempt;
    }
    const bool lifts = world.held() || inputs.roles.manipulation.lifts(world, block);
    if (!world.held() && can_push(world, block) && (!lifts || (!triplet.gap && inputs.context.random.chance(0.25)))) {
        const std::optional<Move> push = sample_push(world, block, inputs.context.random);
        attempt.made = push ? make_push(inputs, stage, robot, *push) : std::nullopt;
        return attempt;
    }
    const auto got_as_far_as = [&](MoveFailure next) { attempt.failure = std::max(attempt.failure, next); };
    MoveTrials trials(inputs, stage, triplet, planned);
    for (std::size_t trial = 0; trial < inputs.settings.trials; ++trial) {
        Cutoff::check();
        attempt.effort += trial % 8 == 7 ? 1 : 0;
        const std::optional<Stance> grasp = trials.reach_grasp(robot);
        if (!grasp) {
            continue;
        }
        got_as_far_as(MoveFailure::no_room);
        const std::optional<Placement> to = trials.sample_placement(*grasp);
        if (!to) {
            continue;
        }
        got_as_far_as(MoveFailure::cannot_carry);
        const World with_block = trials.carrying().world.placed(block, to->pose);
        const std::optional<Stance> drop = trials.reach_drop(with_block, *grasp);
        if (!drop) {
            continue;
        }
        got_as_far_as(MoveFailure::no_bridge);
        ++attempt.effort;
        Stage placed = next_stage(trials.carrying(), with_block, block, inputs.roles.navigation, inputs.context);
        if (trials.closes_gap(placed)) {
            const Move move{block, *grasp, *to, *drop, false, triplet.gap};
            attempt.made = MadeMove{move, trials.carrying(), std::move(placed)};
            break;
        }
    }
    return attempt;
}

} // namespace bridge3d::planner
