#include "planner/team/team_verdict.hpp"

#include "planner/best_first/mission.hpp"
#include "planner/explain/words.hpp"
#include "planner/guidance/relaxation.hpp"
#include "planner/moves/pushes.hpp"
#include "planner/moves/stances.hpp"
#include "planner/proof/proof.hpp"
#include "planner/search/branch.hpp"
#include "planner/validation/clearance.hpp"

#include <bridge3d/resting.hpp>

#include <fmt/format.h>

namespace bridge3d::planner {
namespace {

using BlockSet = std::vector<bool>;

bool has_any(const BlockSet& blocks) { return is_among(blocks, true); }

/// Whether the ground is level and clear all round a stance. A sole as large as that must not span a ditch or a kerb.
bool is_open_floor(const World& world, const Stance& stance, double radius) {
    const World strict = world.revised([&](Scene& scene) {
        Robot& robot = scene.robot = validation::padded(scene.robot, radius);
        robot.max_slope = robot.roughness = robot.ground_clearance = robot.step_over = 0;
    });
    return validation::fits(strict, stance, {});
}

/// A leg as a scene for one robot. Empty for an onward leg that might begin on either side of something.
std::optional<Situation> situation_of(Team team, const UnmetGoal& leg, bool is_helped) {
    const Teammate& mate = team[leg.robot->index()];
    const std::vector<Goal>& goals = mate.member.goals;
    const World world =
        (is_helped ? with_skills_of(team, mate.start.world) : mate.start.world).revised([&](Scene& scene) {
            scene.goal = goals.empty() ? scene.goal : goals[leg.index];
        });
    if (!leg.is_onward) {
        return Situation{world, mate.start.robot};
    }
    const Goal& last = goals[leg.index - 1];
    const std::vector<Stance> from = goal_stances(Terrain(world), last);
    const bool is_open = !from.empty() && (last.radius == 0 || is_open_floor(world, from.front(), last.radius));
    return is_open ? std::optional(Situation{world, from.front()}) : std::nullopt;
}

/// What is left of each robot's errand: to each goal from the start, and then from the goal before it.
std::vector<UnmetGoal> legs_of(Team team, const TeamState& start) {
    std::vector<UnmetGoal> legs;
    for (const bool is_onward : {false, true}) {
        for (const RobotId robot : robot_ids(team.size())) {
            const std::size_t first = start[robot].visited + (is_onward ? 1 : 0);
            for (std::size_t goal = first; goal < team[robot.index()].member.goals.size(); ++goal) {
                legs.push_back({robot, goal, is_onward});
            }
        }
    }
    return legs;
}

class TeamProof {
public:
    explicit TeamProof(Team team)
        : team_(team), caps_(team.front().inputs.caps),
          moved_(team.size(), BlockSet(team.front().start.world.scene().blocks.size())), possible_(team.size()) {
        for (bool has_grown = true; std::exchange(has_grown, false);) {
            for (const RobotId robot : robot_ids(team.size())) {
                has_grown = add_moves_of(robot) || has_grown;
            }
        }
    }

    /// The blocks that might be moved by any robot but one.
    [[nodiscard]] BlockSet moved_by_all(std::optional<RobotId> but = std::nullopt) const {
        BlockSet all(moved_.front().size());
        for (const RobotId robot : robot_ids(team_.size())) {
            for (std::size_t block = 0; robot != but && block < all.size(); ++block) {
                all[block] = all[block] || moved_[robot.index()][block];
            }
        }
        return all;
    }

    /// Before an onward leg, the robot may itself have put its blocks anywhere.
    [[nodiscard]] bool rules_out(const UnmetGoal& leg) const {
        const BlockSet brought = moved_by_all(leg.is_onward ? std::nullopt : leg.robot);
        const std::optional<Situation> from = situation_of(team_, leg, has_any(brought));
        const SearchInputs& inputs = team_[leg.robot->index()].inputs;
        if (from && !has_any(brought)) {
            return !proved_moves(*from, inputs.roles, caps_, inputs.context.deadline);
        }
        const std::optional<Possible> possible = from ? possible_with(*leg.robot, *from, brought) : std::nullopt;
        return possible && !possible->arrives;
    }

    [[nodiscard]] bool rules_out(const Delivery& delivery) const {
        return std::ranges::none_of(robot_ids(team_.size()), [&](RobotId robot) {
            const Teammate& mate = team_[robot.index()];
            const BlockId block = block_of(mate.start.world, delivery);
            const std::optional<Possible>& possible = possible_[robot.index()];
            return moved_[robot.index()][block.index()] &&
                   (!possible ||
                    possible->delivers(mate.start.world, mate.inputs.roles.manipulation, block, delivery.goal));
        });
    }

private:
    [[nodiscard]] std::optional<Possible> possible_with(RobotId robot, const Situation& from,
                                                        const BlockSet& brought) const {
        const Roles& own = team_[robot.index()].inputs.roles;
        HelpedArm arm(own.manipulation, brought);
        return possible_for(from, {own.navigation, arm, own.candidate, own.symbolic}, caps_);
    }

    /// True if it might move more blocks than was known.
    bool add_moves_of(RobotId robot) {
        const BlockSet brought = moved_by_all(robot);
        const auto& possible = possible_[robot.index()] =
            possible_with(robot, *situation_of(team_, {robot}, has_any(brought)), brought);
        BlockSet& own = moved_[robot.index()];
        const BlockSet before = own;
        for (std::size_t block = 0; block < own.size(); ++block) {
            own[block] = own[block] || (team_[robot.index()].can_move(BlockId(block)) &&
                                        (!possible || is_among(possible->moved, BlockId(block))));
        }
        return own != before;
    }

    Team team_;
    Caps& caps_;
    std::vector<BlockSet> moved_;                   ///< By robot.
    std::vector<std::optional<Possible>> possible_; ///< By robot.
};

/// What one robot gets to by itself.
struct SoloRelaxation {
    SoloRelaxation(const Teammate& mate, const Situation& from)
        : task(from, mate.inputs.roles.manipulation, {mate.inputs.caps.solids.most, false, true}, mate.inputs.caps),
          relaxed(task, from, {.includes = [](const Place& /*place*/, const Polygon& /*area*/) { return false; }}) {}

    [[nodiscard]] bool handles(BlockId block) const { return relaxed.supplies[block.index()].at < never; }
    /// Whether it gets onto a surface, or could set any block down on it.
    [[nodiscard]] bool builds_on(SolidId surface) {
        const std::vector<AreaId> areas = task.ground.areas_of(surface);
        const auto is_there = [&](const Fact& fact) { return fact.cost < never && is_among(areas, fact.bank.area); };
        return std::ranges::any_of(relaxed.facts, is_there) || std::ranges::any_of(task.blocks, [&](BlockId block) {
                   return !task.materials.faces(block).empty() && std::ranges::any_of(areas, [&](AreaId area) {
                       return relaxed.in_range(block, area, task.ground[area].high);
                   });
               });
    }

    Task task;
    Relaxation relaxed;
};

/// Why a robot does not build on a floor, as a clause. Empty if nothing is seen to keep it from that.
std::string why_it_builds_nothing(const Teammate& mate, std::optional<SolidId> floor) {
    SoloRelaxation solo(mate, mate.start);
    if (!solo.task.moves_blocks()) {
        return mate.name() + " can move no block";
    }
    if (floor && !solo.builds_on(*floor)) {
        return fmt::format("{} cannot reach {}", mate.name(), mate.start.world.name(*floor));
    }
    return std::ranges::any_of(solo.task.blocks, [&](BlockId block) { return solo.handles(block); })
               ? ""
               : mate.name() + " has no block in reach that it can move";
}

void explain_leg(Plan& answer, Ending ending, Team team, const UnmetGoal& leg, const Situation& from,
                 Context& context) {
    const Teammate& mate = team[leg.robot->index()];
    const std::string goal = mate.member.goals.size() > 1 ? fmt::format("goal {}", leg.index + 1) : "goal";
    answer.reason +=
        fmt::format(" {} its {}{}", answer.status == Status::infeasible ? "cannot get to" : "found no way to", goal,
                    leg.is_onward ? fmt::format(" from its goal {}.", leg.index) : ".");
    const auto is_helper = [&](const Teammate& other) {
        return &other != &mate && SoloRelaxation(other, other.start).task.moves_blocks();
    };
    if (!leg.is_onward && ending == Ending::proved && std::ranges::none_of(team, is_helper)) {
        // Its remedies are not handed on, since they were seen to hold only for this leg.
        Plan alone;
        explain(alone, ending, from, mate.inputs.roles, context);
        answer.reason +=
            " On that way by itself" + alone.reason.substr(std::string_view(ending_in_words(ending)).size());
        answer.explanation = std::move(alone.explanation);
        for (const Teammate& other : team) {
            answer.reason += &other == &mate ? "" : fmt::format(" {} can move no block.", other.name());
        }
        return;
    }
    SoloRelaxation solo(mate, from);
    const Frontier frontier = find_frontier(solo.task, from, context.random, context.deadline.within(0.2));
    answer.explanation = {frontier.reached};
    if (frontier.edges.empty()) {
        return;
    }
    const BlockedEdge& edge = frontier.edges.front();
    answer.explanation->gap = edge.gap;
    answer.reason += " By itself it has no way " + edge_in_words(from.world, edge);
    const auto floor = edge.floor ? std::optional(solo.task.ground[*edge.floor].surfaces.front()) : std::nullopt;
    std::vector<std::string> clauses;
    std::vector<std::string> builders;
    for (const Teammate& other : team) {
        const std::string clause = why_it_builds_nothing(other, floor);
        (clause.empty() ? builders : clauses).push_back(clause.empty() ? other.name() : clause);
    }
    if (builders.empty() && !leg.is_onward) {
        answer.reason += fmt::format(" Nobody can build one: {}.", in_a_list(clauses));
    } else if (!builders.empty() && answer.status == Status::infeasible) {
        answer.reason += fmt::format(" The blocks that {} could bring do not make one.", in_a_list(builders, "or"));
    }
}

/// The goal whose relaxed plan is missing or longest, if each robot is alone.
std::optional<UnmetGoal> hardest_goal(Team team, const TeamState& start) {
    std::optional<UnmetGoal> hardest;
    int most = 0;
    for (const UnmetGoal& leg : legs_of(team, start)) {
        if (const std::optional<Situation> from = situation_of(team, leg, false)) {
            const SearchInputs& inputs = team[leg.robot->index()].inputs;
            Task task(*from, inputs.roles.manipulation, {inputs.caps.solids.most, false}, inputs.caps);
            const Relaxation relaxed(task, *from);
            const int moves = relaxed.goal ? relaxed.facts[*relaxed.goal].cost : never;
            hardest = moves > most ? leg : hardest;
            most = std::max(most, moves);
        }
    }
    const std::vector<Delivery>& deliveries = start.world.scene().deliveries;
    const auto undelivered =
        std::ranges::find_if(deliveries, [&](const Delivery& it) { return !is_delivered(start.world, it); });
    return most < never && undelivered != deliveries.end()
               ? UnmetGoal{std::nullopt, static_cast<std::size_t>(undelivered - deliveries.begin())}
               : hardest;
}

void explain_delivery(Plan& answer, Team team, const std::vector<Delivery>& all, const UnmetGoal& goal) {
    const Delivery& delivery = all[goal.index];
    const World& world = team.front().start.world;
    const BlockId block = block_of(world, delivery);
    const std::vector<SolidId> under = world.surfaces_under(delivery.goal.at);
    std::vector<std::string> clauses;
    for (const Teammate& mate : team) {
        SoloRelaxation solo(mate, mate.start);
        if (!mate.can_move(block)) {
            clauses.push_back(lacks_only_reach(mate.start.world, block) ? mate.name() + " has no reach"
                                                                        : "it is too heavy for " + mate.name());
        } else if (!solo.handles(block) || (goal.is_unmoved && blocks_on(world, world.solid_of(block)).empty())) {
            clauses.push_back(fmt::format("{} cannot reach it", mate.name()));
        } else if (!under.empty() && !world.block_of(under.front()) && !solo.builds_on(under.front())) {
            clauses.push_back(fmt::format("{} cannot reach {}", mate.name(), world.name(under.front())));
        }
    }
    for (const BlockId over : blocks_on(world, world.solid_of(block))) {
        if (std::ranges::none_of(team, [&](const Teammate& mate) { return mate.can_move(over); })) {
            clauses.push_back(fmt::format("nobody can take {} off it", world.block(over).name));
        }
    }
    for (const Delivery& other : all) {
        const double least =
            (least_width(world.shape(block).outline) + least_width(world.shape(block_of(world, other)).outline)) / 2;
        if (other.block != delivery.block &&
            (other.goal.at - delivery.goal.at).norm() + other.goal.radius + delivery.goal.radius < least &&
            other.goal.at.z() == delivery.goal.at.z()) {
            clauses.push_back(fmt::format("{} is to be there too", other.block));
        }
    }
    answer.reason += fmt::format(" {} does not get to its goal{}{}.", delivery.block, clauses.empty() ? "" : ": ",
                                 clauses.empty() ? "" : in_a_list(clauses));
}

} // namespace

std::optional<UnmetGoal> unmeetable_goal(Team team, const TeamState& start) {
    if (std::ranges::any_of(start.members, [](const MemberState& member) { return member.held.has_value(); })) {
        return std::nullopt;
    }
    const TeamProof proof(team);
    const std::vector<Delivery>& deliveries = start.world.scene().deliveries;
    for (std::size_t index = 0; index < deliveries.size(); ++index) {
        if (!is_delivered(start.world, deliveries[index]) && proof.rules_out(deliveries[index])) {
            const BlockId block = block_of(start.world, deliveries[index]);
            return UnmetGoal{.index = index, .is_unmoved = !proof.moved_by_all()[block.index()]};
        }
    }
    const std::vector<UnmetGoal> legs = legs_of(team, start);
    const auto leg = std::ranges::find_if(legs, [&](const UnmetGoal& it) { return proof.rules_out(it); });
    return leg == legs.end() ? std::nullopt : std::optional(*leg);
}

void explain_team(Plan& answer, Ending ending, Team team, const TeamState& start, std::optional<UnmetGoal> proved,
                  bool has_moves) {
    const Context& own = team.front().inputs.context;
    Context context{own.random, with_grace(own.deadline), own.log};
    answer.reason = fmt::format("{}{}.", ending_in_words(ending), proved ? "" : ", though there may be one");
    if (has_moves && !proved) {
        std::vector<std::string> names;
        std::ranges::transform(team, std::back_inserter(names), &Teammate::name);
        const bool may_refuse = std::ranges::any_of(team, [](const Teammate& mate) {
            return !mate.inputs.roles.navigation.keeps_scene_rules(mate.start.world);
        });
        answer.reason += team.size() == 1
                             ? " The moves that were found were refused by a plugin, or did not keep the clearance."
                             : fmt::format(" {} could do their parts alone, but they did not get past one another{}.",
                                           in_a_list(names), may_refuse ? ", or a plugin refused a trip" : "");
        return;
    }
    finishes_by(context.deadline, [&] {
        const std::optional<UnmetGoal> goal = proved ? proved : hardest_goal(team, start);
        if (goal && goal->robot) {
            const Situation from = *situation_of(team, *goal, false);
            const std::string& name = team[goal->robot->index()].member.name;
            answer.reason += " " + (name.empty() ? "The robot" : name);
            explain_leg(answer, ending, team, *goal, from, context);
        } else if (goal) {
            explain_delivery(answer, team, start.world.scene().deliveries, *goal);
        }
    });
}

} // namespace bridge3d::planner
