#include "planner/team/traffic.hpp"

#include "planner/moves/stances.hpp"
#include "planner/validation/schedule.hpp"

namespace bridge3d::planner {
namespace {

using validation::Volumes;

/// How many robots may be making way for one another at once.
constexpr int most_depth = 4;
/// Of places to step aside to, for one trip.
constexpr int most_trials = 60;
constexpr std::size_t places_compared = 6;
/// In its own radii: a robot goes so much further rather than have another step aside.
constexpr double longest_detour = 8;
/// Of the usual gap, where there is no more room.
constexpr double least_gap = 0.01;

Volumes joined(Volumes one, const Volumes& other) {
    one.insert(one.end(), other.begin(), other.end());
    return one;
}

double length_of(const Action& step) { return validation::travel_length({&step, 1}); }

World with_obstacles(const World& world, const Volumes& volumes, double gap, double floor) {
    return world.revised([&](Scene& scene) {
        for (validation::Volume volume : volumes) {
            volume.radius += gap;
            volume.top = std::min(volume.top, floor + (1000 * scene.robot.height)); // An obstacle's top is finite.
            scene.obstacles.push_back(validation::obstacle_round(volume, "another robot"));
        }
    });
}

/// The parts of straight sweeps whose tracks are further than `range` from a point, with their own radius.
Volumes away_from(const Volumes& legs, const Vec2& point, double range) {
    Volumes parts;
    for (const validation::Volume& leg : legs) {
        const Vec2& from = leg.outline.front();
        const double length = (leg.outline.back() - from).norm();
        const Vec2 along = (leg.outline.back() - from).normalized();
        const double abreast = along.dot(point - from);
        const double half =
            std::sqrt(std::max(0.0, std::pow(range + leg.radius, 2) - std::pow(cross(along, point - from), 2)));
        for (const auto& [first, last] :
             {std::pair(0.0, std::min(length, abreast - half)), {std::max(0.0, abreast + half), length}}) {
            if (first < last) {
                parts.push_back({{from + first * along, from + last * along}, leg.radius, leg.bottom, leg.top});
            }
        }
    }
    return parts;
}

} // namespace

Traffic::Traffic(Team team, const TeamState& start) : team_(team), state_(start) {
    for (const Teammate& mate : team) {
        robots_.push_back({{mate.start.world}});
    }
}

const Stage& Traffic::stage(RobotId robot) {
    Stage& stage = robots_[robot.index()].stage;
    if (!stage.view) {
        const SearchInputs& inputs = team_[robot.index()].inputs;
        stage.view = inputs.roles.navigation.view(stage.world, inputs.context);
    }
    return stage;
}

World Traffic::crowded(RobotId robot, const Volumes& more, double gap) const {
    Volumes volumes = more;
    for (const RobotId other : robot_ids(team_.size())) {
        volumes = other == robot ? volumes : joined(std::move(volumes), validation::body_of(state_, other));
    }
    return with_obstacles(robots_[robot.index()].stage.world, volumes, gap, stance(robot).at.z());
}

Volumes Traffic::way_to(RobotId robot, const Stance& to) {
    const std::optional<Action> go = route(robot, *stage(robot).view, {stance(robot), to});
    return go ? validation::sweep_of(state_, robot, *go) : Volumes();
}

Volumes Traffic::body_at(RobotId robot, const Vec3& at) const {
    TeamState there = state_;
    there.members[robot.index()].stance.at = at;
    return validation::body_of(there, robot);
}

Plan Traffic::plan() const {
    Plan plan{.status = Status::solved};
    for (const ListedStep* it = last_.get(); it != nullptr; it = it->before.get()) {
        plan.steps.push_back(it->step);
        plan.assignments.push_back({it->robot});
    }
    std::ranges::reverse(plan.steps);
    std::ranges::reverse(plan.assignments);
    plan.assignments.resize(team_.size() > 1 ? plan.steps.size() : 0);
    return plan;
}

void Traffic::take(RobotId robot, const Action& step) {
    if (const std::optional<BlockId> block = step.block()) {
        const SearchInputs& inputs = team_[robot.index()].inputs;
        const World after = world_after(robots_[robot.index()].stage.world, step);
        for (RobotState& other : robots_) {
            const World& old = other.stage.world;
            other.stage = &other == &robots_[robot.index()]
                              ? next_stage(stage(robot), after, *block, inputs.roles.navigation, inputs.context)
                              : Stage{step.is_move() ? old.placed(*block, after.pose(*block)) : old.without(*block)};
        }
    }
    double& clock = robots_[robot.index()].clock;
    clock = std::max(clock, step.is_move() ? last_move_ : 0) +
            validation::duration_of(team_[robot.index()].member.robot, step);
    last_move_ = step.is_move() ? clock : last_move_;
    last_ = std::make_shared<const ListedStep>(ListedStep{
        robot, step, last_, step.go() != nullptr ? validation::sweep_of(state_, robot, step) : Volumes(), clock});
    state_ = after_step(state_, robot, step);
}

bool Traffic::make_room(Reservation room) {
    reservation_ = std::move(room);
    return std::ranges::all_of(robot_ids(team_.size()), [&](RobotId robot) {
        *trials_left_ = most_trials;
        const bool has_checkpoint = reservation_.move && reservation_.checkpoints[robot.index()];
        return robot == reservation_.actor ||
               (!validation::meet(validation::body_of(state_, robot), reservation_.space, gap_for(robot) / 2) &&
                (!has_checkpoint || keeps_its_way(robot, stance(robot)))) ||
               step_aside(robot, {}, 1);
    });
}

bool Traffic::go(RobotId robot, const Stance& to, const std::vector<double>& headings) {
    *trials_left_ = most_trials;
    return walk(robot, {.to = {to.at, to.on}, .headings = headings}, {}, 0);
}

double Traffic::gap_for(RobotId robot) const {
    return std::max(2 * spacing_of(team_), body_radius(team_[robot.index()].member.robot) / 3);
}

std::optional<Action> Traffic::route(RobotId robot, const NavigView& view, const Trip& trip) const {
    Route found = view.route(trip, team_[robot.index()].inputs.context);
    return found.outcome == Reach::reachable && !found.path.empty()
               ? std::optional<Action>(GoStep{std::move(found.path)})
               : std::nullopt;
}

/// `reserved` is the way of those for whom this robot makes way.
bool Traffic::walk(RobotId robot, Trip trip, const Volumes& reserved, int depth) {
    const SearchInputs& inputs = team_[robot.index()].inputs;
    const double radius = body_radius(team_[robot.index()].member.robot);
    trip.margin = team_[robot.index()].trip_margin;
    for (std::size_t round = 0; round <= team_.size() + 1; ++round) {
        Cutoff::check();
        trip.from = stance(robot);
        if (trip.from.at == trip.to.at && trip.from.on == trip.to.on) {
            return true;
        }
        const std::optional<Action> direct = route(robot, *stage(robot).view, trip);
        if (!direct) {
            return false;
        }
        const Volumes way = validation::sweep_of(state_, robot, *direct);
        std::vector<RobotId> blockers = robot_ids(team_.size());
        std::erase_if(blockers, [&](RobotId other) {
            return other == robot || !validation::meet(way, validation::body_of(state_, other), gap_for(other) / 2);
        });
        const std::optional<Action> around =
            blockers.empty() ? direct
                             : route(robot, *inputs.roles.navigation.view(crowded(robot), inputs.context), trip);
        if (!around || length_of(*around) > length_of(*direct) + (longest_detour * radius)) {
            Traffic trial = *this;
            if (depth < most_depth &&
                trial.step_aside(blockers.front(), {way, reserved, body_at(robot, trip.to.at)}, depth + 1)) {
                *this = std::move(trial);
                continue;
            }
        }
        if (around) {
            take(robot, depth == 0 ? clear_of_oncoming(robot, trip, *around) : *around);
        }
        return around.has_value();
    }
    return false;
}

/// Keeps to one side of the robots that come the other way meanwhile, if that is quicker than to wait for them.
Action Traffic::clear_of_oncoming(RobotId robot, const Trip& trip, Action go) const {
    const Teammate& mate = team_[robot.index()];
    const Volumes way = validation::sweep_of(state_, robot, go);
    Volumes oncoming;
    double wait = 0;
    const ListedStep* other = last_.get();
    for (std::size_t back = 0; other != nullptr && back < 4 * team_.size(); ++back, other = other->before.get()) {
        for (const validation::Volume& leg : other->sweep) {
            if (other->end > clock(robot) &&
                (leg.outline.back() - leg.outline.front()).dot(xy(trip.to.at - trip.from.at)) < 0) {
                oncoming.push_back(leg);
                wait = validation::meet({leg}, way) ? std::max(wait, other->end - clock(robot)) : wait;
            }
        }
    }
    const double gap = gap_for(robot) / 2;
    const double radius = body_radius(mate.member.robot);
    if (std::min(wait * mate.member.robot.speed, length_of(go)) < longest_detour * radius) {
        return go;
    }
    for (const Stance& end : {trip.from, trip.to}) {
        oncoming = away_from(oncoming, xy(end.at), 2 * (radius + gap));
    }
    const World busy = with_obstacles(crowded(robot), oncoming, gap, trip.from.at.z());
    const std::optional<Action> clear =
        route(robot, *mate.inputs.roles.navigation.view(busy, mate.inputs.context), trip);
    return clear && length_of(*clear) < length_of(go) + (wait * mate.member.robot.speed / 4) ? *clear : go;
}

bool Traffic::step_aside(RobotId robot, const Request& request, int depth) {
    const auto& [needed, reserved, parked] = request;
    const Volumes least = robot == reservation_.actor ? needed : joined(needed, reservation_.space);
    const Volumes most = joined(least, reserved);
    for (const auto& [space, gap] : {std::pair(&most, gap_for(robot)), {&least, least_gap * gap_for(robot)}}) {
        for (const Stance& there : places_aside(robot, *space, gap, parked)) {
            if (--*trials_left_ < 0) {
                return false;
            }
            if (Traffic trial = *this; trial.walk(robot, {.to = there}, joined(needed, reserved), depth)) {
                *this = std::move(trial);
                return true;
            }
        }
    }
    return false;
}

/// Whether a robot that waits there can still do its part.
bool Traffic::keeps_its_way(RobotId robot, const Stance& there) const {
    const World& world = robots_[robot.index()].stage.world;
    const bool has_checkpoint =
        reservation_.move && robot != reservation_.actor && reservation_.checkpoints[robot.index()];
    const Terrain terrain(has_checkpoint ? world_after(world, *reservation_.move) : world);
    return terrain.world().contains(there.on) &&
           leads_to(terrain, there, has_checkpoint ? *reservation_.checkpoints[robot.index()] : stance(robot));
}

/// The best few: not shut in behind the `parked` robot, on fixed ground, which no later move needs, and on its way.
std::vector<Stance> Traffic::places_aside(RobotId robot, const Volumes& space, double gap, const Volumes& parked) {
    const Stance here = stance(robot);
    const Vec3 next = robots_[robot.index()].next.value_or(here.at);
    const Terrain alone(stage(robot).world);
    const Terrain free(crowded(robot, space, gap));
    std::set<SolidId> surfaces;
    for (const RegionId region : regions_reached(alone, here)) {
        surfaces.insert(region.surface);
    }
    std::vector<Stance> places;
    for (const SolidId surface : surfaces) {
        for (RegionId region{surface}; region.part < free.regions(surface).size(); ++region.part) {
            for (const Vec3& near : {here.at, next}) {
                const Stance there = stance_near(free, region, {xy(near), gap / 2});
                if ((places.empty() || places.back().at != there.at) && leads_to(alone, here, there) &&
                    keeps_its_way(robot, there)) {
                    places.push_back(there);
                }
            }
        }
    }
    const Terrain later(parked.empty() ? alone.world() : with_obstacles(alone.world(), parked, 0, here.at.z()));
    const auto is_shut_in = [&](const Stance& there) {
        return std::ranges::none_of(later.world().surfaces_under(next),
                                    [&](SolidId surface) { return leads_to(later, there, {next, surface}); });
    };
    const auto cost = [&](const Stance& there, double walk) {
        return std::tuple(is_shut_in(there), alone.world().block_of(there.on).has_value(),
                          walk + (robots_[robot.index()].next ? 0.9 * (next - there.at).norm() : 0));
    };
    sort_by(places, [&](const Stance& there) { return cost(there, (there.at - here.at).norm()); });
    places.resize(std::min(places.size(), places_compared));
    sort_by(places, [&](const Stance& there) {
        const std::optional<Action> trip = route(robot, *stage(robot).view, {here, there});
        return cost(there, trip ? length_of(*trip) : unlimited);
    });
    return places;
}

} // namespace bridge3d::planner
