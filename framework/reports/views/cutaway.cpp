#include "reports/views/cutaway.hpp"

#include <bridge3d/toolkit.hpp>

namespace bridge3d::views {
namespace {

/// Where the action is under a roof, makes a cutaway view: it hides what is overhead, and lowers the walls.
void cut_away_roofs(const World& world, ViewSettings& view) {
    view.visibility.assign(world.solid_count(), Visibility::whole);
    view.sections.assign(world.solid_count(), unlimited);
    const auto is_scenery = [&](const Solid& solid) {
        return solid.kind != SolidKind::block && !view.featured[solid.id.index()];
    };
    const double height = world.robot().height;
    double highest = -unlimited;
    for (const Vec3& point : view.key_points) {
        highest = std::max(highest, point.z());
    }
    double roof = unlimited;
    for (const Vec3& point : view.key_points) {
        for (const Solid* solid : world.near(bounds(xy(point)))) {
            if (is_scenery(*solid) && solid->bottom >= highest + height && contains(solid->footprint, xy(point))) {
                roof = std::min(roof, solid->bottom);
            }
        }
    }
    if (roof == unlimited) {
        return;
    }
    const double section = highest + (3 * height);
    // A scanned ceiling comes in pieces at slightly different heights.
    const double overhead = std::max(highest + height, roof - (height / 2));
    for (std::size_t i = 0; i < world.solid_count(); ++i) {
        const Solid& solid = world.solid(SolidId(i));
        if (!is_scenery(solid)) {
            continue;
        }
        if (solid.bottom >= section) {
            view.visibility[i] = Visibility::nothing;
        } else if (solid.bottom >= overhead) {
            view.visibility[i] = Visibility::outline;
        } else if (solid.lowest_top > section && world.mesh(solid.id) == nullptr) {
            view.sections[i] = section;
            view.visibility[i] = Visibility::cut_off;
            view.colours[i] = palette::obstacle;
        }
    }
}

/// Whether an import found its main floor on a grid, as for a scan or a map.
bool is_from_grid(const Scene& scene) {
    return std::ranges::any_of(scene.approximated, [&](const SourceRemark& remark) {
        return remark.edge_error > 0 && !scene.planes.empty() && remark.name == scene.planes.front().name;
    });
}

/// Some points of the floor that the robot can get to, as far as it is drawn.
std::vector<Vec3> floor_points(const Animation& animation, const ViewSettings& view) {
    const ReachableArea reachable = reachable_area(animation.start, animation.explanation);
    std::vector<SolidId> floors = reachable.surfaces;
    std::ranges::transform(reachable.patches, std::back_inserter(floors), &Patch::surface);
    std::vector<Vec3> points = view.key_points;
    for (const SolidId id : floors) {
        const Solid& floor = animation.start.world.solid(id);
        const Ring& outline = floor.footprint.outline;
        for (std::size_t i = 0; view.shows_whole(id) && i < outline.size(); i += 1 + (outline.size() / 16)) {
            points.push_back(stance_at(floor, outline[i]).at);
        }
    }
    return points;
}

/// Cuts a scan off at the robot's height over the nearest floor, and colours what is left by why it is no floor.
void show_floor(const Animation& animation, ViewSettings& view) {
    enum Kind : std::uint8_t { other_floor, rough, standing, hanging };
    view.key = {{0xc4d9f2, "Other floor"},
                {0xc9a27c, "Too rough or steep"},
                {palette::obstacle, "Stands in the way"},
                {0xf0b440, "Hangs in the way"},
                {palette::background, "Not seen"}};
    const World& world = animation.start.world;
    const Robot& robot = world.robot();
    const std::vector<Vec3> floor = floor_points(animation, view);
    for (std::size_t i = 0; i < world.solid_count(); ++i) {
        const Solid& solid = world.solid(SolidId(i));
        if (solid.kind == SolidKind::block || world.mesh(solid.id) != nullptr) {
            continue;
        }
        const double level =
            std::ranges::min(floor, {}, [&](const Vec3& at) {
                return (at - with_z(solid.centre, std::clamp(at.z(), solid.bottom, solid.top))).squaredNorm();
            }).z();
        const double section = level + robot.height;
        const bool is_floor =
            solid.kind != SolidKind::obstacle && is_walkable(robot, solid) &&
            (view.featured[i] || (view.shows_whole(solid.id) && solid.lowest_top < level + (3 * robot.height)));
        Kind kind = solid.lowest_top <= level + robot.max_step ? rough : standing;
        kind = solid.bottom > level + (robot.height / 2) ? hanging : kind;
        view.colours[i] = view.key[is_floor ? other_floor : kind].first;
        if (!is_floor && (solid.bottom >= section || !view.is_opaque(solid.id))) {
            view.visibility[i] = Visibility::nothing;
        } else if (!is_floor && solid.lowest_top > section) {
            view.visibility[i] = Visibility::cut_off;
            view.sections[i] = section;
        }
    }
}

} // namespace

void cut_away(const Animation& animation, ViewSettings& view) {
    cut_away_roofs(animation.start.world, view);
    if (is_from_grid(animation.start.world.scene())) {
        show_floor(animation, view);
    }
}

} // namespace bridge3d::views
