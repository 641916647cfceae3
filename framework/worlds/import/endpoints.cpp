// Puts the start and the goal on surfaces, and chooses those that are not given.
#include "files/io/text.hpp"
#include "worlds/import/scene_builder.hpp"
#include "worlds/surfaces/regions.hpp"

#include <bridge3d/booleans.hpp>
#include <bridge3d/rules.hpp>
#include <bridge3d/toolkit.hpp>

#include <fmt/format.h>

namespace bridge3d::importers {
namespace {

/// The places over a point that are on a surface, the highest first.
std::vector<Stance> stances_over(const World& world, const Vec2& point) {
    std::vector<Stance> stances;
    for (const Solid* solid : world.near(bounds(point).grown(tolerance))) {
        if (solid->kind != SolidKind::obstacle && distance(solid->footprint, point) <= tolerance) {
            stances.push_back(stance_at(*solid, point));
        }
    }
    std::ranges::stable_sort(stances, [](const auto& a, const auto& b) { return a.at.z() > b.at.z(); });
    return stances;
}

/// Those at which the robot can stand.
std::vector<Stance> free_stances_over(const World& world, const Vec2& point) {
    std::vector<Stance> stances = stances_over(world, point);
    std::erase_if(stances, [&](const Stance& stance) { return check_stance(world, stance).has_value(); });
    return stances;
}

/// The highest place at which the robot can stand, under a point or not far over it.
std::optional<Stance> stance_under(const World& world, const std::optional<Vec3>& point) {
    for (const Stance& stance : point ? free_stances_over(world, xy(*point)) : std::vector<Stance>()) {
        if (stance.at.z() <= point->z() + std::min(world.robot().max_step, world.robot().height / 2) + tolerance) {
            return stance;
        }
    }
    return std::nullopt;
}

/// A place to stand on the plane: in its middle, or else at the nearest point of a grid. That is no finer than half
/// the robot's radius, since rubble has thousands of small planes.
std::optional<Stance> stance_on(const World& world, const Solid& plane, bool needs_foothold = true) {
    constexpr int half_grid = 12;
    const Vec2 middle = contains(plane.footprint, plane.centre) ? plane.centre : interior_point(plane.footprint);
    const Vec2 size(plane.bounds.max_x - plane.bounds.min_x, plane.bounds.max_y - plane.bounds.min_y);
    const Vec2 cell = (size / ((2 * half_grid) + 1)).cwiseMax(world.robot().radius / 2);
    for (int ring = 0; ring <= half_grid; ++ring) {
        for (int x = -ring; x <= ring; ++x) {
            for (int y = -ring; y <= ring; y += std::abs(x) == ring ? 1 : 2 * ring) {
                if (Stance stance = stance_at(plane, middle + Vec2(x * cell.x(), y * cell.y()));
                    contains(plane.footprint, xy(stance.at)) && !check_body(world, {stance, stance, Via::walk}) &&
                    !(needs_foothold && check_stance(world, stance))) {
                    return stance;
                }
            }
        }
    }
    return std::nullopt;
}

/// Whether there is a storey under it, from which no steps lead up to it.
bool is_roof(const World& world, const Stance& upper) {
    const std::vector<Stance> stances = stances_over(world, xy(upper.at));
    const auto lower = std::ranges::find_if(
        stances, [&](const Stance& stance) { return stance.at.z() < upper.at.z() - surfaces::storey; });
    // What is stacked up indoors does not lead through the roof, nor by way of the wall tops that it rests on. Only
    // the body is checked, since footholds in rubble are costly.
    const auto may_step = [&](const Solid& from, const Solid& to) {
        const bool is_lid = to.bottom >= from.top - tolerance && subtract(from.footprint, {to.footprint}).empty();
        return !is_lid && stance_on(world, to, false).has_value();
    };
    return lower != stances.end() && world.solid(upper.on).bottom > lower->at.z() + world.robot().height &&
           !reachable_solids(world, {lower->on}, world.robot().max_step, world.robot().max_gap,
                             may_step)[upper.on.index()];
}

/// The planes that the robot could stand on, in order of `rank`, the greatest first.
template <class Rank> std::vector<const Solid*> planes_by(const World& world, const Rank& rank) {
    std::vector<std::pair<double, const Solid*>> ranked;
    for (std::size_t id = 0; id < world.scene().planes.size(); ++id) {
        if (const Solid& plane = world.solid(SolidId(id)); is_walkable(world.robot(), plane)) {
            ranked.emplace_back(rank(plane), &plane);
        }
    }
    std::ranges::stable_sort(ranked, [](const auto& a, const auto& b) { return a.first > b.first; });
    std::vector<const Solid*> planes(ranked.size());
    std::ranges::transform(ranked, planes.begin(), [](const auto& entry) { return entry.second; });
    return planes;
}

/// Whether it is more than a step above the nearest ground that steps lead to from the main floor, the first plane.
bool is_off_the_floor(const World& world, const Stance& stance) {
    const Robot& robot = world.robot();
    if (stance.on.index() == 0) {
        return false;
    }
    const std::vector<bool> reached = reachable_solids(world, {SolidId(0)}, robot.max_step, robot.max_gap);
    const auto planes = planes_by(world, [&](const Solid& plane) {
        return reached[plane.id.index()] ? -distance(plane.footprint, xy(stance.at)) : -unlimited;
    });
    const Solid& nearest = *planes.front();
    return !reached[stance.on.index()] &&
           stance.at.z() > nearest.height_at(nearest_boundary_point(nearest.footprint, xy(stance.at))) + robot.max_step;
}

Vec3 default_start(const World& world, const ImportTask& task) {
    for (const auto& wish : {task.start_marker, task.robot_at, std::optional(Vec3(0, 0, 0))}) {
        if (const auto stance = stance_under(world, wish);
            stance && !(task.is_in_cloud && is_off_the_floor(world, *stance))) {
            return stance->at;
        }
    }
    for (const Solid* plane : planes_by(
             world, [](const Solid& solid) { return area(solid.footprint) * surfaces::mean_width(solid.footprint); })) {
        if (const auto stance = stance_on(world, *plane);
            stance && !(task.is_in_cloud ? is_off_the_floor : is_roof)(world, *stance)) {
            return stance->at;
        }
    }
    throw InputError(
        "found no plane that is gentle enough for the robot, and has room for it; give --start and --goal, or "
        "another --radius, --height or --max-slope-deg");
}

/// As far as the robot can walk in one straight line.
Vec3 across_the_floor(const World& world, const Stance& start) {
    constexpr int directions = 16;
    const Solid& floor = world.solid(start.on);
    double length = 0.4 * diameter(rectangle(floor.bounds)); // From the middle, that stops short of a corner.
    while (length > axis_radius) {
        for (int direction = 0; direction < directions; ++direction) {
            const Stance end =
                stance_at(floor, xy(start.at) + rotated({length, 0}, 2 * std::numbers::pi * direction / directions));
            if (!check_motion(world, {start, end, Via::walk})) {
                return end.at;
            }
        }
        length *= 0.7;
    }
    return start.at;
}

bool is_wall_top(const Solid& plane, double floor) {
    constexpr double smallest_platform = 0.5;
    const Polygon& footprint = plane.footprint;
    const bool is_block_shaped = least_width(footprint.outline) >= smallest_platform &&
                                 2 * area(footprint) > signed_area(convex_hull(footprint.outline));
    return surfaces::mean_width(footprint) < smallest_platform && !is_block_shaped &&
           plane.top - floor > surfaces::mean_width(footprint);
}

/// The highest top that is no wall's and no roof, and that the blocks might lead to.
Vec3 default_goal(const World& with_blocks, const Vec3& start) {
    const World world = with_blocks.bare();
    const Robot& robot = world.robot();
    double built = 0;
    for (const Block& block : world.scene().blocks) {
        built += block.height;
    }
    const std::vector<Stance> under = stances_over(world, xy(start));
    const auto from =
        std::ranges::find_if(under, [&](const Stance& stance) { return stance.at.z() <= start.z() + tolerance; });
    if (from == under.end()) {
        return start;
    }
    const std::vector<bool> reached =
        reachable_solids(world, {from->on}, robot.max_step + built, robot.max_gap + built);
    for (const Solid* plane : planes_by(world, [](const Solid& solid) { return solid.top; })) {
        if (reached[plane->id.index()] && plane->top > start.z() + tolerance && plane->id != from->on &&
            !is_wall_top(*plane, start.z())) {
            if (const auto stance = stance_on(world, *plane); stance && !is_roof(world, *stance)) {
                return stance->at;
            }
        }
    }
    return across_the_floor(world, *from);
}

/// The first stance that `find` gives on ever larger circles around a point.
template <class Find> std::optional<Stance> stance_around(const Vec2& middle, double reach, const Find& find) {
    constexpr int rings = 30;
    constexpr int directions = 16;
    for (int i = directions; i < (rings + 1) * directions; ++i) {
        const int ring = i / directions;
        const Vec2 at = middle + rotated({reach * ring / rings, 0}, 2 * std::numbers::pi * i / directions);
        if (const std::optional<Stance> stance = find(Vec2((at * 100).array().round() / 100))) {
            return stance;
        }
    }
    return std::nullopt;
}

std::string as_argument(const Vec3& at) {
    return fmt::format("\"{} {} {}\"", io::rounded(at.x()), io::rounded(at.y()), io::rounded(at.z()));
}

/// Why the robot cannot stand at an endpoint, and where it can.
std::string refusal(const Endpoint& endpoint, const World& world, bool is_in_cloud) {
    std::vector<std::string> causes;
    for (const Stance& stance : stances_over(world, endpoint.at)) {
        const Verdict violation = check_stance(world, stance);
        const char* const unmeant = endpoint.z ? "there is a surface, more than max-step away"
                                               : "there is a roof or a raised top, which takes a Z";
        causes.push_back(
            fmt::format("at z = {} {}", io::rounded(stance.at.z()), violation ? describe(world, *violation) : unmeant));
    }
    Box extent;
    for (const Plane& plane : world.scene().planes) {
        for_each_edge(plane.footprint.outline, [&](const Segment& edge) { extent.include(edge.a); });
    }
    if (causes.empty()) {
        causes.push_back(fmt::format("{}; the ground lies within x {} to {}, y {} to {}",
                                     is_in_cloud
                                         ? "no free floor was seen at that place, as in the blind spot under a lidar"
                                         : "there is no ground at that place",
                                     io::rounded(extent.min_x), io::rounded(extent.max_x), io::rounded(extent.min_y),
                                     io::rounded(extent.max_y)));
    }
    const std::optional<Stance> nearby = stance_around(endpoint.at, 3, [&](const Vec2& at) {
        const std::vector<Stance> stances = free_stances_over(world, at);
        return stances.empty() ? std::nullopt : std::optional(stances.back());
    });
    return "the robot cannot stand there: " + io::listed(causes, "and") +
           (nearby ? "; it can stand at " + as_argument(nearby->at) : "");
}

/// `is_unmeant` tells the surfaces that it is put on only if it has a height.
Vec3 position_of(const Endpoint& endpoint, const std::string& flag, const World& world, bool is_in_cloud,
                 bool (*is_unmeant)(const World&, const Stance&), ImportReport& report) {
    const Robot& robot = world.robot();
    const double step = std::max(robot.max_step, robot.height / 100) + tolerance;
    const auto meant_at = [&](const Vec2& at) -> std::optional<Stance> {
        std::vector<Stance> stances = free_stances_over(world, at);
        const auto off = [&](const Stance& stance) { return endpoint.z ? std::abs(stance.at.z() - *endpoint.z) : 0; };
        std::ranges::stable_sort(stances, {}, off);
        const auto meant = std::ranges::find_if(stances, [&](const Stance& stance) {
            return endpoint.z ? off(stance) <= step : !is_unmeant(world, stance);
        });
        return meant != stances.end() ? std::optional(*meant) : std::nullopt;
    };
    if (const std::optional<Stance> stance = meant_at(endpoint.at)) {
        return stance->at;
    }
    // Scanned ground has seams that the real floor has not, and a sole cannot stand on one. The shift is too short to
    // pass a wall or a trench.
    const std::vector<Stance> under = is_in_cloud ? stances_over(world, endpoint.at) : std::vector<Stance>();
    const auto beside_seam = [&](const Vec2& at) {
        const std::optional<Stance> stance = meant_at(at);
        const auto is_level = [&](const Stance& own) { return std::abs(own.at.z() - stance->at.z()) <= step; };
        return stance && std::ranges::any_of(under, is_level) ? stance : std::nullopt;
    };
    const double reach = std::min(robot.radius, robot.foot_radius + robot.max_gap);
    const std::optional<Stance> shifted = under.empty() ? std::nullopt : stance_around(endpoint.at, reach, beside_seam);
    if (!shifted) {
        throw InputError(endpoint.origin.says(refusal(endpoint, world, is_in_cloud)));
    }
    report.note(Treatment::chosen, "the nearest place with room to stand", flag + " " + as_argument(shifted->at));
    return shifted->at;
}

} // namespace

void set_task(Scene& scene, const ImportTask& task, ImportReport& report) {
    scene.start_yaw = task.start_yaw;
    scene.goal.radius = task.goal_radius;
    const World world(scene);
    scene.start = task.start ? position_of(*task.start, "--start", world, task.is_in_cloud,
                                           task.is_in_cloud ? is_off_the_floor : is_roof, report)
                             : default_start(world, task);
    if (!task.start) {
        report.note(Treatment::chosen, "a start, as none was given", "--start " + as_argument(scene.start));
    }
    if (task.goal) {
        scene.goal.at = position_of(*task.goal, "--goal", world.bare(), task.is_in_cloud, is_roof, report);
        return;
    }
    const std::optional<Stance> marked = stance_under(world.bare(), task.goal_marker);
    scene.goal.at = marked ? marked->at : default_goal(world, scene.start);
    report.note(Treatment::chosen, marked ? "a goal, at the marker of that name" : "a goal, as none was given",
                "--goal " + as_argument(scene.goal.at));
}

} // namespace bridge3d::importers
