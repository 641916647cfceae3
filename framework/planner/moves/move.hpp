#pragma once

#include <bridge3d/actions.hpp>
#include <bridge3d/symbolic.hpp>

namespace bridge3d::planner {

/// Where a block is left: its pose, and a support that is level with it.
struct Placement {
    Pose pose;
    SolidId on;
};

/// The paper's Move: one block carried or pushed, with where the robot stands at the start and at the end.
struct Move {
    BlockId block;
    Stance grasp;
    Placement to;
    Stance drop;
    bool pushed = false;
    std::optional<Gap> gap; ///< What it is meant to bridge.
    RobotId robot;
};

[[nodiscard]] inline World world_after(const World& world, const Move& move) {
    return world.placed(move.block, move.to.pose);
}

/// The place or the push that ends the move. `world` is the one before the move.
[[nodiscard]] inline Action last_action(const World& world, const Move& move) {
    if (move.pushed) {
        return PushStep{move.block, xy(move.to.pose.at - world.pose(move.block).at), move.gap};
    }
    return PlaceStep{move.block, move.to.on, move.to.pose, move.gap};
}

} // namespace bridge3d::planner
