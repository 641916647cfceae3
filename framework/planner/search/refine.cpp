#include "planner/moves/stances.hpp"
#include "planner/search/branch.hpp"

namespace bridge3d::planner {

std::optional<Stance> get_to(const SearchInputs& inputs, const Stage& stage, const Stance& robot, const World& world,
                             const World& laden, Stance old, const std::function<bool(const Stance&)>& leads_on) {
    const BlockId block = *laden.held();
    const StanceSampler judge(world, block, inputs.roles);
    const auto arrive = [&](const std::optional<Stance>& stance) {
        const auto arrival =
            stance && judge.allows(*stance) ? inputs.reach_to_handle(stage, robot, stance, judge) : std::nullopt;
        const bool stands = arrival && !inputs.roles.navigation.check(laden, {*arrival}, {*arrival});
        return stands && (!leads_on || leads_on(*arrival)) ? arrival : std::nullopt;
    };
    old.yaw.reset();
    std::optional<Stance> arrival = world.contains(old.on) ? arrive(old) : std::nullopt;
    const Terrain terrain(world);
    const Solid& solid = block_solid(world, block);
    for (const Solid* surface : world.near(bounds(solid.centre).grown(typical_reach(world.robot())))) {
        for (std::uint32_t part = 0; !arrival && part < terrain.regions(surface->id).size(); ++part) {
            arrival = arrive(handling_stance(terrain, inputs.roles.manipulation, solid, {surface->id, part},
                                             {xy(robot.at), inputs.margin, &laden}));
        }
    }
    // Another body than the scene's may not fit where that one does, or fail to face the block there.
    const bool is_plain = inputs.roles.navigation.keeps_scene_rules(world) &&
                          (arrival || inputs.roles.manipulation.headings(world, old, solid).empty());
    const std::size_t draws = is_plain ? 0 : inputs.settings.trials / 4;
    for (std::size_t draw = 0; !arrival && draw < draws; ++draw) {
        Cutoff::check();
        arrival = arrive(judge.sample(robot, inputs.context.random));
    }
    return arrival;
}

namespace {

std::optional<MadeMove> refine(const SearchInputs& inputs, const Stage& stage, const Stance& robot, Move move) {
    if (move.pushed) {
        return make_push(inputs, stage, robot, move);
    }
    const World& world = stage.world;
    if (!world.held() && check_uncovered(world, move.block)) {
        return std::nullopt;
    }
    Stage carrying = holding(stage, move.block, inputs.roles.navigation, inputs.context);
    if (check_place(carrying.world, world.posed(move.block, move.to.pose), move.to.on)) {
        return std::nullopt;
    }
    World placed = world_after(carrying.world, move);
    std::optional<Stance> drop;
    const auto delivers = [&](const Stance& grasp) {
        return (drop = get_to(inputs, carrying, grasp, placed, carrying.world, move.drop)).has_value();
    };
    std::optional<Stance> grasp = robot;
    if (world.held()) {
        delivers(robot);
    } else {
        grasp = get_to(inputs, stage, robot, world, carrying.world, move.grasp, delivers);
    }
    if (!drop) {
        return std::nullopt;
    }
    move.grasp = *grasp;
    move.drop = *drop;
    Stage after = next_stage(carrying, std::move(placed), move.block, inputs.roles.navigation, inputs.context);
    return MadeMove{move, std::move(carrying), std::move(after)};
}

} // namespace

std::vector<MadeMove> refined(const SearchInputs& inputs, const Stage& start, const Stance& robot,
                              const std::vector<Move>& moves) {
    std::vector<MadeMove> made;
    for (const Move& move : moves) {
        std::optional<MadeMove> next = made.empty() ? refine(inputs, start, robot, move)
                                                    : refine(inputs, made.back().placed, made.back().move.drop, move);
        if (!next) {
            break;
        }
        made.push_back(std::move(*next));
    }
    return made;
}

} // namespace bridge3d::planner
