#include "files/io/files.hpp"
#include "files/io/scene_writer.hpp"
#include "fronts/cli/console.hpp"
#include "fronts/cli/planning.hpp"
#include "worlds/import/import.hpp"

#include <fmt/format.h>

namespace bridge3d::cli {
namespace {

/// Each is named as the value that it sets in `ImportRequest::task`.
std::vector<Option> task_options() {
    return {{.name = "start",
             .value = "\"X Y Z\"",
             .help = "Where the robot starts. Without Z, on the highest surface there."},
            {.name = "start-yaw-deg", .value = "DEGREES", .help = "Which way the robot faces there."},
            {.name = "goal",
             .value = "\"X Y Z\"",
             .help = "Where it must get to. Without Z, on the highest surface there."},
            {.name = "goal-radius", .value = "LENGTH", .help = "How near to the goal is near enough."},
            {.name = "radius", .value = "LENGTH", .help = "The radius of the robot's body."},
            {.name = "height", .value = "LENGTH", .help = "The height of the robot's body."},
            {.name = "ground-clearance", .value = "LENGTH", .help = "How high the body rides above the feet."},
            {.name = "max-step", .value = "LENGTH", .help = "The most that one step rises."},
            {.name = "max-drop", .value = "LENGTH", .help = "The most that one step falls."},
            {.name = "max-gap", .value = "LENGTH", .help = "The most that one step spans."},
            {.name = "max-slope-deg", .value = "DEGREES", .help = "The steepest ramp that the robot stands on."},
            {.name = "reach", .value = "LENGTH", .help = "How far away the robot handles a block."},
            {.name = "payload", .value = "MASS", .help = "The greatest mass that the robot lifts."}};
}

importers::ImportRequest import_request(const Arguments& arguments) {
    importers::ImportRequest request{
        .movable = arguments.texts("movable"), .fixed = arguments.texts("fixed"), .skipped = arguments.texts("skip")};
    for (const std::string& setting : arguments.texts("set")) {
        constexpr std::string_view prefix = "robot.";
        const Origin origin("--set " + setting);
        const std::size_t equals = setting.find('=');
        if (!setting.starts_with(prefix) || equals == std::string::npos) {
            throw InputError(origin.says("an import sets only the robot's limits, as in robot.max-step=0.2"));
        }
        request.task.push_back(
            {setting.substr(prefix.size(), equals - prefix.size()), setting.substr(equals + 1), origin});
    }
    for (const Option& option : task_options()) {
        if (const auto value = arguments.optional_text(option.name)) {
            request.task.push_back({option.name, *value, Origin("--" + option.name)});
        }
    }
    for (const std::string& folder : arguments.texts("model-path")) {
        if (std::error_code error; !std::filesystem::is_directory(folder, error)) {
            throw InputError(fmt::format("--model-path {}: there is no such folder", folder));
        }
        request.model_path.emplace_back(folder);
    }
    const std::vector<std::filesystem::path> usual = importers::gazebo_model_path();
    request.model_path.insert(request.model_path.end(), usual.begin(), usual.end());
    return request;
}

Exit import_file(const Arguments& arguments) {
    const std::string& file = arguments.text("FILE");
    const std::string& output = arguments.text("output");
    check_distinct(output, {file});
    const importers::Import imported =
        importers::import_world(read_file(file), file, import_request(arguments), console_log());
    if (output == "-") {
        write_output(output, scene_to_xml(imported.world.scene()));
        console_log().info(imported.summary.substr(0, imported.summary.size() - 1));
    } else {
        write_output(output, scene_to_xml(imported.world.scene(), std::filesystem::absolute(output).parent_path()));
        print(fmt::format("{}Wrote {}.\n", imported.summary, output));
    }
    return Exit::done;
}

} // namespace

Command import_command() {
    std::vector<Option> options = task_options();
    options.insert(options.begin(), {.name = "output",
                                     .letter = 'o',
                                     .value = "SCENE",
                                     .required = true,
                                     .help = "The scene file to write; - for standard output."});
    options.insert(options.end(), {{.name = "set",
                                    .value = "KEY=VALUE",
                                    .repeats = true,
                                    .help = "A limit of the robot, as plan takes it: robot.max-step=0.2."},
                                   {.name = "movable",
                                    .value = "NAME",
                                    .repeats = true,
                                    .help = "Make this body a block. NAME may hold * and ?."},
                                   {.name = "fixed",
                                    .value = "NAME",
                                    .repeats = true,
                                    .help = "Keep this body where it is, even if it is free or articulated."},
                                   {.name = "skip", .value = "NAME", .repeats = true, .help = "Leave this body out."},
                                   {.name = "model-path",
                                    .value = "DIR",
                                    .repeats = true,
                                    .help = "Look here for the models that an SDFormat file includes."}});
    return {.name = "import",
            .summary = "Convert a MuJoCo or Gazebo world to a scene.",
            .details =
                "FILE is MJCF, SDFormat or URDF. Fixed upright shapes become planes, tilted boxes ramps, free bodies "
                "blocks, and the rest obstacles. Robots and visual-only shapes are left out. Nothing is downloaded.",
            .operands = {{"FILE"}},
            .options = std::move(options),
            .examples = {"bridge3d import world.xml -o scene.xml --start \"0 0 0\" --goal \"3.5 0 0.9\" --radius 0.15 "
                         "--max-step 0.2",
                         "bridge3d import depot.sdf -o scene.xml --model-path models --movable \"pallet*\""},
            .run = import_file};
}

} // namespace bridge3d::cli
