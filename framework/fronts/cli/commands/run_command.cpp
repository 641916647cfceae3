#include "execution/execute.hpp"
#include "execution/run_text.hpp"
#include "execution/trace.hpp"
#include "files/io/text.hpp"
#include "fronts/cli/console.hpp"
#include "fronts/cli/planning.hpp"
#include "planner/validation/narration.hpp"
#include "planner/validation/short_names.hpp"
#include "reports/views/views.hpp"

#include <bridge3d/files.hpp>

#include <fmt/format.h>

namespace bridge3d::cli {
namespace {

struct RunOutputs {
    std::optional<std::string> plan;
    std::optional<std::string> page;
    std::optional<std::string> trace;

    [[nodiscard]] std::vector<std::string> given() const {
        std::vector<std::string> names;
        for (const auto& name : {plan, page, trace}) {
            if (name) {
                names.push_back(*name);
            }
        }
        return names;
    }

    /// Words for a person go to standard output, unless a file does.
    void tell(const std::string& text) const {
        if (plan != "-" && page != "-" && trace != "-") {
            print(text);
        }
    }
};

Exit run_once(const World& world, const pipeline::Pipeline& pipeline, const RunOutputs& outputs) {
    const pipeline::TeamPlugins plugins(pipeline, world.scene());
    const execution::Executors executors(pipeline, world.scene(), plugins);
    const TeamState start = execution::start_of_run(world, pipeline.execution);
    const Plan plan = pipeline::solve_scene(start, plugins.roles(), pipeline.search, console_monitor());
    if (outputs.plan) {
        write_output(*outputs.plan, plan_as(*outputs.plan, world, plan, pipeline));
    }
    outputs.tell(plan_report(start.world, plan));
    std::optional<execution::Trace> trace;
    if (outputs.trace) {
        trace.emplace(*outputs.trace, world, plan);
    }
    if (plan.status != Status::solved) {
        if (trace) {
            trace->ended(execution::run_without_plan(start, plan));
        }
        if (outputs.page) {
            write_output(*outputs.page, views::replay_page(world, plan, "", urdf_models_for(world, pipeline)));
        }
        return Exit::no_result;
    }

    const std::vector<Member> team = members_of(world.scene());
    const auto sending = [&](const World& now, const execution::SentStep& sent) {
        if (trace) {
            trace->sending(now, sent);
        }
        outputs.tell(fmt::format("{:>4}. {}{}\n", sent.id, team.size() > 1 ? team[sent.robot.index()].name + ": " : "",
                                 validation::step_in_words(now, sent.step)));
    };
    const auto happened = [&](const execution::RunEvent& event) {
        if (trace) {
            trace->happened(event);
        }
        outputs.tell(validation::ShortNames(event.world)(execution::event_in_words(event)));
    };
    const auto ended = [&](const execution::RunRecord& record) {
        if (trace) {
            trace->ended(record);
        }
        outputs.tell(execution::run_in_words(record));
        if (outputs.page) {
            write_output(*outputs.page, views::run_page(world, record, urdf_models_for(world, pipeline)));
        }
    };
    std::vector<std::string> names;
    names.reserve(team.size());
    for (const Member& member : team) {
        names.push_back(pipeline.of(member.name).executor->type.name + (team.size() > 1 ? " for " + member.name : ""));
    }
    outputs.tell(fmt::format("\nExecuting with {}:\n", io::listed(names, "and")));
    const execution::RunRecord run =
        execution::execute_plan(executors, start, plan, execution::run_setup(pipeline, plugins.roles()),
                                {console_log(), &catch_interrupts(), sending, happened, ended});
    if (run.outcome != execution::RunOutcome::arrived) {
        throw ExecutionError(run.reason);
    }
    return Exit::done;
}

/// Each run is what `--seed` would give alone.
Exit run_seeds(const World& world, const pipeline::Pipeline& pipeline, std::size_t runs) {
    const TeamState start = execution::start_of_run(world, pipeline.execution);
    const std::atomic<bool>& interrupted = catch_interrupts();
    execution::RunStatistics statistics;
    bool any_plan = false;
    for (planner::SearchSettings search = pipeline.search; statistics.runs < runs && !interrupted; ++search.seed) {
        if (shows_status()) {
            show_status(fmt::format("Run {} of {}", statistics.runs + 1, runs));
        }
        const pipeline::TeamPlugins plugins(pipeline, world.scene());
        const Plan plan = pipeline::solve_scene(start, plugins.roles(), search, {console_log(), &interrupted});
        execution::RunRecord run{.reason = plan.reason};
        if (plan.status == Status::solved) {
            any_plan = true;
            execution::RunSetup setup = execution::run_setup(pipeline, plugins.roles());
            setup.search = search;
            run = execution::execute_plan({pipeline, world.scene(), plugins}, start, plan, setup,
                                          {console_log(), &interrupted});
        }
        if (interrupted) {
            break;
        }
        if (run.outcome != execution::RunOutcome::arrived) {
            console_log().info(fmt::format("seed {}: {}", search.seed, run.reason));
        }
        statistics.add(run);
    }
    print(execution::statistics_in_words(statistics));
    return statistics.arrivals == runs ? Exit::done : any_plan ? Exit::execution_failed : Exit::no_result;
}

Exit run_pipeline(const Arguments& arguments) {
    const RunOutputs outputs{arguments.optional_text("output"), arguments.optional_text("html"),
                             arguments.optional_text("trace")};
    const auto runs = arguments.integer("runs", 1, 1'000'000);
    if (runs && !outputs.given().empty()) {
        throw InputError("--runs only counts; to record one of the runs, give its --seed instead");
    }
    std::ranges::for_each(outputs.given(), files::reserve_output);
    pipeline::PipelineRequest request = pipeline_request(arguments);
    request.file = arguments.text("PIPELINE");
    request.with_executor = true;
    const pipeline::Pipeline pipeline = pipeline::load_pipeline(request);
    if (!arguments.has("scene") && !pipeline.scene_file) {
        throw InputError(request.file->string() + ": it names no scene; add <scene file=\"...\"/>, or give --scene");
    }
    const std::filesystem::path scene =
        arguments.has("scene") ? std::filesystem::path(arguments.text("scene")) : *pipeline.scene_file;
    const World world = pipeline::load_scene(scene, pipeline, console_log());
    if (runs > 1 && !execution::is_simulated(pipeline, world.scene()) && !arguments.has("move-robot")) {
        throw InputError("--runs would start each run from the scene's start, wherever the last one left the robot and "
                         "the blocks; give --move-robot if the executor puts them back");
    }
    return runs ? run_seeds(world, pipeline, static_cast<std::size_t>(*runs)) : run_once(world, pipeline, outputs);
}

} // namespace

Command run_command() {
    return {.name = "run",
            .summary = "Plan, then carry the plan out, repairing it from what is observed.",
            .details = "Each robot's executor gets its steps. Ctrl-C tells the robots to stop.",
            .operands = {{"PIPELINE"}},
            .options = with_search_options(
                {{.name = "scene", .value = "SCENE", .help = "The scene to use, not the pipeline's."},
                 plan_output_option(),
                 {.name = "html", .value = "FILE", .help = "Write a replay of the run."},
                 {.name = "trace", .value = "FILE", .help = "Write each event as a line of JSON, as it happens."},
                 {.name = "runs", .value = "N", .help = "Run with N seeds in a row, and count the arrivals."},
                 {.name = "move-robot", .help = "Allow --runs with an executor other than the simulator."}}),
            .examples = {"bridge3d run configs/two-robots.xml",
                         "bridge3d run configs/noisy.xml --html run.html --trace run.jsonl",
                         "bridge3d run configs/noisy.xml --runs 200 --set execution.closed-loop=false"},
            .run = run_pipeline};
}

} // namespace bridge3d::cli
