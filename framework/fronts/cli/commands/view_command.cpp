#include "files/io/plan_file.hpp"
#include "files/io/text.hpp"
#include "fronts/cli/command.hpp"
#include "fronts/cli/console.hpp"
#include "fronts/cli/planning.hpp"
#include "planner/validation/replay.hpp"
#include "reports/views/views.hpp"

#include <bridge3d/files.hpp>

namespace bridge3d::cli {
namespace {

bool wants_storyboard(const Arguments& arguments) {
    const std::string& output = arguments.text("output");
    const std::string format =
        io::lower_case(arguments.optional_text("format").value_or(output.substr(output.rfind('.') + 1)));
    if (format != "svg" && format != "html" && format != "htm") {
        throw InputError(arguments.has("format")
                             ? "--format: " + io::in_quotes(format) + " is no format; expected html or svg"
                             : "cannot tell the format of " + io::in_quotes(output) +
                                   "; end its name in .html or .svg, or give --format");
    }
    return format == "svg";
}

Exit run_view(const Arguments& arguments) {
    const bool as_storyboard = wants_storyboard(arguments);
    const std::string& output = arguments.text("output");
    const std::optional<std::string> plan_file = arguments.optional_text("PLAN");
    files::reserve_output(output);

    ChosenRobot chosen(arguments);
    const World world = chosen.scene(arguments.text("SCENE"));
    const std::optional<Plan> plan = plan_file ? std::optional(io::read_plan(*plan_file, world)) : std::nullopt;
    const auto fault = plan && plan->status == Status::solved
                           ? validation::check_plan(world, *plan, chosen.bodies(world))
                           : std::nullopt;
    const std::string message = fault ? fault->message : "";
    if (as_storyboard) {
        write_output(output, views::storyboard(world, plan, message));
    } else if (chosen.pipeline) {
        write_output(output, views::replay_page(world, plan, message, urdf_models_for(world, *chosen.pipeline)));
    } else {
        write_output(output, views::replay_page(world, plan, message));
    }
    return Exit::done;
}

} // namespace

Command view_command() {
    return {.name = "view",
            .summary = "Draw a scene or a plan, as a 3D replay or a storyboard.",
            .details =
                "The replay is one HTML file that works offline. The storyboard is an SVG file with a panel for "
                "each move. A plan that is not valid is drawn with its fault. One that is not solved shows the gap "
                "that stops the robot, and a block that would help.",
            .operands = {{"SCENE"}, {.name = "PLAN", .required = false}},
            .options = with_pipeline_options(
                {{.name = "output",
                  .letter = 'o',
                  .value = "FILE",
                  .required = true,
                  .help = "FILE.html or FILE.svg; - for standard output."},
                 {.name = "format", .value = "FORMAT", .help = "html or svg, where the file's name does not say."},
                 config_option()}),
            .examples = {"bridge3d view scene.xml -o scene.html", "bridge3d view scene.xml plan.json -o storyboard.svg",
                         "bridge3d plan scene.xml -o - | bridge3d view scene.xml - -o replay.html"},
            .run = run_view};
}

} // namespace bridge3d::cli
