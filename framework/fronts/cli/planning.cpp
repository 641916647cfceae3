#include "fronts/cli/planning.hpp"

#include "files/io/plan_file.hpp"
#include "files/io/team.hpp"
#include "files/io/text.hpp"
#include "fronts/cli/console.hpp"
#include "planner/validation/narration.hpp"
#include "planner/validation/schedule.hpp"
#include "reports/urdf_models/urdf_models.hpp"
#include "reports/views/views.hpp"

#include <fmt/format.h>

#include <chrono>

namespace bridge3d::cli {
namespace {

using Clock = std::chrono::steady_clock;

planner::ProgressReport terminal_progress() {
    using namespace std::chrono_literals;
    return [began = Clock::now(), due = Clock::now() + 500ms](const SearchStats& stats) mutable {
        const Clock::time_point now = Clock::now();
        if (now >= due) {
            due = now + 100ms;
            show_status(fmt::format("Searching: {:.1f} s, {} iterations, {} nodes (Ctrl-C stops)",
                                    std::chrono::duration<double>(now - began).count(), stats.iterations,
                                    stats.tree_nodes));
        }
    };
}

std::string duration_in_words(double seconds) {
    return seconds < 1 ? fmt::format("{:.1f} ms", 1000 * seconds) : fmt::format("{:.2f} s", seconds);
}

} // namespace

Option config_option() {
    return {.name = "config",
            .letter = 'c',
            .value = "PIPELINE",
            .help = "A pipeline file, or a ready one by name, such as paper."};
}

Option plan_output_option() {
    return {.name = "output",
            .letter = 'o',
            .value = "PLAN",
            .help = "Write the plan as JSON, or drawn if the name ends in .html or .svg; - prints the JSON alone."};
}

Option plugin_path_option() {
    return {.name = "plugin-path", .value = "DIR", .repeats = true, .help = "Look for plugins here first."};
}

std::vector<Option> with_pipeline_options(std::vector<Option> own) {
    own.push_back(
        {.name = "set",
         .value = "KEY=VALUE",
         .repeats = true,
         .help = "Change the pipeline, as in robot.max-step=0.3, robot.NAME.reach=1 or manip-reach.plugin=helper."});
    own.push_back(plugin_path_option());
    return own;
}

std::vector<Option> with_search_options(std::vector<Option> own) {
    own.push_back({.name = "seed", .value = "N", .help = "The same seed gives the same plan."});
    own.push_back({.name = "time-limit", .value = "SECONDS", .help = "When the search gives up."});
    return with_pipeline_options(std::move(own));
}

loader::Folders plugin_path(const Arguments& arguments) {
    loader::Folders folders;
    for (const std::string& folder : arguments.texts("plugin-path")) {
        if (std::error_code failure; !std::filesystem::is_directory(folder, failure)) {
            throw InputError(fmt::format("--plugin-path {}: there is no such folder", folder));
        }
        folders.emplace_back(folder);
    }
    return folders;
}

pipeline::PipelineRequest pipeline_request(const Arguments& arguments) {
    pipeline::PipelineRequest request{.file = arguments.optional_text("config"),
                                      .overrides = arguments.texts("set"),
                                      .plugin_path = plugin_path(arguments)};
    if (const auto seed = arguments.integer("seed", 0, std::numeric_limits<std::int64_t>::max())) {
        request.overrides.push_back(fmt::format("search.seed={}", *seed));
    }
    if (const auto limit = arguments.number("time-limit", 0, unlimited)) {
        request.overrides.push_back(fmt::format("search.time-limit={}", *limit));
    }
    return request;
}

ChosenRobot::ChosenRobot(const Arguments& arguments) {
    if (arguments.has("config") || arguments.has("set") || arguments.has("plugin-path")) {
        pipeline::PipelineRequest request = pipeline_request(arguments);
        request.check_executor = true;
        pipeline = pipeline::load_pipeline(request);
        overrides = pipeline->robot;
    }
}

World ChosenRobot::scene(const std::string& file) const {
    return pipeline ? pipeline::load_scene(file, *pipeline, console_log()) : io::read_scene(file, console_log());
}

std::vector<validation::Embodiment> ChosenRobot::bodies(const World& world) {
    return pipeline ? plugins.emplace(*pipeline, world.scene()).bodies()
                    : std::vector<validation::Embodiment>(members_of(world.scene()).size());
}

pipeline::SearchMonitor console_monitor() {
    return {console_log(), &catch_interrupts(), shows_status() ? terminal_progress() : planner::ProgressReport()};
}

std::string urdf_models_for(const World& world, const pipeline::Pipeline& pipeline) {
    return urdf_models::to_json(pipeline, world.scene(), console_log());
}

std::string plan_as(const std::filesystem::path& output, const World& world, const Plan& plan,
                    const pipeline::Pipeline& pipeline) {
    const std::string ending = io::lower_case(output.extension().string());
    if (ending == ".html" || ending == ".htm") {
        return views::replay_page(world, plan, "", urdf_models_for(world, pipeline));
    }
    return ending == ".svg" ? views::storyboard(world, plan) : io::plan_to_json(world, plan);
}

std::string plan_report(const World& world, const Plan& plan) {
    const std::string scene = plan.scene.empty() ? "" : plan.scene + ": ";
    const std::string time = duration_in_words(plan.stats.seconds);
    if (plan.status != Status::solved) {
        return fmt::format("{}no plan ({}, after {}).\n{}\n", scene, io::name_of(plan.status), time, plan.reason);
    }
    std::string report =
        fmt::format("{}solved with {} in {}{}.\n", scene, io::counted(plan.horizon(), "move"), time,
                    plan.horizon() > 0 && plan.lower_bound == plan.horizon() ? ": the fewest moves" : "");
    std::size_t number = 0;
    for (const std::string& move : validation::plan_lines(world, plan)) {
        ++number;
        report += fmt::format(
            "{:>4} {}\n",
            number <= plan.horizon() || !io::has_one_goal(world.scene()) ? fmt::format("{}.", number) : "", move);
    }
    report += fmt::format("Distance travelled: {:.2f}, in {:.1f} s.", validation::travel_length(plan.steps),
                          validation::makespan_of(world.scene(), plan));
    report += plan.clearance ? fmt::format(" Least clearance: {:.3f}.", *plan.clearance) : "";
    return report + (plan.slack ? fmt::format(" Least slack: {:.3f}.\n", *plan.slack) : "\n");
}

} // namespace bridge3d::cli
