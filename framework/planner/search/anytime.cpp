#include "planner/search/anytime.hpp"

#include "planner/validation/schedule.hpp"

namespace bridge3d::planner {
namespace {

// The budgets of one search towards a better plan, in states.
constexpr double most_effort = 2000;
constexpr std::size_t most_trip_effort = 40;
constexpr std::size_t most_moves_to_vary = 20;
constexpr double effort_for_each_spent = 1.5;
constexpr double effort_an_advised_move = 6;
constexpr double effort_a_move_squared = 90;
constexpr double most_usual_effort = 810;
constexpr double effort_a_move_for_other_moves = 20;

/// A state takes longer in a larger scene, so fewer are tried there.
std::size_t scaled_effort(double effort, const Task& task) {
    return static_cast<std::size_t>(effort / std::pow(std::max(1.0, static_cast<double>(task.blocks.size()) / 5), 2));
}

/// The longest trip from the start to the goal by way of one point of the plan, as the crow flies.
double furthest_detour(const std::vector<Action>& steps, const Vec2& start, const Vec2& goal) {
    double furthest = 0;
    for (const Action& step : steps) {
        for (const Waypoint& point : step.go() != nullptr ? std::span(step.go()->path) : std::span<const Waypoint>()) {
            furthest = std::max(furthest, (xy(point.stance.at) - start).norm() + (xy(point.stance.at) - goal).norm());
        }
    }
    return furthest;
}

/// The world with a wall round the points whose distances to the start and to the goal add up to `major_axis` or less.
World walled_in(const Situation& start, double major_axis) {
    constexpr int corners = 24;
    const Robot& robot = start.world.robot();
    const Vec2 goal = xy(start.world.scene().goal.at);
    const Vec2 along = goal - xy(start.robot.at);
    const double minor_axis = std::sqrt((major_axis * major_axis) - along.squaredNorm());
    Ring ellipse;
    for (int corner = 0; corner < corners; ++corner) {
        const double angle = 2 * std::numbers::pi * corner / corners;
        ellipse.emplace_back(major_axis / 2 * std::cos(angle), minor_axis / 2 * std::sin(angle));
    }
    ellipse = transformed(ellipse, goal - (along / 2), std::atan2(along.y(), along.x()));
    World world = start.world.revised([&](Scene& scene) {
        scene.obstacles.push_back(
            {.footprint = {rectangle(bounds(ellipse).grown(robot.max_gap + robot.height)), {ellipse}},
             .top = start.robot.at.z() + (1000 * robot.height)});
    });
    for (const SolidId id : start.world.solids()) {
        if (const auto block = world.block_of(id);
            block && distance(Polygon{ellipse}, world.solid(id).footprint) > major_axis / 100 + typical_reach(robot)) {
            world = world.without(*block);
        }
    }
    return world;
}

} // namespace

bool minimises_time(const SearchSettings& settings, const Robot& robot) {
    return settings.objective == Objective::time || (!settings.objective && robot.handling_time > 0);
}

Incumbent incumbent_of(std::vector<Action> steps, const World& world, const SearchSettings& settings) {
    const auto moves = std::ranges::count_if(steps, &Action::is_move);
    const std::pair cost = minimises_time(settings, world.robot())
                               ? std::pair(validation::makespan_of(world, steps), static_cast<double>(moves))
                               : std::pair(static_cast<double>(moves), validation::travel_length(steps));
    return {std::move(steps), static_cast<std::size_t>(moves), cost};
}

bool Anytime::improves(BestFirst& search, std::size_t effort) const {
    for (const std::size_t until = search.effort() + effort; !search.is_exhausted() && search.effort() < until;) {
        if (step(search)) {
            return true;
        }
    }
    return false;
}

void Anytime::seek_fewer_moves(BestFirst& first, std::size_t lower_bound) const {
    const Task& task = *first.mission().agents.front().task;
    // A plan that was hard to find is often long, and a shorter one is hard to find too.
    const bool was_advised = first.is_on_skeleton();
    const double extra = effort_for_each_spent * static_cast<double>(first.effort());
    while (best.moves > std::max<std::size_t>(lower_bound, 1)) {
        const auto moves = static_cast<double>(best.moves - 1);
        const double usual = was_advised ? effort_an_advised_move * moves
                                         : std::min(most_usual_effort, effort_a_move_squared * moves * moves);
        first.limit_to(best.moves - 1, best.moves > 3 ? 2 : 0);
        if (!improves(first, (2 * std::min<std::size_t>(best.moves, 4)) +
                                 scaled_effort(std::min(usual + extra, most_effort), task))) {
            return;
        }
    }
}

void Anytime::seek_other_moves(const Mission& mission) const {
    const std::size_t effort =
        scaled_effort(effort_a_move_for_other_moves * static_cast<double>(best.moves), *mission.agents.front().task);
    BestFirst search(mission, inputs.context.random, inputs.settings.orderings);
    search.limit_to(best.moves);
    while (best.moves > 0 && best.moves <= most_moves_to_vary && search.effort() < effort && !search.is_exhausted()) {
        step(search);
    }
}

void Anytime::restart_until(const Deadline& until, const Mission& mission, std::size_t lower_bound) const {
    for (int round = 0; best.moves > 0 && !until.expired(); ++round) {
        const bool for_fewer = round % 2 == 0 && best.moves > std::max<std::size_t>(lower_bound, 1);
        BestFirst search(mission, inputs.context.random, inputs.settings.orderings);
        while (!search.is_exhausted() && !until.expired() &&
               search.effort() < std::size_t{256} << std::min(round / 2, 6)) {
            search.limit_to(best.moves - (for_fewer ? 1 : 0), (round + 1) / 2);
            step(search);
        }
    }
}

void Anytime::seek_shorter_trips(const Situation& start) const {
    const Robot& robot = start.world.robot();
    const Vec2 from = xy(start.robot.at);
    const Vec2 goal = xy(start.world.scene().goal.at);
    const double direct = (goal - from).norm();
    const auto improves_within = [&](double share) {
        const double detour = furthest_detour(best.steps, from, goal) - direct;
        std::size_t most_moves = best.moves;
        if (minimises_time(inputs.settings, robot)) {
            const double spare = best.cost.first - (direct / robot.speed);
            most_moves = static_cast<std::size_t>(
                std::clamp(spare / std::max(robot.handling_time, tolerance), 0.0, static_cast<double>(best.moves + 3)));
        }
        // No detour of a few arm's lengths is worth a search.
        if (most_moves == 0 || best.moves > most_moves_to_vary || detour < 4 * (typical_reach(robot) + robot.max_gap)) {
            return false;
        }
        const Situation inside{walled_in(start, direct + (share * detour)), start.robot};
        Task task(inside, inputs.roles.manipulation, {inputs.caps.solids.most, true}, inputs.caps);
        BestFirst search(task, inside, inputs.margin, inputs.context.random, inputs.settings.orderings);
        search.limit_to(most_moves);
        return search.first_evaluation().moves.value_or(0) > 0 &&
               improves(search,
                        std::min(most_trip_effort,
                                 (4 * most_moves) + scaled_effort(16.0 * static_cast<double>(most_moves), task)));
    };
    while (improves_within(0.5) || improves_within(0.8)) {
    }
}

} // namespace bridge3d::planner
