#include "kpiece.hpp"

#include <bridge3d/toolkit.hpp>

#include <ompl/base/Goal.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/control/PathControl.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <cmath>
#include <numbers>

// OMPL plans the shape of a manoeuvre: its state is (x, y, yaw), and a control is the `Move` of one time step. Any such
// shape can be driven slowly enough, so speeds are left to `timed_path`.
namespace bridge3d::kinodynamic {
namespace {

namespace ob = ompl::base;
namespace oc = ompl::control;

double* values_of(const ob::State* state) { return state->as<ob::RealVectorStateSpace::StateType>()->values; }
double* values_of(const oc::Control* control) { return control->as<oc::RealVectorControlSpace::ControlType>()->values; }
Move move_of(const oc::Control* control) { return {values_of(control)[0], values_of(control)[1]}; }

Stance stance_of(const ob::State* state, const Solid& surface) {
    const Vec2 at(values_of(state)[0], values_of(state)[1]);
    return {stance_at(surface, at).at, surface.id, values_of(state)[2]};
}

void store(const Stance& stance, ob::State* state) {
    values_of(state)[0] = stance.at.x();
    values_of(state)[1] = stance.at.y();
    values_of(state)[2] = *stance.yaw;
}

class MoveSampler final : public oc::ControlSampler {
public:
    MoveSampler(const oc::ControlSpace* space, const Vehicle& vehicle, std::uint64_t seed)
        : oc::ControlSampler(space), vehicle_(vehicle), random_(seed) {}

    void sample(oc::Control* control) override {
        const double direction = random_.chance(0.5) ? 1 : -1;
        const double turn = leg_turn * (static_cast<double>(random_.below(3)) - 1);
        const bool spins = !vehicle_.is_car && turn != 0;
        values_of(control)[0] = spins ? 0 : direction * leg_turn * vehicle_.turning_radius;
        values_of(control)[1] = turn;
    }

    unsigned sampleStepCount(unsigned least, unsigned most) override {
        return least + static_cast<unsigned>(random_.below(most - least + 1));
    }

private:
    Vehicle vehicle_;
    Random random_;
};

/// KPIECE spreads its tree over a grid of positions and headings.
class PlacementGrid final : public ob::ProjectionEvaluator {
public:
    PlacementGrid(const ob::StateSpacePtr& space, const Stance& origin, double cell)
        : ob::ProjectionEvaluator(space), origin_(xy(origin.at)) {
        ob::RealVectorBounds box(3);
        box.setLow(-1);
        box.setHigh(1);
        setBounds(box); // Never used, but OMPL would otherwise sample states to find some.
        setCellSizes({cell, cell, std::numbers::pi / 4});
    }

    [[nodiscard]] unsigned getDimension() const override { return 3; }

    void project(const ob::State* state, Eigen::Ref<Eigen::VectorXd> projection) const override {
        projection[0] = values_of(state)[0] - origin_.x();
        projection[1] = values_of(state)[1] - origin_.y();
        projection[2] = turn_between(0, values_of(state)[2]);
    }

private:
    Vec2 origin_;
};

class WayOut final : public ob::Goal {
public:
    using Test = std::function<bool(const ob::State*, double&)>;
    WayOut(const ob::SpaceInformationPtr& space, Test test) : ob::Goal(space), test_(std::move(test)) {}

    bool isSatisfied(const ob::State* state) const override { return isSatisfied(state, nullptr); }
    bool isSatisfied(const ob::State* state, double* away) const override {
        double ignored = 0;
        return test_(state, away != nullptr ? *away : ignored);
    }

private:
    Test test_;
};

/// OMPL's own seed is global, and can be set only once.
class SeededKpiece final : public oc::KPIECE1 {
public:
    SeededKpiece(const oc::SpaceInformationPtr& space, std::uint64_t seed) : oc::KPIECE1(space) {
        rng_.setLocalSeed(static_cast<std::uint32_t>(seed));
    }
};

oc::SpaceInformationPtr space_of_moves(const roadmap::MotionChecker& checker, const Solid& surface,
                                       const Vehicle& vehicle, std::uint64_t seed) {
    // The surface and the sampler keep the true bounds.
    constexpr double far = 1e15;
    const auto states = std::make_shared<ob::RealVectorStateSpace>(3);
    states->setBounds(-far, far);
    const auto controls = std::make_shared<oc::RealVectorControlSpace>(states, 2);
    ob::RealVectorBounds any(2);
    any.setLow(-far);
    any.setHigh(far);
    controls->setBounds(any);
    controls->setControlSamplerAllocator(
        [vehicle, seed](const oc::ControlSpace* space) { return std::make_shared<MoveSampler>(space, vehicle, seed); });

    auto space = std::make_shared<oc::SpaceInformation>(states, controls);
    // OMPL tests only states, so a move that is not clear all along is made to end nowhere.
    space->setStatePropagator([&](const ob::State* from, const oc::Control* control, double, ob::State* to) {
        Course step{stance_of(from, surface), {}};
        const bool clear = step.extend(checker, {move_of(control)});
        store(clear ? step.end() : Stance{Vec3::Constant(unlimited), surface.id, 0.0}, to);
    });
    space->setStateValidityChecker([](const ob::State* state) { return std::isfinite(values_of(state)[0]); });
    space->setPropagationStepSize(1);
    space->setMinMaxControlDuration(1, 16);
    return space;
}

} // namespace

std::optional<std::vector<Move>> explore(const Stance& start, const roadmap::MotionChecker& checker,
                                         const Vehicle& vehicle, const Vec2& lure,
                                         const std::function<bool(const Stance&)>& is_way_out, const Effort& effort) {
    ompl::msg::noOutputHandler(); // It writes to standard output otherwise.
    const Solid& surface = checker.world.solid(start.on);
    const oc::SpaceInformationPtr space = space_of_moves(checker, surface, vehicle, effort.seed);
    const auto grid = std::make_shared<PlacementGrid>(space->getStateSpace(), start, vehicle.turning_radius / 2);
    space->getStateSpace()->registerDefaultProjection(grid);
    space->setup();

    ob::ScopedState<> first(space);
    store(start, first.get());
    const auto problem = std::make_shared<ob::ProblemDefinition>(space);
    problem->addStartState(first);
    problem->setGoal(std::make_shared<WayOut>(space, [&](const ob::State* state, double& away) {
        const Stance stance = stance_of(state, surface);
        away = (xy(stance.at) - lure).norm() / vehicle.turning_radius;
        return is_way_out(stance);
    }));

    SeededKpiece planner(space, effort.seed);
    planner.setProblemDefinition(problem);
    planner.setup();
    std::size_t done = 0;
    const ob::PlannerTerminationCondition spent(
        [&] { return done++ >= effort.iterations || checker.deadline.expired(); });
    if (planner.solve(spent) != ob::PlannerStatus::EXACT_SOLUTION) {
        return std::nullopt;
    }
    const auto* path = problem->getSolutionPath()->as<oc::PathControl>();
    std::vector<Move> moves;
    for (unsigned i = 0; i < path->getControlCount(); ++i) {
        moves.insert(moves.end(), std::lround(path->getControlDuration(i)), move_of(path->getControl(i)));
    }
    return moves;
}

} // namespace bridge3d::kinodynamic
