#pragma once

#include "fronts/cli/command.hpp"
#include "host/pipeline/team_plugins.hpp"

// What the commands that load a pipeline have in common.
namespace bridge3d::cli {

[[nodiscard]] Option config_option();
[[nodiscard]] Option plugin_path_option();
[[nodiscard]] Option plan_output_option();
/// `own`, then `--set` and `--plugin-path`.
[[nodiscard]] std::vector<Option> with_pipeline_options(std::vector<Option> own);
/// `own`, then `--seed`, `--time-limit`, `--set` and `--plugin-path`.
[[nodiscard]] std::vector<Option> with_search_options(std::vector<Option> own);

/// The folders of `--plugin-path`. A missing one is an error, or an installed plugin would stand in for the one meant.
[[nodiscard]] loader::Folders plugin_path(const Arguments& arguments);
/// From whichever of those options were given, and `--config`.
[[nodiscard]] pipeline::PipelineRequest pipeline_request(const Arguments& arguments);

/// The robot that those options describe. Without any it is the scene's own, and no plugin is loaded.
struct ChosenRobot {
    explicit ChosenRobot(const Arguments& arguments);

    /// The scene with this robot. Throws `PluginError` if it needs a feature that a plugin does not know.
    [[nodiscard]] World scene(const std::string& file) const;

    /// Makes each robot's body and arm, which last until the next call.
    [[nodiscard]] std::vector<validation::Embodiment> bodies(const World& world);

    io::RobotOverrides overrides;
    std::optional<pipeline::TeamPlugins> plugins;
    std::optional<pipeline::Pipeline> pipeline;
};

/// Logs to the console, shows a long search's progress on a terminal, and stops at Ctrl-C.
[[nodiscard]] pipeline::SearchMonitor console_monitor();

/// What is written to `output`: a picture if its name asks for one, and else JSON.
[[nodiscard]] std::string plan_as(const std::filesystem::path& output, const World& world, const Plan& plan,
                                  const pipeline::Pipeline& pipeline);
/// The links of the robots, for a replay.
[[nodiscard]] std::string urdf_models_for(const World& world, const pipeline::Pipeline& pipeline);

/// The moves, or why there are none, for a person. It ends with a newline.
[[nodiscard]] std::string plan_report(const World& world, const Plan& plan);

} // namespace bridge3d::cli
