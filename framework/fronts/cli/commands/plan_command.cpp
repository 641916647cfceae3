#include "files/io/files.hpp"
#include "files/io/plan_file.hpp"
#include "files/io/text.hpp"
#include "fronts/cli/console.hpp"
#include "fronts/cli/planning.hpp"
#include "planner/validation/replay.hpp"
#include "reports/views/views.hpp"

namespace bridge3d::cli {
namespace {

/// A name that asks for a picture gets one.
std::string plan_as(const std::filesystem::path& output, const World& world, const Answer& plan) {
    const std::string ending = lower_case(output.extension().string());
    if (ending == ".html" || ending == ".htm") {
        return replay_page(world, plan);
    }
    return ending == ".svg" ? storyboard(world, plan) : plan_to_json(world, plan);
}

Exit plan_scene(const Arguments& arguments) {
    const std::string& scene = arguments.text("SCENE");
    const std::optional<std::string> output = arguments.optional_text("output");
    PipelineRequest request = pipeline_request(arguments);
    request.check_executor = true;
    if (output) {
        check_distinct(*output, {scene, request.file.value_or(scene)});
        check_writable(*output);
    }
    const Pipeline pipeline = load_pipeline(request);
    const World world = load_scene(scene, pipeline, console_log());
    const RoleInstances plugins(pipeline);

    const Answer plan = solve(start_of(world), plugins.roles(), pipeline.search, console_oversight());
    if (output) {
        write_output(*output, plan_as(*output, world, plan));
    }
    if (output != "-") {
        print(plan_report(world, plan));
    }
    return plan.status == Status::solved ? Exit::done : Exit::no_result;
}

} // namespace

Command plan_command() {
    return {
        .name = "plan",
        .summary = "Find which blocks to move, or say why there is no way.",
        .details = "Every plan is validated before it is reported. Ctrl-C stops the search with a report.",
        .operands = {{"SCENE"}},
        .options = with_search_options(
            {config_option(),
             {.name = "output",
              .letter = 'o',
              .value = "PLAN",
              .help = "Write the plan as JSON, or drawn if the name ends in .html or .svg; - prints the JSON alone."}}),
        .examples = {"bridge3d plan scene.xml", "bridge3d plan scene.xml --config paper --seed 7 -o plan.json",
                     "bridge3d plan scene.xml --set robot.max-step=0.3 -o -"},
        .run = plan_scene};
}

} // namespace bridge3d::cli
