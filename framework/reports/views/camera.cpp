#include "reports/views/camera.hpp"

#include <bridge3d/toolkit.hpp>

#include <cmath>
#include <numbers>

namespace bridge3d::views {
namespace {

Box bounds_of(const std::vector<Vec3>& points) {
    Box box;
    for (const Vec3& point : points) {
        box.include(xy(point));
    }
    return box;
}

double diagonal(const Box& box) { return std::hypot(box.max_x - box.min_x, box.max_y - box.min_y); }

bool is_hidden(const World& world, const ViewSettings& view, const Vec3& point, const Vec3& eye, double sight) {
    const Vec2 run = xy(eye) / eye.z();
    const auto hides = [&](const Solid* solid) {
        const double low = std::max(solid->bottom - point.z(), 0.0);
        const double high = std::min(solid->lowest_top, view.sections[solid->id.index()]) - point.z();
        return solid->kind != SolidKind::block && view.is_opaque(solid->id) && high > low &&
               enters(solid->footprint, {xy(point) + (low * run), xy(point) + (high * run)}, tolerance);
    };
    const auto near = world.near(bounds(Segment{xy(point), xy(point) + (sight * run)}));
    return std::ranges::any_of(near, hides);
}

/// The direction of the longest edge of the surface that the robot starts on: the way in which the scene is turned.
double main_direction(const Situation& start) {
    Vec2 longest = Vec2::Zero();
    for_each_edge(start.world.solid(start.robot.on).footprint.outline, [&](const Segment& edge) {
        if ((edge.b - edge.a).norm() > longest.norm() + tolerance) {
            longest = edge.b - edge.a;
        }
    });
    return std::atan2(longest.y(), longest.x());
}

/// Tries a few directions at an angle to the scene's edges. The best hides few key points, and gives a wide picture.
Vec3 best_eye(const Animation& animation, const ViewSettings& view, double sight) {
    const std::vector<Vec3>& key_points = view.key_points;
    constexpr double degree = std::numbers::pi / 180;
    const World& world = animation.start.world;
    const Vec3 ankle = Vec3::UnitZ() * world.robot().height / 20;
    const double direction = main_direction(animation.start);
    Vec3 best = Vec3::UnitZ();
    double least = unlimited;
    for (const double elevation : {36.0, 52.0}) {
        for (const double azimuth : {-65.0, -115.0, -25.0, -155.0, 65.0, 115.0, 25.0, 155.0}) {
            const Vec2 level = rotated(Vec2::UnitX(), direction + (azimuth * degree));
            const Vec3 eye = with_z(level * std::cos(elevation * degree), std::sin(elevation * degree));
            const auto hidden = std::ranges::count_if(
                key_points, [&](const Vec3& point) { return is_hidden(world, view, point + ankle, eye, sight); });
            Box seen;
            for (const Vec3& point : view.frame) {
                seen.include({cross(level, xy(point)), level.dot(xy(point))});
            }
            const double depth_share = (seen.max_y - seen.min_y) / std::max(diagonal(seen), tolerance);
            const double cost = (static_cast<double>(hidden) / static_cast<double>(key_points.size())) +
                                (0.3 * depth_share) + (elevation / 200);
            if (cost < least - 0.01) {
                least = cost;
                best = eye;
            }
        }
    }
    return best;
}

} // namespace

void aim_camera(const Animation& animation, double sight, ViewSettings& view) {
    const double height = animation.start.world.robot().height;
    // Where the action fills only a corner of the scene, that corner is the picture.
    const Box busy = bounds_of(view.key_points).grown(4 * height);
    if (!animation.keyframes.empty() && diagonal(bounds_of(view.frame)) > 1.6 * diagonal(busy)) {
        view.frame = surroundings(view.key_points, 4 * height);
    }
    for (const GoalMark& mark : view.goals) {
        view.frame.emplace_back(mark.goal.at + Vec3(0, 0, 2.5 * height));
    }
    view.eye = best_eye(animation, view, sight);
}

} // namespace bridge3d::views
