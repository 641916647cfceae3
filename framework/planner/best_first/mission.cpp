#include "planner/best_first/mission.hpp"

#include "planner/moves/stances.hpp"

#include <bridge3d/booleans.hpp>

namespace bridge3d::planner {
namespace {

bool is_dominated(const JointState& now, const AgentState& option) {
    return std::ranges::any_of(now.options,
                               [&](const SharedAgentState& other) { return now.dominates(*other, option); });
}

/// Adds a state of a robot, and one for each goal that the robot can then visit in turn.
void add_with_visits(JointState& now, const Mission& mission, AgentState option) {
    const std::vector<Goal>& goals = mission[option.robot].goals;
    while (!is_dominated(now, option)) {
        const SharedAgentState added = now.options.emplace_back(std::make_shared<const AgentState>(option));
        const std::optional<Stance> visit = added->visited + 1 < goals.size()
                                                ? stance_at_goal(now.seen_from(*added), goals[added->visited])
                                                : std::nullopt;
        if (!visit) {
            return;
        }
        option = {added->robot, *visit, added->visited + 1, added, true};
    }
}

/// Where a robot may wait while another moves a block: where it is, or anywhere that it can get to beforehand.
void add_waiting(JointState& next, const Mission& mission, const JointState& now, const SharedAgentState& old,
                 SolidId moved) {
    const Terrain before(now.worlds[old->robot.index()]);
    const Terrain after(next.worlds[old->robot.index()]);
    if (old->stance.on != moved && !check_stance(after.world(), old->stance)) {
        add_with_visits(next, mission, {old->robot, old->stance, old->visited, old});
    }
    for (const RegionId region : regions_reached(before, old->stance)) {
        if (region.surface == moved) {
            continue;
        }
        for (const Polygon& part : after.regions(region.surface)) {
            AgentState there{old->robot, stance_at(after.world(), region.surface, interior_point(part)), old->visited,
                             old};
            if (is_dominated(next, there)) {
                continue;
            }
            std::vector<Polygon> common = intersect(part, {before.area(region)});
            sort_by(common, [](const Polygon& piece) { return -area(piece); });
            if (!common.empty()) {
                there.stance = stance_at(after.world(), region.surface, interior_point(common.front()));
                add_with_visits(next, mission, std::move(there));
            }
        }
    }
}

} // namespace

bool JointState::dominates(const AgentState& one, const AgentState& other) const {
    if (one.robot != other.robot || one.visited < other.visited) {
        return false;
    }
    return (one.stance.at == other.stance.at && one.stance.on == other.stance.on) ||
           leads_to(Terrain(worlds[one.robot.index()]), one.stance, other.stance);
}

JointState first_joint_state(const Mission& mission) {
    JointState first;
    for (const Agent& agent : mission.agents) {
        first.worlds.push_back(agent.start.world);
        add_with_visits(first, mission, {RobotId(first.worlds.size() - 1), agent.start.robot});
    }
    return first;
}

std::optional<JointState> joint_state_after(const Mission& mission, const JointState& now,
                                            const SharedAgentState& actor, const Move& move, const World& placed) {
    JointState next;
    for (const World& world : now.worlds) {
        next.worlds.push_back(RobotId(next.worlds.size()) == actor->robot ? placed : world_after(world, move));
    }
    add_with_visits(next, mission, {actor->robot, move.drop, actor->visited, actor});
    for (const SharedAgentState& old : now.options) {
        if (old->robot != actor->robot) {
            add_waiting(next, mission, now, old, placed.solid_of(move.block));
        }
    }
    const auto stands = [&](const SharedAgentState& old) {
        return std::ranges::any_of(next.options, [&](const SharedAgentState& it) { return it->robot == old->robot; });
    };
    return std::ranges::all_of(now.options, stands) ? std::optional(std::move(next)) : std::nullopt;
}

std::optional<Stance> stance_at_goal(const Situation& now, const Goal& goal) {
    const Terrain terrain(now.world);
    for (const Stance& stance : goal_stances(terrain, goal)) {
        if (leads_to(terrain, now.robot, stance)) {
            return stance;
        }
    }
    return std::nullopt;
}

std::vector<SharedAgentState> final_agent_states(const Mission& mission, const JointState& now) {
    for (const Delivery& delivery : mission.deliveries) {
        if (!is_delivered(now.worlds.front(), delivery)) {
            return {};
        }
    }
    std::vector<SharedAgentState> finals;
    for (const Agent& agent : mission.agents) {
        const auto found = std::ranges::find_if(now.options, [&](const SharedAgentState& it) {
            return it->robot == RobotId(finals.size()) && !now.worlds[finals.size()].held() &&
                   (agent.goals.empty() ||
                    (it->visited + 1 == agent.goals.size() && stance_at_goal(now.seen_from(*it), agent.goals.back())));
        });
        if (found == now.options.end()) {
            return {};
        }
        finals.push_back(*found);
    }
    return finals;
}

} // namespace bridge3d::planner
