#include "worlds/import/task.hpp"

#include "files/io/limits.hpp"
#include "files/io/robot_fields.hpp"
#include "files/io/text.hpp"
#include "files/io/xml_fields.hpp"

#include <bridge3d/rules.hpp>

#include <fmt/format.h>

namespace bridge3d::importers {
namespace {

std::optional<Endpoint> endpoint_of(const XmlAttribute& value, Faults& faults) {
    const auto numbers = foreign_numbers(value, 2, 3, faults);
    if (!numbers) {
        return std::nullopt;
    }
    return Endpoint{Vec2(numbers->data()), numbers->size() == 3 ? std::optional(numbers->back()) : std::nullopt,
                    value.origin};
}

/// The highest place over `point`, up to `ceiling`, at which the robot can stand.
std::optional<Vec3> highest_stance(const World& world, const Vec2& point, double ceiling) {
    std::optional<Vec3> highest;
    for (const Solid* solid : world.near(bounds(point).grown(tolerance))) {
        const Vec3 at = with_z(point, solid->height_at(point));
        if (at.z() <= ceiling && (!highest || at.z() > highest->z()) &&
            !check_stance(world, {.at = at, .on = solid->id})) {
            highest = at;
        }
    }
    return highest;
}

/// A place to stand on the plane: in its middle, or else at the nearest point of a grid.
std::optional<Vec3> stance_on(const World& world, const Solid& plane) {
    constexpr int half_grid = 8;
    const Vec2 middle = contains(plane.footprint, plane.centre) ? plane.centre : interior_point(plane.footprint);
    const Vec2 cell =
        Vec2(plane.bounds.max_x - plane.bounds.min_x, plane.bounds.max_y - plane.bounds.min_y) / ((2 * half_grid) + 1);
    for (int ring = 0; ring <= half_grid; ++ring) {
        for (int x = -ring; x <= ring; ++x) {
            for (int y = -ring; y <= ring; y += std::abs(x) == ring ? 1 : 2 * ring) {
                Vec3 at = with_z(middle + Vec2(x * cell.x(), y * cell.y()), plane.top);
                if (!check_stance(world, {.at = at, .on = plane.id})) {
                    return at;
                }
            }
        }
    }
    return std::nullopt;
}

/// On the highest plane that has room, or the lowest.
Vec3 stance_on_extreme_plane(const World& world, bool highest) {
    std::vector<const Solid*> planes;
    planes.reserve(world.scene().planes.size());
    for (std::size_t id = 0; id < world.scene().planes.size(); ++id) {
        planes.push_back(&world.solid(SolidId(id)));
    }
    std::stable_sort(planes.begin(), planes.end(),
                     [&](const Solid* a, const Solid* b) { return highest ? a->top > b->top : a->top < b->top; });
    for (const Solid* plane : planes) {
        if (const auto at = stance_on(world, *plane)) {
            return *at;
        }
    }
    throw InputError("found no plane with room for the robot; give --start and --goal, or a smaller robot");
}

Vec3 default_start(const World& world, std::vector<Vec3> wishes) {
    wishes.emplace_back(0, 0, 0);
    for (const Vec3& wish : wishes) {
        if (const auto at = highest_stance(world, xy(wish), wish.z() + world.robot().ground_clearance + tolerance)) {
            return *at;
        }
    }
    return stance_on_extreme_plane(world, false);
}

Vec3 position_of(const Endpoint& endpoint, const World& world) {
    const auto at = endpoint.z ? with_z(endpoint.at, *endpoint.z) : highest_stance(world, endpoint.at, unlimited);
    if (!at) {
        throw InputError(endpoint.origin.says("the robot cannot stand on any surface there"));
    }
    return *at;
}

std::string as_flag(std::string_view flag, const Vec3& at) {
    return fmt::format("--{} \"{} {} {}\"", flag, rounded(at.x()), rounded(at.y()), rounded(at.z()));
}

} // namespace

ImportTask read_task(const std::vector<XmlAttribute>& values, Faults& faults) {
    ImportTask task;
    std::vector<XmlAttribute> robot_limits;
    for (const XmlAttribute& value : values) {
        if (value.name == "start" || value.name == "goal") {
            (value.name == "start" ? task.start : task.goal) = endpoint_of(value, faults);
        } else if (value.name == "start-yaw-deg") {
            task.start_yaw = number_in(value, faults).value_or(0) * radians_per_degree;
        } else if (value.name == "goal-radius") {
            task.goal_radius = number_in(value, faults, {0, limits::length}).value_or(0);
        } else {
            robot_limits.push_back(value);
        }
    }
    set_limits(task.robot, task.robot_extras, robot_limits, faults);
    return task;
}

void set_task(Scene& scene, const ImportTask& task, const std::vector<Vec3>& robots, ImportReport& report) {
    scene.robot = task.robot;
    scene.start_yaw = task.start_yaw;
    scene.goal.radius = task.goal_radius;
    const World world(scene);
    scene.start = task.start ? position_of(*task.start, world) : default_start(world, robots);
    scene.goal.at = task.goal ? position_of(*task.goal, world.bare()) : stance_on_extreme_plane(world.bare(), true);
    if (!task.start) {
        report.note(Treatment::chosen, "a start, as none was given", as_flag("start", scene.start));
    }
    if (!task.goal) {
        report.note(Treatment::chosen, "a goal on the highest plane, as none was given",
                    as_flag("goal", scene.goal.at));
    }
}

} // namespace bridge3d::importers
