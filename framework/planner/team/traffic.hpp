#pragma once

#include "planner/team/teammate.hpp"
#include "planner/validation/sweep.hpp"

#include <bridge3d/framework/plan.hpp>

namespace bridge3d::planner {

/// What the other robots must keep to while one moves a block.
struct Reservation {
    RobotId actor;
    validation::Volumes space; ///< They stay out of it.
    std::optional<Move> move;
    std::vector<std::optional<Stance>> checkpoints; ///< By robot: where it must be able to get to after the move.
};

/// Lists steps for robots that have bodies, one robot at a time. A robot goes round those in its way if that is short.
/// Otherwise they step aside, and may make others do so, as in Push and Swap (Luna and Bekris). A call that fails may
/// have listed some steps, so try it on a copy.
class Traffic {
public:
    Traffic(Team team, const TeamState& start);

    [[nodiscard]] const TeamState& state() const { return state_; }
    [[nodiscard]] const Stance& stance(RobotId robot) const { return state_[robot].stance; }
    /// The robot's world without the other robots.
    [[nodiscard]] const Stage& stage(RobotId robot);
    /// The same with them, and with more obstacles that are larger by `gap`.
    [[nodiscard]] World crowded(RobotId robot, const validation::Volumes& more = {}, double gap = 0) const;
    /// When the robot is done with its steps, if it waits only for moves.
    [[nodiscard]] double clock(RobotId robot) const { return robots_[robot.index()].clock; }
    [[nodiscard]] Plan plan() const;
    /// What the robot would sweep if it were alone. Empty if it has no way.
    [[nodiscard]] validation::Volumes way_to(RobotId robot, const Stance& to);
    [[nodiscard]] validation::Volumes body_at(RobotId robot, const Vec3& at) const;

    /// A robot that has to make way prefers to do so in this direction.
    void head_for(RobotId robot, const std::optional<Vec3>& next) { robots_[robot.index()].next = next; }
    /// Has the others keep to it, now and whenever they step aside, until the next call.
    [[nodiscard]] bool make_room(Reservation room);
    /// `headings` are as in `Trip`.
    [[nodiscard]] bool go(RobotId robot, const Stance& to, const std::vector<double>& headings = {});
    void take(RobotId robot, const Action& step);

private:
    struct RobotState {
        Stage stage; ///< Its view is made when it is first needed.
        double clock = 0;
        std::optional<Vec3> next;
    };
    /// The plan is a list that copies share.
    struct ListedStep {
        RobotId robot;
        Action step;
        std::shared_ptr<const ListedStep> before;
        validation::Volumes sweep;
        double end = 0;
    };
    /// Why a robot is to step aside.
    struct Request {
        validation::Volumes needed;   ///< It must get off this.
        validation::Volumes reserved; ///< And off this too if it can: the ways of those for whom the asker makes way.
        validation::Volumes parked;   ///< Where the asker ends.
    };

    [[nodiscard]] bool walk(RobotId robot, Trip trip, const validation::Volumes& reserved, int depth);
    [[nodiscard]] Action clear_of_oncoming(RobotId robot, const Trip& trip, Action go) const;
    [[nodiscard]] bool step_aside(RobotId robot, const Request& request, int depth);
    [[nodiscard]] std::vector<Stance> places_aside(RobotId robot, const validation::Volumes& space, double gap,
                                                   const validation::Volumes& parked);
    [[nodiscard]] bool keeps_its_way(RobotId robot, const Stance& there) const;
    [[nodiscard]] std::optional<Action> route(RobotId robot, const NavigView& view, const Trip& trip) const;
    [[nodiscard]] double gap_for(RobotId robot) const;

    Team team_;
    TeamState state_;
    std::vector<RobotState> robots_;
    Reservation reservation_;
    std::shared_ptr<const ListedStep> last_;
    double last_move_ = 0; ///< When it ends.
    /// Copies share it, so that trials which fail count too.
    std::shared_ptr<int> trials_left_ = std::make_shared<int>();
};

} // namespace bridge3d::planner
