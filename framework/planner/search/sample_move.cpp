#include "planner/search/sample_move.hpp"

#include "planner/guidance/stances.hpp"

namespace bridge3d {
namespace {

/// The draws and checks of one call of Algorithm 2. A sketch is its first draw, and its pose that of the next few.
class Trials {
public:
    Trials(const Workbench& bench, const Stage& stage, const Triplet& triplet, const PlannedMove* planned,
           bool exact_stage)
        : bench_(bench), random_(bench.context.random), stage_(stage), triplet_(triplet), planned_(planned),
          sketch_(planned != nullptr && planned->sketch ? &*planned->sketch : nullptr), exact_stage_(exact_stage),
          grasps_(stage.world, triplet.block, bench.roles) {}

    [[nodiscard]] bool follows_sketch(std::size_t trial) const { return sketch_ != nullptr && trial == 0; }

    [[nodiscard]] std::optional<Stance> reach_grasp(std::size_t trial, const Stance& robot) const {
        if (stage_.world.held()) {
            return robot;
        }
        const std::optional<Stance> grasp = follows_sketch(trial) ? sketch_->grasp : grasps_.sample(robot, random_);
        return bench_.reach_to_handle(stage_, robot, grasp, grasps_);
    }

    /// The trip with the block is made in the world without it.
    const Stage& carrying() {
        if (!carrying_) {
            const bool known = sketch_ != nullptr && exact_stage_ && !stage_.world.held();
            NavigReach& navigation = bench_.roles.navigation;
            carrying_ = known ? next_stage(stage_, sketch_->lifted, triplet_.block, navigation, bench_.context)
                              : holding(stage_, triplet_.block, navigation, bench_.context);
        }
        return *carrying_;
    }

    std::optional<Pose> sample_pose(std::size_t trial, const Stance& grasp) {
        const World& world = carrying().world;
        if (sketch_ != nullptr && trial < 6 && rests_at(sketch_->pose)) {
            return sketch_->pose;
        }
        if (!poses_) {
            poses_.emplace(world, triplet_, bench_.settings.band.value_or(world.robot().max_gap),
                           bench_.settings.p_gap);
        }
        const std::optional<Pose> fitted =
            bench_.settings.geometric && random_.chance(0.5) ? fitted_pose(grasp) : std::nullopt;
        return fitted ? fitted : poses_->sample(random_);
    }

    World with_block_at(std::size_t trial, const Pose& pose) {
        return follows_sketch(trial) && exact_stage_ ? sketch_->placed : carrying().world.placed(triplet_.block, pose);
    }

    std::optional<Stance> reach_drop(std::size_t trial, const World& placed, const Stance& grasp) {
        const StanceSampler drops(placed, triplet_.block, bench_.roles);
        return bench_.reach_to_handle(carrying(), grasp,
                                      follows_sketch(trial) ? sketch_->drop : drops.sample(grasp, random_), drops);
    }

    /// Whether the gap that the block is meant for has gone. A drawn triplet may close it in either direction.
    [[nodiscard]] bool meets_intent(const Stage& placed, const Pose& pose) const {
        if (!triplet_.gap || (planned_ != nullptr && !planned_->closes_gap)) {
            return true;
        }
        const std::optional<Stance> from = beside_block(placed.world, triplet_.gap->from);
        const std::optional<Stance> to = beside_block(placed.world, triplet_.gap->to);
        const Terrain terrain(placed.world);
        // A sketch may serve the plan by way of other planes than the gap's own.
        if (sketch_ != nullptr && sketch_->pose.at == pose.at &&
            !(from && to && leads_to(terrain, terrain.region_at(*from), *to))) {
            return true;
        }
        return from && to &&
               (bench_.reach(placed, *from, *to) || (planned_ == nullptr && bench_.reach(placed, *to, *from)));
    }

private:
    bool rests_at(const Pose& pose) {
        const World& world = carrying().world;
        return !check_rest(world, world.posed(triplet_.block, pose), triplet_.plane);
    }

    std::optional<Pose> fitted_pose(const Stance& grasp) {
        if (!proposer_) {
            const World& world = carrying().world;
            PoseWish wish{triplet_.block, &poses_->shape(), triplet_.plane};
            wish.near = xy(grasp.at);
            wish.margin = bench_.margin;
            for (const SolidId end :
                 triplet_.gap ? std::vector{triplet_.gap->from, triplet_.gap->to} : std::vector<SolidId>()) {
                if (end != triplet_.plane) {
                    wish.anchors.push_back(&world.solid(end).footprint);
                }
            }
            proposer_.emplace(world, std::move(wish), true);
        }
        const std::optional<Pose> pose = proposer_->next(random_);
        return pose && rests_at(*pose) ? pose : std::nullopt;
    }

    /// A stance on a surface near the block, in a region that has a step to or from it if any does.
    [[nodiscard]] std::optional<Stance> beside_block(const World& world, SolidId surface) const {
        const Terrain terrain(world);
        const Solid& block = world.solid(world.solid_of(triplet_.block));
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

    const Workbench& bench_;
    Random& random_;
    const Stage& stage_;
    const Triplet& triplet_;
    const PlannedMove* planned_;
    const SketchedMove* sketch_;
    bool exact_stage_;
    StanceSampler grasps_;
    std::optional<Stage> carrying_;
    std::optional<PoseSampler> poses_;
    std::optional<PoseProposer> proposer_;
};

} // namespace

std::optional<Stance> Workbench::reach(const Stage& stage, const Stance& from, const Stance& to) const {
    const Arrival arrival = stage.view->reach({from, to, margin}, context);
    return arrival.outcome == Reach::reachable ? std::optional(arrival.stance) : std::nullopt;
}

std::optional<Stance> Workbench::reach_to_handle(const Stage& stage, const Stance& from,
                                                 const std::optional<Stance>& to, const StanceSampler& judge) const {
    const std::optional<Stance> arrival = to ? reach(stage, from, *to) : std::nullopt;
    return arrival && judge.allows(*arrival) ? arrival : std::nullopt;
}

std::optional<Stance> Workbench::reach_goal(const Stage& stage, const Stance& from) const {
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

MoveAttempt sample_move(const Workbench& bench, const Stage& stage, const Stance& robot, const Triplet& triplet,
                        const PlannedMove* planned, bool exact_stage) {
    MoveAttempt attempt;
    if (stage.world.held() ? stage.world.held() != triplet.block
                           : !stage.world.contains(stage.world.solid_of(triplet.block))) {
        return attempt;
    }
    const auto got_as_far_as = [&](Setback next) { attempt.setback = std::max(attempt.setback, next); };
    Trials trials(bench, stage, triplet, planned, exact_stage);
    for (std::size_t trial = 0; trial < bench.settings.trials && !bench.context.deadline.expired(); ++trial) {
        const std::optional<Stance> grasp = trials.reach_grasp(trial, robot);
        if (!grasp) {
            continue;
        }
        got_as_far_as(Setback::no_room);
        const std::optional<Pose> pose = trials.sample_pose(trial, *grasp);
        if (!pose) {
            continue;
        }
        got_as_far_as(Setback::cannot_carry);
        const World world = trials.with_block_at(trial, *pose);
        const std::optional<Stance> drop = trials.reach_drop(trial, world, *grasp);
        if (!drop) {
            continue;
        }
        got_as_far_as(Setback::no_bridge);
        Stage placed = next_stage(trials.carrying(), world, triplet.block, bench.roles.navigation, bench.context);
        if (!trials.meets_intent(placed, *pose)) {
            continue;
        }
        const Move move{triplet, *grasp, *pose, *drop, planned != nullptr && planned->needed};
        return {MadeMove{move, trials.carrying(), std::move(placed)}, {}, exact_stage && trials.follows_sketch(trial)};
    }
    return attempt;
}

} // namespace bridge3d
