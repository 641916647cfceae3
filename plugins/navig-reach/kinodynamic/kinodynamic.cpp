#include "trips.hpp"

#include "roadmap/layers.hpp"
#include "roadmap/stride.hpp"

#include <bridge3d/features.hpp>
#include <bridge3d/plugin.hpp>

namespace bridge3d::kinodynamic {
namespace {

class KinodynamicView final : public NavigView {
public:
    KinodynamicView(roadmap::Layers layers, const Vehicle& vehicle, std::size_t iterations)
        : layers_(std::move(layers)), vehicle_(vehicle), iterations_(iterations) {}

    [[nodiscard]] Route route(const Trip& trip, Context& context) const override {
        const std::optional<Course> found = course(trip, context.deadline);
        return found ? Route{Reach::reachable, timed_path(*found, vehicle_)} : Route{};
    }

    [[nodiscard]] Arrival reach(const Trip& trip, Context& context) const override {
        const std::optional<Course> found = course(trip, context.deadline);
        return found ? Arrival{Reach::reachable, found->end()} : Arrival{};
    }

    [[nodiscard]] std::shared_ptr<const NavigView> derive(const World& next, BlockId changed,
                                                          Context& /*context*/) const override {
        return std::make_shared<KinodynamicView>(roadmap::derived(layers_, next, changed), vehicle_, iterations_);
    }

private:
    [[nodiscard]] std::optional<Course> course(const Trip& trip, const Deadline& deadline) const {
        for (const auto& layer : layers_) {
            const roadmap::Sampling& sampling = layer->level().sampling;
            const Effort effort{iterations_ << sampling.level, sampling.seed + sampling.level};
            if (std::optional<Course> found = find_course(*layer, vehicle_, trip, effort, deadline)) {
                return found;
            }
        }
        return std::nullopt;
    }

    roadmap::Layers layers_;
    Vehicle vehicle_;
    std::size_t iterations_;
};

roadmap::RunUp run_up_of(const Vehicle& vehicle) {
    return [vehicle](const World& world, const Motion& step) {
        // A step is taken at a steady speed, so even one that needs no leap is not begun from rest.
        const double speed = std::max(vehicle.step_speed(world, step), vehicle.leap_speed / 5);
        return speed * speed / (2 * vehicle.max_acceleration);
    };
}

class Kinodynamic final : public NavigReach {
public:
    static constexpr Features known_features = features_of_1_1;

    static Declaration declare() {
        Declaration declaration = roadmap::declare_roadmap(
            "A unicycle or a car with bounded speed, acceleration and turning. Its paths are timed.");
        std::vector<Parameter> own = declare_vehicle();
        own.push_back({.name = "iterations",
                       .type = ParameterType::integer,
                       .default_value = "200",
                       .min = 0,
                       .max = 1e7,
                       .help = "Of KPIECE at first, for each manoeuvre that has no closed form."});
        declaration.parameters.insert(declaration.parameters.begin(), own.begin(), own.end());
        return declaration;
    }

    explicit Kinodynamic(const Settings& settings)
        : vehicle_(vehicle_from(settings)), iterations_(static_cast<std::size_t>(settings.integer("iterations"))),
          source_(settings, run_up_of(vehicle_)) {}

    [[nodiscard]] std::shared_ptr<const NavigView> view(const World& world, Context& context) override {
        return std::make_shared<KinodynamicView>(source_.layers(world, context.random), vehicle_, iterations_);
    }

    bool refine(Context& /*context*/) override { return source_.refine(); }

    [[nodiscard]] Verdict check(const World& world, const Waypoint& from, const Waypoint& to) const override {
        Verdict violation = roadmap::check_with(source_.collision(), world, {from.stance, to.stance, to.via});
        if (!violation && to.via == Via::step && !to.time) {
            violation = check_run_up(world, from.stance, to.stance);
        }
        return violation ? violation : check_dynamics(vehicle_, world, from, to);
    }

    [[nodiscard]] bool restricts_steps() const override { return false; }

    [[nodiscard]] bool keeps_scene_rules(const World& world) const override {
        return source_.collision().traits(world).keeps_scene_rules;
    }

private:
    /// Says why no timing would make a step possible.
    [[nodiscard]] Verdict check_run_up(const World& world, const Stance& from, const Stance& to) const {
        const roadmap::Stride stride =
            roadmap::stride_along(world, {from.on, to.on}, {xy(from.at), xy(to.at)}, run_up_of(vehicle_));
        if (roadmap::is_clear({world, source_.collision(), Deadline()}, stride)) {
            return std::nullopt;
        }
        return Violation{.note = "there is no room for the run-up that leap-speed asks, or to stop after the step"};
    }

    Vehicle vehicle_;
    std::size_t iterations_;
    roadmap::LayerSource source_;
};

} // namespace
} // namespace bridge3d::kinodynamic

BRIDGE3D_EXPORT_PLUGINS(bridge3d::plugin<bridge3d::kinodynamic::Kinodynamic>("kinodynamic"))
