#include "planner/team/coordination.hpp"

#include "planner/moves/stances.hpp"
#include "planner/search/branch.hpp"
#include "planner/team/assignment.hpp"

namespace bridge3d::planner {
namespace {

using validation::Volumes;

class Coordinator {
public:
    Coordinator(Agenda agenda, const TeamState& start)
        : team_(agenda.team), agenda_(std::move(agenda)), traffic_(team_, start) {}

    Coordination run(Sharing sharing) {
        for (std::size_t routed = 0;;) {
            if (sharing == Sharing::routed && agenda_.made >= routed) {
                routed = route_deliveries(agenda_, traffic_);
            }
            if (!visit()) {
                break;
            }
            if (agenda_.made == agenda_.moves.size()) {
                return {finish() ? std::optional(traffic_.plan()) : std::nullopt, agenda_.made};
            }
            const std::vector<RobotId> batch = sharing != Sharing::none && agenda_.made >= routed
                                                   ? next_batch(agenda_, traffic_)
                                                   : std::vector<RobotId>();
            if (!attempt(batch) && (batch.size() <= 1 || !attempt({batch.front()})) &&
                !attempt({agenda_.moves[agenda_.made].robot})) {
                break;
            }
        }
        return {std::nullopt, agenda_.made};
    }

private:
    [[nodiscard]] const SearchInputs& inputs(RobotId robot) const { return team_[robot.index()].inputs; }

    /// The visits that are due before the next move.
    bool visit() {
        bool succeeds = traffic_.make_room({});
        for (const RobotId robot : robot_ids(team_.size())) {
            traffic_.head_for(robot, agenda_.next_stop(robot, agenda_.made));
        }
        std::vector<std::size_t> done(team_.size());
        const auto has_more = [&](RobotId robot) {
            return done[robot.index()] < agenda_.visits(robot, agenda_.made).size();
        };
        for (std::vector<RobotId> robots; succeeds && std::ranges::any_of(robots = by_clock(), has_more);) {
            const RobotId robot = *std::ranges::find_if(robots, has_more);
            succeeds = traffic_.go(robot, agenda_.visits(robot, agenda_.made)[done[robot.index()]++]);
        }
        return succeeds;
    }

    [[nodiscard]] std::vector<RobotId> by_clock() const {
        std::vector<RobotId> robots = robot_ids(team_.size());
        sort_by(robots, [&](RobotId robot) { return traffic_.clock(robot); });
        return robots;
    }

    /// The robot whose goal lies on the fewest others' ways goes first. One that has arrived may still have to make
    /// way for another, and come back.
    bool finish() {
        for (std::size_t round = 0; round <= team_.size() * (team_.size() + 2); ++round) {
            std::vector<RobotId> late = by_clock();
            std::erase_if(late, [&](RobotId robot) {
                const std::vector<Goal>& goals = team_[robot.index()].member.goals;
                return goals.empty() || is_at(traffic_.state().world, traffic_.stance(robot), goals.back());
            });
            if (late.empty()) {
                return true;
            }
            std::vector<Volumes> ways(team_.size());
            for (const RobotId robot : late.size() > 1 ? std::span(late) : std::span<RobotId>()) {
                const std::vector<Stance> ends = goal_stances(Terrain(traffic_.stage(robot).world), last_goal(robot));
                ways[robot.index()] = ends.empty() ? Volumes() : traffic_.way_to(robot, ends.front());
            }
            sort_by(late, [&](RobotId robot) {
                const Volumes parked = traffic_.body_at(robot, last_goal(robot).at);
                return std::ranges::count_if(late, [&](RobotId other) {
                    return other != robot && validation::meet(parked, ways[other.index()]);
                });
            });
            if (std::ranges::none_of(late, [&](RobotId robot) { return arrives(robot, last_goal(robot)); })) {
                return false;
            }
        }
        return false;
    }

    [[nodiscard]] const Goal& last_goal(RobotId robot) const { return team_[robot.index()].member.goals.back(); }

    /// Where the goal is wide enough, it goes to a part that is free.
    bool arrives(RobotId robot, const Goal& goal) {
        std::vector<Stance> stances = goal_stances(Terrain(traffic_.stage(robot).world), goal);
        if (goal.radius > 0 && team_.size() > 1) {
            const Terrain crowded(traffic_.crowded(robot));
            std::vector<Stance> free = goal_stances(crowded, goal);
            std::erase_if(free,
                          [&](const Stance& stance) { return check_stance(crowded.world(), stance).has_value(); });
            stances.insert(stances.begin(), free.begin(), free.end());
        }
        for (const Stance& stance : stances) {
            if (Traffic trial = traffic_; trial.go(robot, stance)) {
                traffic_ = std::move(trial);
                return true;
            }
        }
        return false;
    }

    /// Has each robot make one of the next moves: first all the picks, and then all the places.
    bool attempt(const std::vector<RobotId>& batch) {
        const Traffic before = traffic_;
        bool succeeds = !batch.empty();
        for (std::size_t index = 0; succeeds && index < batch.size(); ++index) {
            succeeds = agenda_.moves[agenda_.made + index].pushed ||
                       pick(batch[index], agenda_.made + index, batch.size() == 1);
        }
        for (std::size_t index = 0; succeeds && index < batch.size(); ++index) {
            const std::size_t move = agenda_.made + index;
            succeeds = (agenda_.moves[move].pushed ? push(batch[index], move) : place(batch[index], move)) &&
                       is_on_course(batch[index], move + 1);
        }
        agenda_.made += succeeds ? batch.size() : 0;
        traffic_ = succeeds ? traffic_ : before;
        return succeeds;
    }

    [[nodiscard]] bool is_on_course(RobotId robot, std::size_t made) {
        const std::optional<Stance> checkpoint = agenda_.checkpoint(robot, made);
        return !checkpoint || leads_to(Terrain(traffic_.stage(robot).world), traffic_.stance(robot), *checkpoint);
    }

    /// With `is_due`, the others also get to where they must be after the move.
    bool make_room(RobotId actor, std::size_t move, Volumes space, bool is_due) {
        Reservation room{actor, std::move(space), is_due ? std::optional(agenda_.moves[move]) : std::nullopt};
        for (const RobotId robot : robot_ids(team_.size())) {
            room.checkpoints.push_back(agenda_.checkpoint(robot, move + 1));
            traffic_.head_for(robot, traffic_.state()[robot].held
                                         ? std::nullopt
                                         : agenda_.next_stop(robot, robot == actor ? move : move + 1));
        }
        return traffic_.make_room(std::move(room));
    }

    /// The block, the arm's way to it, and the robot with its load.
    [[nodiscard]] Volumes handling_space(RobotId robot, const Stance& stance, const Solid& block) const {
        TeamState there = traffic_.state();
        there.members[robot.index()] = {stance, there.world.block_of(block.id)};
        Volumes space = validation::body_of(there, robot);
        space.push_back(validation::workspace_of(stance, block));
        return space;
    }

    bool handle(RobotId robot, const Stance& stance, const Solid& block, const Action& step) {
        const Roles& roles = inputs(robot).roles;
        const World world = traffic_.stage(robot).world;
        if (!traffic_.go(robot, stance, roles.manipulation.headings(world, {stance.at, stance.on}, block))) {
            return false;
        }
        traffic_.take(robot, with_heading(roles, world, traffic_.stance(robot), step));
        return true;
    }

    bool pick(RobotId robot, std::size_t index, bool is_due) {
        const Move& move = agenda_.moves[index];
        const Stage stage = traffic_.stage(robot);
        const World& world = stage.world;
        if (world.held() || !world.contains(world.solid_of(move.block)) || check_uncovered(world, move.block)) {
            return world.held() == move.block;
        }
        const World laden = world.lifted(move.block);
        const auto leads_on = [&, terrain = Terrain(laden)](const Stance& grasp) {
            const std::optional<RegionId> there = nearest_region(terrain, move.drop.on, xy(move.drop.at));
            const std::optional<RegionId> here = terrain.region_at(grasp);
            return !is_due || !there || !here || grasp.at == move.grasp.at || terrain.connects(*here, *there);
        };
        const auto grasp = get_to(inputs(robot), stage, traffic_.stance(robot), world, laden, move.grasp, leads_on);
        if (!grasp) {
            return false;
        }
        const Solid& block = block_solid(world, move.block);
        Volumes space = handling_space(robot, *grasp, block);
        if (is_due) {
            std::ranges::copy(handling_space(robot, move.drop, world.posed(move.block, move.to.pose)),
                              std::back_inserter(space));
        }
        return make_room(robot, index, std::move(space), is_due) && handle(robot, *grasp, block, PickStep{move.block});
    }

    bool place(RobotId robot, std::size_t index) {
        const Move& move = agenda_.moves[index];
        const Stage stage = traffic_.stage(robot);
        const Solid block = stage.world.posed(move.block, move.to.pose);
        const auto drop = check_place(stage.world, block, move.to.on)
                              ? std::nullopt
                              : get_to(inputs(robot), stage, traffic_.stance(robot), world_after(stage.world, move),
                                       stage.world, move.drop);
        return drop && make_room(robot, index, handling_space(robot, *drop, block), true) &&
               handle(robot, *drop, block, last_action(stage.world, move));
    }

    bool push(RobotId robot, std::size_t index) {
        const Stage stage = traffic_.stage(robot);
        const std::optional<MadeMove> made =
            make_push(inputs(robot), stage, traffic_.stance(robot), agenda_.moves[index]);
        if (!made) {
            return false;
        }
        const Action step = last_action(stage.world, made->move);
        TeamState behind = traffic_.state();
        behind.members[robot.index()].stance = made->move.grasp;
        Volumes space = validation::sweep_of(behind, robot, step);
        space.back().top = unlimited;
        if (!make_room(robot, index, std::move(space), true) || !traffic_.go(robot, made->move.grasp)) {
            return false;
        }
        traffic_.take(robot, step);
        return true;
    }

    Team team_;
    Agenda agenda_;
    Traffic traffic_;
};

} // namespace

Coordination coordinate(const Agenda& agenda, const TeamState& start, Sharing sharing) {
    return Coordinator(agenda, start).run(sharing);
}

} // namespace bridge3d::planner
