#include "execution/execute.hpp"

#include "execution/observation.hpp"
#include "execution/replanner.hpp"
#include "planner/validation/replay.hpp"

#include <fmt/format.h>

#include <map>

namespace bridge3d {
namespace {

/// Keep the executor's and the re-planner's draws apart from each other, and from those of the first search.
constexpr std::uint64_t executor_stream = 0x45786563'75746F72;
constexpr std::uint64_t replanner_stream = 0x5265706C'616E6E65;

/// Steps that count as tries at the same thing: the kind of step, and its block.
using Attempt = std::pair<std::string_view, BlockId>;

Attempt attempt_of(const Action& step) { return {step.name(), step.block().value_or(BlockId())}; }

class Run {
public:
    Run(const Situation& start, const Answer& plan, const RunSetup& setup, const RunWatch& watch)
        : setup_(setup), watch_(watch), robot_{&setup.roles.navigation, &setup.roles.manipulation},
          snap_(setup.execution.snap.value_or(
              std::max(start.world.robot().max_step / 4, start.world.robot().height / 10))),
          max_steps_(setup.execution.max_steps.value_or(200 + (10 * plan.steps.size()))),
          executor_random_(setup.search.seed ^ executor_stream),
          replanner_random_(setup.search.seed ^ replanner_stream),
          executing_{executor_random_, Deadline(unlimited, watch.stop), watch.log},
          replanning_{replanner_random_, executing_.deadline, watch.log},
          replanner_(setup.roles, setup.search, snap_, replanning_), now_(start), planned_(start.robot),
          todo_(plan.steps), record_{.plan = plan} {}

    RunRecord carry_out() {
        try {
            follow_plan();
        } catch (const ExecutionError& error) {
            record_.reason = error.what();
        } catch (...) {
            finish_after_error();
            throw;
        }
        if (record_.outcome != RunOutcome::arrived && interrupted()) {
            record_.outcome = RunOutcome::interrupted;
            record_.reason = "the run was interrupted, and the robot was told to stop";
        }
        try {
            setup_.executor.finish(executing_);
        } catch (const ExecutionError& error) {
            watch_.log.warn(error.what());
        }
        return std::move(record_);
    }

private:
    void follow_plan() {
        const StepJudge judge = [robot = robot_](const World& world, const Stance& stance, const Step& step) {
            return judge_step({world, stance}, step, robot);
        };
        if (take_in(now_.world, setup_.executor.start(now_.world, now_.robot, judge, executing_), false)) {
            keep_plan_valid();
        }
        while (!todo_.empty() && !interrupted()) {
            send(Action(todo_.front()));
        }
        if (!todo_.empty() || now_.world.held() || !at_goal(now_.world, now_.robot)) {
            throw ExecutionError("the steps are over, but the robot has not arrived");
        }
        record_.outcome = RunOutcome::arrived;
    }

    void send(const Action& step) {
        if (steps_sent_++ == max_steps_) {
            throw ExecutionError(fmt::format("the robot has not arrived after {} steps (max-steps)", max_steps_));
        }
        if (watch_.sending) {
            watch_.sending(step);
        }
        const StepReport report = setup_.executor.execute(step.as_step().value(), executing_);
        const World before = now_.world;
        const Situation intended = after_step(now_, step);
        if (report.done) {
            now_ = intended;
            planned_ = step.go() != nullptr ? now_.robot : planned_;
            todo_.erase(todo_.begin());
        }
        note({StepEvent{step, report}, now_.world, now_.robot});

        // No measurement ever lands on a point, so a trip that corrects another is the last.
        const bool went = report.done && step.go() != nullptr;
        const bool settle = went && (just_went_ || !setup_.execution.closed_loop);
        just_went_ = went;
        const bool disturbed = take_in(before, report.observed, settle);

        if (!report.done && !setup_.execution.closed_loop) {
            throw ExecutionError(fmt::format("step {} failed: {}", steps_sent_, report.message));
        }
        if (keeps_failing(step, intended, report.done)) {
            const std::string lesson = replanner_.avoid(now_, step, report.observed);
            replan(report.done ? lesson : fmt::format("{} ({})", lesson, report.message));
        } else if (disturbed) {
            keep_plan_valid();
        }
    }

    /// True if anything is not as expected.
    bool take_in(const World& before, const Observation& observed, bool settle) {
        std::vector<RunEvent> events = disturbances(before, now_, observed, {setup_.roles.navigation, snap_, settle});
        for (RunEvent& event : events) {
            now_ = {event.world, event.robot};
            note(std::move(event));
        }
        return !events.empty();
    }

    /// A step that is said to be done, but has not had its effect, has failed too.
    bool keeps_failing(const Action& step, const Situation& intended, bool done) {
        const bool effective = step.go() != nullptr
                                   ? (now_.robot.at - intended.robot.at).norm() <= (2 * snap_) + tolerance
                                   : now_.world.held() == intended.world.held();
        std::size_t& failures = failures_[attempt_of(step)];
        failures = (done && effective) || !setup_.execution.closed_loop ? 0 : failures + 1;
        if (failures <= setup_.execution.max_retries) {
            return false;
        }
        failures = 0;
        return true;
    }

    /// No robot is ever exactly where it was sent. That alone is no reason for a repair.
    void start_path_at_robot() {
        for (Action& step : todo_) {
            if (const auto* go = step.go(); go != nullptr && go->path.size() > 1) {
                Path path = go->path;
                Stance& first = path.front().stance;
                if (first.on == now_.robot.on && (first.at - now_.robot.at).norm() <= snap_ &&
                    go->path[1].via == Via::walk) {
                    first.at = now_.robot.at;
                    step = GoStep{std::move(path)};
                }
                return;
            }
        }
    }

    void keep_plan_valid() {
        if (!setup_.execution.closed_loop || interrupted()) {
            return;
        }
        start_path_at_robot();
        const auto fault = validate_steps(now_, todo_, robot_);
        if (!fault) {
            return;
        }
        // The fault's own message numbers the steps from here, which would mislead.
        Situation there = now_;
        for (std::size_t step = 0; step < fault->step; ++step) {
            there = after_step(there, todo_[step]);
        }
        const std::string reason = fault->step < todo_.size()
                                       ? judge_step(there, todo_[fault->step], robot_).value_or(fault->message)
                                       : "the robot would not arrive";
        if (auto steps = replanner_.repaired(now_, {planned_, todo_})) {
            todo_ = std::move(*steps);
            note({RepairEvent{reason, todo_}, now_.world, now_.robot});
        } else {
            replan(reason);
        }
    }

    void replan(const std::string& reason) {
        if (interrupted()) {
            return;
        }
        if (const std::size_t most = setup_.execution.max_replans; replans_++ == most) {
            throw ExecutionError(fmt::format("{}, and all {} re-plans are used up (max-replans)", reason, most));
        }
        const Answer plan = replanner_.replanned(now_);
        note({ReplanEvent{reason, plan}, now_.world, now_.robot});
        if (plan.status != Status::solved) {
            throw ExecutionError(fmt::format("{}, and there is no other plan. {}", reason, plan.reason));
        }
        todo_ = plan.steps;
        planned_ = now_.robot;
    }

    void note(RunEvent event) {
        record_.events.push_back(std::move(event));
        if (watch_.happened) {
            watch_.happened(record_.events.back());
        }
    }

    /// The error that is already on its way matters more than one from here.
    void finish_after_error() {
        try {
            setup_.executor.finish(executing_);
        } catch (const std::exception& error) {
            watch_.log.warn(error.what());
        }
    }

    [[nodiscard]] bool interrupted() const { return executing_.deadline.interrupted(); }

    const RunSetup& setup_;
    const RunWatch& watch_;
    Embodiment robot_;
    double snap_;
    std::size_t max_steps_;
    Random executor_random_;
    Random replanner_random_;
    Context executing_;
    Context replanning_;
    Replanner replanner_;

    Situation now_;  ///< As it is believed to be.
    Stance planned_; ///< Where the plan has the robot.
    std::vector<Action> todo_;
    std::map<Attempt, std::size_t> failures_;
    std::size_t steps_sent_ = 0;
    std::size_t replans_ = 0;
    bool just_went_ = false;
    RunRecord record_;
};

} // namespace

RunRecord execute_plan(const Situation& start, const Answer& plan, const RunSetup& setup, const RunWatch& watch) {
    return Run(start, plan, setup, watch).carry_out();
}

} // namespace bridge3d
