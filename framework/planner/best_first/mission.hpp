#pragma once

#include "planner/guidance/task.hpp"
#include "planner/moves/move.hpp"
#include "planner/validation/team_state.hpp"

// What the search is to achieve, and with which robots. It sees each robot alone: bodies meet only once there is a
// plan.
namespace bridge3d::planner {

struct Agent {
    Situation start; ///< In a family of worlds of its own.
    Task* task = nullptr;
    std::vector<Goal> goals; ///< Those that it is still to visit. It ends at the last.
    /// Its task if blocks were put wherever it needs them: by the other robots, and then by itself on an earlier leg
    /// too.
    std::vector<Task*> helped;
};

struct Mission {
    std::vector<Agent> agents; ///< By `RobotId`.
    std::vector<Delivery> deliveries;
    double margin = 0;

    [[nodiscard]] bool is_one_leg() const {
        return agents.size() == 1 && agents.front().goals.size() == 1 && deliveries.empty();
    }
    [[nodiscard]] const Agent& operator[](RobotId robot) const { return agents[robot.index()]; }
};

/// Somewhere that a robot can be after the moves so far, and how it came to be there.
struct AgentState {
    RobotId robot;
    Stance stance;
    std::size_t visited = 0; ///< Of its goals. The last one never counts, since the robot must end there.
    std::shared_ptr<const AgentState> before;
    bool is_visit = false; ///< It has walked here from `before`. Otherwise a block has moved since then.
};
using SharedAgentState = std::shared_ptr<const AgentState>;

/// A state of the search. It keeps every choice of where the robots are by now, so a trip is never an operator.
struct JointState {
    std::vector<World> worlds;             ///< By robot.
    std::vector<SharedAgentState> options; ///< One or more for each robot.

    [[nodiscard]] Situation seen_from(const AgentState& it) const { return {worlds[it.robot.index()], it.stance}; }
    /// Whether a robot has done as much at `one`, and can get from there to `other`.
    [[nodiscard]] bool dominates(const AgentState& one, const AgentState& other) const;
};

[[nodiscard]] JointState first_joint_state(const Mission& mission);
/// After the actor's move, which makes its world `placed`. The actor's options come first. Empty if some robot has
/// nowhere to stand.
[[nodiscard]] std::optional<JointState> joint_state_after(const Mission& mission, const JointState& now,
                                                          const SharedAgentState& actor, const Move& move,
                                                          const World& placed);

[[nodiscard]] inline BlockId block_of(const World& world, const Delivery& delivery) {
    return world.block_of(world.find(delivery.block).value()).value();
}

/// A stance at the goal that the robot can get to as things stand.
[[nodiscard]] std::optional<Stance> stance_at_goal(const Situation& now, const Goal& goal);
/// The goal test: for each robot, an option from which it can finish. Empty if the mission cannot end here.
[[nodiscard]] std::vector<SharedAgentState> final_agent_states(const Mission& mission, const JointState& now);

} // namespace bridge3d::planner
