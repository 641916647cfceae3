#include "execution/execute.hpp"
#include "execution/trace.hpp"
#include "fronts/python/planning.hpp"
#include "fronts/python/roles.hpp"
#include "fronts/python/worlds.hpp"
#include "reports/urdf_models/urdf_models.hpp"
#include "reports/views/views.hpp"

#include <bridge3d/driver_protocol.hpp>
#include <bridge3d/framework/errors.hpp>

namespace bridge3d::python {
namespace {

/// One run: driven by Python with `begin`, `ready` and `report`, or carried out by the pipeline's executor. Python
/// keeps to one call at a time, apart from `stop`.
class Session {
public:
    Session(const World& scene, const std::shared_ptr<pipeline::Pipeline>& pipeline, const py::list& stand_ins,
            const SearchChanges& changes)
        : world_(private_copy(scene)), plugins_(pipeline, stand_ins, world_),
          setup_(execution::run_setup(*plugins_.pipeline(), plugins_.team().roles())),
          start_(execution::start_of_run(world_, pipeline->execution)) {
        setup_.search = with_changes(setup_.search, changes);
        loop_.emplace(start_, setup_, observer());
    }

    /// False if there is no plan, and so no run.
    bool plan() {
        plan_ = interruptibly(
            stop_, [&] { return pipeline::solve_scene(start_, setup_.roles, setup_.search, {python_log(), &stop_}); });
        if (plan_->status != Status::solved) {
            ended_ = execution::run_without_plan(start_, *plan_);
        }
        return !ended_;
    }

    void execute() {
        const execution::Executors executors(*plugins_.pipeline(), world_.scene(), plugins_.team());
        ended_ = interruptibly(
            stop_, [&] { return execution::execute_plan(executors, start_, plan_.value(), setup_, observer()); });
    }

    [[nodiscard]] std::vector<std::string> robots() const {
        std::vector<std::string> names;
        std::ranges::transform(members_of(world_.scene()), std::back_inserter(names), &Member::name);
        return names;
    }

    [[nodiscard]] std::string start_request(std::size_t robot, bool describe) const {
        const Situation view = alone_view(start_, RobotId(robot));
        return protocol::start_request(view.world, view.robot, describe);
    }

    void begin(const std::vector<std::string>& replies) {
        std::vector<Report> first;
        std::ranges::transform(replies, std::back_inserter(first), parsed);
        interruptibly(stop_, [&] { plan_ ? loop_->begin(first, *plan_) : loop_->begin(first); });
    }

    /// Each new step's robot and request.
    std::vector<std::pair<std::size_t, std::string>> ready() {
        std::vector<std::pair<std::size_t, std::string>> requests;
        for (const execution::SentStep& sent : ended_ ? std::vector<execution::SentStep>() : loop_->ready()) {
            requests.emplace_back(sent.robot.index(), protocol::step_request(static_cast<std::int64_t>(sent.id),
                                                                             loop_->now().world, sent.step));
        }
        return requests;
    }

    void report(std::size_t robot, const std::string& reply) {
        const Report report = parsed(reply);
        interruptibly(stop_, [&] { loop_->report(RobotId(robot), report); });
    }

    void stop() { stop_ = true; }
    void give_up(const std::string& reason) {
        if (!over()) {
            loop_->give_up(reason);
        }
    }

    [[nodiscard]] bool over() const { return ended_ || loop_->over(); }
    [[nodiscard]] const execution::RunRecord& record() const { return ended_ ? *ended_ : loop_->record(); }

    [[nodiscard]] py::tuple belief(std::size_t robot) const {
        const std::vector<execution::RunEvent>& events = record().events;
        const auto last = std::find_if(events.rbegin(), events.rend(),
                                       [&](const execution::RunEvent& event) { return event.member.index() == robot; });
        const Stance stance = ended_ && last != events.rend() ? last->robot : loop_->now().members.at(robot).stance;
        World world = events.empty() ? start_.world : events.back().world;
        if (const auto held = world.held(); held && start_.members.size() > 1) {
            world = world.without(*held);
        }
        // Python may look at it while the run goes on in another thread.
        return py::make_tuple(private_copy(world), tuple_of(stance.at), world.name(stance.on), stance.yaw);
    }

    [[nodiscard]] std::vector<std::string> events() const {
        std::vector<std::string> lines;
        std::ranges::transform(record().events, std::back_inserter(lines), execution::event_line);
        return lines;
    }

    [[nodiscard]] NamedAnswer first_plan() const {
        const World& world = ended_ ? start_.world : loop_->first_world();
        return named_answer(world.revised([](Scene&) {}), record().plan, plugins_.pipeline());
    }
    [[nodiscard]] std::string page() const {
        return views::run_page(world_, record(),
                               urdf_models::to_json(*plugins_.pipeline(), world_.scene(), python_log()));
    }

private:
    [[nodiscard]] execution::RunObserver observer() const { return {python_log(), &stop_}; }

    /// A reply of the wrong form is the caller's mistake, and not the robot's: the step is still under way.
    static Report parsed(const std::string& reply) {
        try {
            return protocol::parse_reply(reply, std::nullopt);
        } catch (const ExecutionError& error) {
            throw InputError(std::string("the caller ") + error.what());
        }
    }

    World world_;
    PluginSet plugins_;
    execution::RunSetup setup_;
    TeamState start_;
    std::atomic<bool> stop_ = false;
    std::optional<Plan> plan_;
    std::optional<execution::Loop> loop_;
    std::optional<execution::RunRecord> ended_; ///< Of a run that `loop_` had no part in.
};

} // namespace

void bind_runs(py::module_& module) {
    py::class_<Session>(module, "Session")
        .def(
            py::init<const World&, const std::shared_ptr<pipeline::Pipeline>&, const py::list&, const SearchChanges&>())
        .def("plan", &Session::plan)
        .def("execute", &Session::execute)
        .def("start_request", &Session::start_request)
        .def("begin", &Session::begin)
        .def("robots", &Session::robots)
        .def("ready", &Session::ready)
        .def("report", &Session::report)
        .def("stop", &Session::stop)
        .def("give_up", &Session::give_up)
        .def("over", &Session::over)
        .def("outcome", [](const Session& run) { return execution::outcome_name(run.record().outcome); })
        .def("reason", [](const Session& run) { return python_text(run.record().reason); })
        .def("goal_distance", [](const Session& run) { return run.record().goal_distance; })
        .def("failed_steps", [](const Session& run) { return run.record().failed_steps(); })
        .def("belief", &Session::belief)
        .def("events", &Session::events)
        .def("first_plan", &Session::first_plan)
        .def("page", &Session::page);
}

} // namespace bridge3d::python
