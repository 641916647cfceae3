#include "planner/explain/defaults.hpp"

#include <fmt/format.h>

namespace bridge3d::planner {

std::vector<std::string> limiting_defaults(const Situation& start, const Frontier& frontier, const Trials& trials) {
    const World& world = start.world;
    const Robot& robot = world.robot();
    const ManipReach& arm = trials.roles.manipulation;
    const auto any_block = [&](const auto& holds) { return std::ranges::any_of(block_ids(world), holds); };
    const auto any_edge = [&](const auto& holds) { return std::ranges::any_of(frontier.edges, holds); };

    std::vector<std::string> sentences;
    if (robot.max_step == 0 && any_edge([](const BlockedEdge& edge) { return std::abs(edge.rise) > tolerance; })) {
        sentences.emplace_back("The robot climbs no step until it is given a max-step above 0.");
    } else if (robot.radius > 0 && robot.max_gap == 2 * robot.max_step &&
               any_edge([&](const BlockedEdge& edge) { return !edge.gap.barrier && edge.stride > robot.max_gap; })) {
        sentences.emplace_back("A step spans at most max-gap, whose default is twice max-step.");
    }
    if (robot.payload == 0 && any_block([&](BlockId block) { return !arm.lifts(world, block); })) {
        sentences.emplace_back("The robot lifts nothing, since its payload is 0.");
    } else if (robot.reach == 0 &&
               any_block([&](BlockId block) { return arm.range(world, block, 0).value_or(0) < axis_radius; })) {
        sentences.emplace_back("The robot picks nothing up until it is given a reach above 0.");
    }
    if (robot.mass == 0 && any_block([&](BlockId block) {
            const double rating = world.block(block).max_load;
            return rating > 0 && rating < unlimited;
        })) {
        sentences.emplace_back("The robot stands on no block that has a max-load until it is given a mass above 0.");
    }
    const auto without_load = [](Scene& scene) { scene.robot.carry_height.reset(); };
    if (robot.carry_height == robot.height && !world.scene().blocks.empty() &&
        trials.plan({world.revised(without_load), start.robot}) && !trials.plan(start)) {
        sentences.push_back(fmt::format("A held block has no room to pass. It rides on top of the robot, {:.4g} above "
                                        "the feet, unless the robot is given another carry-height.",
                                        robot.height));
    }
    return sentences;
}

} // namespace bridge3d::planner
