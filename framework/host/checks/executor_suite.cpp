#include "host/checks/fixtures.hpp"
#include "host/checks/suites.hpp"
#include "planner/validation/narration.hpp"
#include "planner/validation/replay.hpp"

#include <bridge3d/roles/executor.hpp>

#include <fmt/format.h>

#include <cmath>

namespace bridge3d {
namespace {

/// A valid plan for the first fixture: fetch the box, set it before the table, and climb.
std::vector<Step> steps_to_the_table(const Fixture& fixture) {
    const SolidId floor(0);
    const SolidId table(1);
    const BlockId box(0);
    const Waypoint at_box{{{3, 5.5, 0}, floor}};
    const Waypoint at_table{{{8.3, 5, 0}, floor}};
    const SolidId top = fixture.world.solid_of(box);
    return {
        GoStep{{{fixture.probes[0]}, at_box}}, PickStep{box}, GoStep{{at_box, at_table}},
        PlaceStep{box, floor, fixture.useful_pose, Gap{floor, table}},
        GoStep{{at_table, {{{9.8, 5, 1}, top}, Via::step}, {{{11.5, 5, 2}, table}, Via::step}, {fixture.probes[2]}}}};
}

void expect_sensible(const World& world, const Observation& seen) {
    const auto exists = [&](BlockId block) { return block.index() < world.scene().blocks.size(); };
    const auto finite = [](const std::optional<Vec3>& at, const std::optional<double>& yaw) {
        return std::isfinite(at.value_or(Vec3::Zero()).sum() + yaw.value_or(0));
    };
    expect(finite(seen.robot_at, seen.robot_yaw), "it reports a pose of the robot that is not finite");
    expect(!seen.holding || !*seen.holding || exists(**seen.holding), "it holds a block that the scene does not have");
    for (const ObservedBlock& block : seen.blocks) {
        expect(exists(block.block), "it reports a block that the scene does not have");
        expect(finite(block.at, block.yaw), "it reports a pose of a block that is not finite");
    }
}

void begin_run(Trial& trial, Executor& plugin, const Fixture& fixture) {
    const StepJudge judge = [](const World& world, const Stance& robot, const Step& step) {
        return judge_step({world, robot}, step, {});
    };
    trial.show(fixture.world);
    expect_sensible(fixture.world, plugin.start(fixture.world, fixture.probes[0], judge, trial.next("starting a run")));
}

/// Returns what the plugin reported, in words. A step may fail, as a real one can; it is then tried again.
std::string carry_out(Trial& trial, Executor& plugin) {
    constexpr int most_tries = 20;
    const Fixture fixture = fixtures().front();
    begin_run(trial, plugin, fixture);
    std::string transcript;
    for (const Step& step : steps_to_the_table(fixture)) {
        const std::string order = step_in_words(fixture.world, step);
        const bool is_first = transcript.empty();
        StepReport report;
        for (int tries = 0; !report.done && tries < most_tries; ++tries) {
            report = plugin.execute(step, trial.next("told: " + order));
            expect_sensible(fixture.world, report.observed);
            expect(report.done || !report.message.empty(), "it fails without a message");
            transcript += report.done ? "done" : report.message;
            for (const ObservedBlock& block : report.observed.blocks) {
                transcript += point_text(block.at.value_or(Vec3::Zero()));
            }
        }
        if (!report.done) {
            expect(!is_first, fmt::format("it fails {} times to walk over open floor: {}", most_tries, report.message));
            trial.remark(fmt::format("it gets no further than \"{}\": {}", order, report.message));
            break;
        }
    }
    plugin.finish(trial.next("finishing a run"));
    return transcript;
}

void carries_out_a_plan(Trial& trial) { carry_out(trial, *trial.create<Executor>()); }

void a_seed_repeats_a_run(Trial& trial) {
    const std::string first = carry_out(trial, *trial.create<Executor>());
    trial.reseed();
    const bool repeats = carry_out(trial, *trial.create<Executor>()) == first;
    trial.remark(repeats ? "" : "it does not, which only a real robot should be allowed");
}

void a_run_can_end_early(Trial& trial) {
    const auto plugin = trial.create<Executor>();
    begin_run(trial, *plugin, fixtures().front());
    plugin->finish(trial.next("finishing a run before its first step"));
}

void executing_stops_when_told(Trial& trial) {
    const Fixture fixture = fixtures().front();
    const auto plugin = trial.create<Executor>();
    begin_run(trial, *plugin, fixture);
    trial.interrupt("told to walk, and to finish", [&](Context& context) {
        expect_sensible(fixture.world, plugin->execute(steps_to_the_table(fixture).front(), context).observed);
        plugin->finish(context);
    });
}

} // namespace

std::vector<Check> executor_suite() {
    return {{"it carries out a valid plan", carries_out_a_plan},
            {"a run can end early", a_run_can_end_early},
            {"a seed repeats", a_seed_repeats_a_run},
            {"it stops when interrupted", executing_stops_when_told}};
}

} // namespace bridge3d
