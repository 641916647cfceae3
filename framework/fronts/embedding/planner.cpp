#include <bridge3d/framework/planner.hpp>

#include "files/io/plan_file.hpp"
#include "host/pipeline/pipeline.hpp"
#include "host/pipeline/solve.hpp"
#include "planner/validation/narration.hpp"
#include "planner/validation/replay.hpp"

namespace bridge3d {

struct Planner::State {
    Pipeline pipeline;
    Log* given_log = nullptr;
    mutable SilentLog silence;

    [[nodiscard]] Log& log() const { return given_log != nullptr ? *given_log : silence; }
    [[nodiscard]] World checked(const Scene& scene) const { return check_scene(scene, log(), pipeline.robot); }
};

Planner::Planner(const PlannerOptions& options) {
    const PipelineRequest request{.file = options.pipeline.empty() ? std::nullopt : std::optional(options.pipeline),
                                  .overrides = options.settings,
                                  .plugin_path = options.plugin_path};
    state_ = std::make_shared<const State>(State{load_pipeline(request), options.log});
}

Scene Planner::read_scene(const std::filesystem::path& file) const {
    return load_scene(file, state_->pipeline, state_->log()).scene();
}

Plan Planner::plan(const Scene& scene, const std::atomic<bool>* stop) const {
    const World world = state_->checked(scene);
    const RoleInstances plugins(state_->pipeline);
    return plan_of(solve(start_of(world), plugins.roles(), state_->pipeline.search, {state_->log(), stop}));
}

std::optional<std::string> Planner::validate(const Scene& scene, const Plan& plan) const {
    const World world = state_->checked(scene);
    const RoleInstances plugins(state_->pipeline);
    const auto fault = validate_plan(world, answer_of(plan), {plugins.navigation.get(), plugins.manipulation.get()});
    return fault ? std::optional(fault->message) : std::nullopt;
}

std::vector<std::string> plan_in_words(const Scene& scene, const Plan& plan) {
    return plan.status == Status::solved ? moves_in_words(World(scene), answer_of(plan).steps)
                                         : std::vector{plan.reason};
}

std::string format_plan(const Scene& scene, const Plan& plan) { return plan_to_json(World(scene), answer_of(plan)); }

Plan load_plan(const Scene& scene, const std::filesystem::path& file) { return plan_of(read_plan(file, World(scene))); }

} // namespace bridge3d
