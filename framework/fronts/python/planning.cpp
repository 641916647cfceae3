#include "fronts/python/planning.hpp"

#include "files/io/files.hpp"
#include "files/io/plan_file.hpp"
#include "fronts/python/roles.hpp"
#include "fronts/python/worlds.hpp"
#include "planner/validation/narration.hpp"
#include "reports/urdf_models/urdf_models.hpp"
#include "reports/views/views.hpp"

namespace bridge3d::python {

using pipeline::Pipeline;

namespace {

std::shared_ptr<Pipeline> loaded_pipeline(const std::optional<std::string>& file, std::vector<std::string> settings,
                                          const std::vector<std::string>& folders, bool with_executor) {
    return std::make_shared<Pipeline>(pipeline::load_pipeline({.file = file,
                                                               .overrides = std::move(settings),
                                                               .plugin_path = {folders.begin(), folders.end()},
                                                               .with_executor = with_executor}));
}

NamedAnswer planned(const World& scene, const std::shared_ptr<Pipeline>& pipeline, const py::list& stand_ins,
                    const SearchChanges& changes) {
    const PluginSet plugins(pipeline, stand_ins, scene);
    std::atomic<bool> stop = false;
    const auto solve = [&] {
        return pipeline::solve_scene(scene, plugins.team().roles(), with_changes(pipeline->search, changes),
                                     {python_log(), &stop});
    };
    return named_answer(scene, interruptibly(stop, solve), pipeline);
}

std::optional<std::string> fault_of(const World& scene, const std::shared_ptr<Pipeline>& pipeline,
                                    const py::list& stand_ins, const std::string& text) {
    const PluginSet plugins(pipeline, stand_ins, scene);
    const py::gil_scoped_release release;
    const World world = private_copy(scene);
    try {
        const auto fault =
            validation::check_plan(world, io::parse_plan(text, "the plan", world), plugins.team().bodies());
        return fault ? std::optional(fault->message) : std::nullopt;
    } catch (const io::PlanMismatch& mismatch) {
        return mismatch.what();
    }
}

} // namespace

NamedAnswer named_answer(const World& world, Plan answer, std::shared_ptr<const Pipeline> made_with) {
    return {world, std::move(answer), [world, made_with = std::move(made_with)] {
                return urdf_models::to_json(*made_with, world.scene(), python_log());
            }};
}

planner::SearchSettings with_changes(planner::SearchSettings search, const SearchChanges& changes) {
    search.seed = changes.first.value_or(search.seed);
    search.time_limit = changes.second.value_or(search.time_limit);
    return search;
}

void bind_planning(py::module_& module) {
    py::class_<Pipeline, std::shared_ptr<Pipeline>>(module, "Pipeline")
        .def(py::init(&loaded_pipeline))
        .def("changes_robot", [](const Pipeline& pipeline) { return !pipeline.robot.empty(); });

    using Self = const NamedAnswer&;
    py::class_<NamedAnswer>(module, "Answer")
        .def(py::init([](const World& world, const std::string& json, const std::string& urdf_models) {
            return NamedAnswer{world, io::parse_plan(json, "the pickled plan", world),
                               [urdf_models] { return urdf_models; }};
        }))
        .def("__reduce__",
             [](Self plan) {
                 return py::make_tuple(
                     py::type::of<NamedAnswer>(),
                     py::make_tuple(World(plan.world), io::plan_to_json(plan.world, plan.answer), plan.urdf_models()));
             })
        .def("status", [](Self plan) { return io::name_of(plan.answer.status); })
        .def("horizon", [](Self plan) { return plan.answer.horizon(); })
        .def("reason", [](Self plan) { return python_text(plan.answer.reason); })
        .def("seconds", [](Self plan) { return plan.answer.stats.seconds; })
        .def("json", [](Self plan) { return io::plan_to_json(plan.world, plan.answer); })
        .def("words", [](Self plan) { return validation::plan_lines(plan.world, plan.answer); })
        .def("page",
             [](Self plan, const std::string& fault) {
                 return views::replay_page(plan.world, plan.answer, fault, plan.urdf_models());
             })
        .def("storyboard",
             [](Self plan, const std::string& fault) { return views::storyboard(plan.world, plan.answer, fault); });

    module.def("plan", planned);
    module.def("validate", fault_of);
    module.def("read_plan", [](const World& world, const std::string& file, const std::shared_ptr<Pipeline>& pipeline) {
        return named_answer(world, io::read_plan(file, world), pipeline);
    });
}

} // namespace bridge3d::python
