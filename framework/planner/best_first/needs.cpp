#include "planner/best_first/needs.hpp"

#include "planner/moves/pushes.hpp"
#include "planner/moves/stances.hpp"

#include <bridge3d/resting.hpp>

namespace bridge3d::planner {
namespace {

/// What tells these kinds of atom from others.
constexpr std::uint64_t delivery_atom = 7;
constexpr std::uint64_t visit_atom = 8;

/// With `is_met`, a relaxed plan stops at what the robot gets to now. Otherwise it goes as far as it can.
Target anywhere(bool is_met) {
    return {.includes = [is_met](const Place& /*place*/, const Polygon& /*area*/) { return is_met; }};
}

/// The relaxed plans of one trip or several in turn. An operator's `moves` are those that it costs over the cheapest.
struct Legs {
    int moves = 0;
    int fewest_moves = 0;
    std::vector<Evaluation> plans;

    void add(Evaluation plan, int lateness) {
        for (PreferredOperator& op : plan.preferred) {
            op.moves += lateness - plan.moves.value_or(0);
        }
        plans.push_back(std::move(plan));
    }

    /// One bridge may serve several legs, so the fewest moves do not add up.
    void append(Legs later, bool waits) {
        for (Evaluation& plan : later.plans) {
            for (PreferredOperator& op : plan.preferred) {
                op.moves += waits && moves > 0 ? 1 : 0;
            }
            plans.push_back(std::move(plan));
        }
        moves += later.moves;
        fewest_moves = std::max(fewest_moves, later.fewest_moves);
    }
};

/// The blocks that are at hand for the robots that can get near to where a piece is to be laid.
std::vector<bool> blocks_of_builders(const Mission& mission, const JointState& now, const Purpose& purpose) {
    const World& world = now.worlds.front();
    const Polygon& site =
        purpose.anchors.empty() ? world.solid(purpose.supports.front()).footprint : *purpose.anchors.back().area;
    std::vector<bool> found(world.scene().blocks.size());
    for (const SharedAgentState& option : now.options) {
        Task& task = *mission[option->robot].task;
        const Situation from = now.seen_from(*option);
        const Terrain terrain(from.world);
        const Evaluation own = evaluation_of(task, from, mission.margin, anywhere(true));
        const bool is_builder = std::ranges::any_of(own.regions, [&](RegionId region) {
            return distance_within(terrain.area(region), site, 2 * typical_reach(from.world.robot())) < unlimited;
        });
        for (const BlockId block : task.blocks) {
            if (is_builder && own.blocks[block.index()].at_hand && !task.materials.faces(block).empty()) {
                found[block.index()] = true;
            }
        }
    }
    return found;
}

/// How many blocks must be handed over before a plan with help can be built. Those that would do count as in the way.
int handovers_for(const Mission& mission, const JointState& now, const Task& helped, Evaluation& plan) {
    if (plan.preferred.empty() || mission.agents.size() == 1) {
        return 0;
    }
    const std::vector<bool> is_near = blocks_of_builders(mission, now, plan.preferred.front().purpose);
    int lacking = *plan.moves;
    std::vector<BlockId> far;
    for (const BlockId block : helped.blocks) {
        const auto serves = [&](const Face& face) {
            return std::ranges::any_of(plan.preferred, [&](const PreferredOperator& op) { return op.takes(face); });
        };
        if (!plan.blocks[block.index()].in_use && std::ranges::any_of(helped.materials.faces(block), serves)) {
            if (is_near[block.index()]) {
                --lacking;
            } else {
                far.push_back(block);
            }
        }
    }
    for (const BlockId block : far) {
        plan.blocks[block.index()].in_the_way |= lacking > 0;
    }
    return std::clamp(lacking, 0, static_cast<int>(far.size()));
}

/// Each degree of help counts as a move more, so that it is progress to bring a block within a robot's own reach.
Legs leg_to(const Mission& mission, const JointState& now, const Agent& agent, const Situation& from,
            const Target& target) {
    if (!target.includes && stance_at_goal(from, target.goal)) {
        return {};
    }
    std::vector<Evaluation> plans{evaluation_of(*agent.task, from, mission.margin, target)};
    std::size_t best = 0;
    const auto cost = [&](std::size_t index) { return plans[index].moves.value_or(never) + static_cast<int>(index); };
    for (Task* const helped : agent.helped) {
        // Others may shorten a robot's own way, but it does not take a move back to an earlier leg for that.
        if (plans[best].moves &&
            (plans.size() > 1 || cost(0) <= 2 || plans[0].structure || mission.agents.size() == 1)) {
            break;
        }
        const Situation there{helped->ground.bare().arranged_as(from.world), from.robot};
        plans.push_back(evaluation_of(*helped, there, mission.margin, target));
        best = cost(plans.size() - 1) < cost(best) ? plans.size() - 1 : best;
    }
    Legs leg{plans[best].moves ? cost(best) : dead_end_moves + static_cast<int>(plans.size()),
             std::min(plans[best].fewest_moves, plans[best].moves.value_or(1))};
    leg.moves += best > 0 && plans[best].moves ? handovers_for(mission, now, *agent.helped[best - 1], plans[best]) : 0;
    for (std::size_t index = 0; index < plans.size(); ++index) {
        leg.add(std::move(plans[index]), index == best ? 0 : 1);
    }
    return leg;
}

/// From the option that has the least left to do.
Legs errand_of(const Mission& mission, const JointState& now, RobotId robot) {
    const Agent& agent = mission[robot];
    const World& world = now.worlds[robot.index()];
    std::vector<std::optional<Legs>> onward(agent.goals.size());
    std::optional<Legs> best;
    for (auto it = now.options.rbegin(); it != now.options.rend(); ++it) {
        if ((*it)->robot != robot || agent.goals.empty()) {
            continue;
        }
        Legs legs = leg_to(mission, now, agent, {world, (*it)->stance}, {agent.goals[(*it)->visited]});
        for (std::size_t next = (*it)->visited + 1; next < agent.goals.size(); ++next) {
            if (!onward[next]) {
                const std::vector<Stance> from = goal_stances(Terrain(world), agent.goals[next - 1]);
                onward[next] =
                    from.empty() ? Legs() : leg_to(mission, now, agent, {world, from.front()}, {agent.goals[next]});
            }
            legs.append(*onward[next], true);
        }
        if (!best || legs.moves < best->moves) {
            best = std::move(legs);
        }
    }
    return std::move(best).value_or(Legs());
}

/// The cheapest way for a robot that can move the block to get it in reach, if it were at a point.
Legs approach_to(const Mission& mission, const JointState& now, BlockId block, const Vec3& point) {
    std::optional<Legs> best;
    for (const SharedAgentState& option : now.options) {
        const Agent& agent = mission[option->robot];
        Task& task = *agent.task;
        const Situation from = now.seen_from(*option);
        if (task.materials.faces(block).empty() || (best && best->moves == 0)) {
            continue;
        }
        const auto is_in_reach = [&](const Place& place, const Polygon& shape) {
            const double rise = point.z() - place.bank.nearest_height(point.z());
            const std::optional<double> range = task.materials.lifts(block) ? task.range(block, rise)
                                                : std::abs(rise) <= tolerance
                                                    ? std::optional(task.materials.faces(block).front().shape.length +
                                                                    (2 * body_radius(from.world.robot())))
                                                    : std::nullopt;
            return range && place.surface != from.world.solid_of(block) && distance(shape, xy(point)) <= *range;
        };
        if (Legs leg = leg_to(mission, now, agent, from, {{point}, is_in_reach}); !best || leg.moves < best->moves) {
            best = std::move(leg);
        }
    }
    return std::move(best).value_or(Legs{dead_end_moves});
}

/// What lies on the block, or where it is to go.
std::vector<BlockId> blocks_in_the_way(const World& world, BlockId block, const Goal& goal) {
    std::vector<BlockId> found =
        world.contains(world.solid_of(block)) ? blocks_on(world, world.solid_of(block)) : std::vector<BlockId>();
    const Block& shape = world.shape(block);
    const double room = (least_width(shape.outline) / 2) - goal.radius;
    for (const Solid* other : world.near(bounds(xy(goal.at)).grown(std::abs(room)))) {
        const std::optional<BlockId> id = world.block_of(other->id);
        if (id && id != block && other->top > goal.at.z() + tolerance && other->bottom < goal.at.z() + shape.height &&
            (room > 0 ? distance(other->footprint, xy(goal.at)) < room
                      : enters(other->footprint, {xy(goal.at), xy(goal.at)}, -room))) {
            found.push_back(*id);
        }
    }
    return found;
}

} // namespace

Evaluation needs_of(const Mission& mission, const JointState& now) {
    const World& world = now.worlds.front();
    Evaluation needs{.blocks = std::vector<BlockEvaluation>(world.scene().blocks.size())};
    Legs all;
    for (std::size_t robot = 0; robot < mission.agents.size(); ++robot) {
        all.append(errand_of(mission, now, RobotId(robot)), false);
        all.moves += now.worlds[robot].held() ? 1 : 0;
    }
    for (const Delivery& delivery : mission.deliveries) {
        const BlockId block = block_of(world, delivery);
        const Goal& goal = delivery.goal;
        if (is_delivered(world, delivery)) {
            needs.blocks[block.index()].in_use = true;
            needs.atoms.push_back(hashed(delivery_atom, block.index()));
            continue;
        }
        const Solid& solid = block_solid(world, block);
        all.append(approach_to(mission, now, block, with_z(solid.centre, solid.bottom)), false);
        all.append(approach_to(mission, now, block, goal.at), false);
        for (const BlockId other : blocks_in_the_way(world, block, goal)) {
            all.moves += std::exchange(needs.blocks[other.index()].in_the_way, true) ? 0 : 1;
        }
        needs.deliveries.emplace_back(block, Purpose{.supports = {solid.id}, .spot = goal});
    }
    const auto deliveries = static_cast<int>(needs.deliveries.size());
    needs.moves = all.moves + deliveries;
    needs.fewest_moves = std::max({1, all.fewest_moves, deliveries});
    for (Evaluation& plan : all.plans) {
        for (PreferredOperator& op : plan.preferred) {
            op.moves += *needs.moves;
            needs.preferred.push_back(std::move(op));
        }
        for (std::size_t block = 0; block < plan.blocks.size(); ++block) {
            needs.blocks[block].in_the_way |= plan.blocks[block].in_the_way;
            needs.blocks[block].in_use |= plan.blocks[block].in_use;
        }
        needs.structure = needs.structure ? needs.structure : plan.structure;
    }
    sort_by(needs.preferred, [](const PreferredOperator& op) { return op.moves; });
    for (const SharedAgentState& it : now.options) {
        needs.atoms.push_back(hashed(hashed(hashed(visit_atom, it->robot.index()), it->visited), it->stance.at.z()));
    }
    return needs;
}

Evaluation evaluation_for(const Mission& mission, const JointState& now, const AgentState& actor,
                          const Evaluation& needs) {
    // A robot without a goal may have to build its own way to a block, or to where that is needed.
    const bool is_helper = mission[actor.robot].goals.empty() && mission.deliveries.empty();
    Evaluation own =
        evaluation_of(*mission[actor.robot].task, now.seen_from(actor), mission.margin, anywhere(!is_helper));
    Evaluation all = needs;
    for (PreferredOperator& op : own.preferred) {
        op.moves += *needs.moves;
        all.preferred.push_back(std::move(op));
    }
    for (std::size_t block = 0; block < own.blocks.size(); ++block) {
        all.blocks[block].at_hand = own.blocks[block].at_hand;
        all.blocks[block].stands_free = own.blocks[block].stands_free;
    }
    for (const std::uint64_t atom : own.atoms) {
        all.atoms.push_back(hashed(hashed(atom, actor.robot.index()), actor.visited));
    }
    all.sites = std::move(own.sites);
    all.regions = std::move(own.regions);
    return all;
}

} // namespace bridge3d::planner
