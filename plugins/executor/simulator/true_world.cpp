#include "true_world.hpp"

#include <bridge3d/toolkit.hpp>

namespace bridge3d::simulator {

std::optional<BlockId> TrueWorld::block_named(std::string_view name) const {
    const auto solid = world.find(name);
    return solid ? world.block_of(*solid) : std::nullopt;
}

void TrueWorld::apply(const Action& action) {
    world = world_after(world, action);
    robot = stance_after(world, robot, action);
    if (action.is_move()) {
        unreported.insert(*action.block());
    }
}

std::optional<std::string> TrueWorld::travel(Path path, double slip) {
    // Feet find the slope of a wedge that is not quite where it was thought to be.
    const auto settle = [&](Vec3& at, const Solid& surface) {
        const double height = surface.height_at(xy(at));
        at.z() = std::abs(height - at.z()) <= slip ? height : at.z();
    };
    for (Waypoint& waypoint : path) {
        settle(waypoint.stance.at, world.solid(waypoint.stance.on));
        for (Vec3& foot : waypoint.feet) {
            for (const Solid* solid : world.near(bounds(xy(foot)))) {
                if (solid->kind == SolidKind::block && is_sloped(*solid) && contains(solid->footprint, xy(foot))) {
                    settle(foot, *solid);
                }
            }
        }
    }
    if (!path.empty() && (path.front().stance.at - robot.at).norm() <= slip) {
        Stance& first = path.front().stance;
        if (stands(world, first)) {
            robot = {first.at, first.on, robot.yaw};
        } else if (first.on == robot.on) {
            first.at = robot.at;
        }
    }
    GoStep go{std::move(path)};
    auto refused = refusal(go);
    if (refused) {
        while (go.path.size() > 1 && refusal(go)) {
            go.path.pop_back();
        }
    }
    if (go.path.size() > 1) {
        apply(go);
    }
    return refused;
}

bool TrueWorld::stands(const World& in, const Stance& stance) const {
    return in.contains(stance.on) && !judge(in, stance, GoStep{{Waypoint{stance}, Waypoint{stance}}});
}

bool TrueWorld::try_change(BlockId block, const World& next) {
    const SolidId id = world.solid_of(block);
    if ((world.contains(id) && check_uncovered(world, block)) || !stands(next, robot)) {
        return false;
    }
    world = next;
    unreported.insert(block);
    return true;
}

bool TrueWorld::try_block_at(BlockId block, const Pose& pose) {
    return !check_given(world, world.posed(block, pose)) && try_change(block, world.placed(block, pose));
}

bool TrueWorld::try_without(BlockId block) { return try_change(block, world.without(block)); }

bool TrueWorld::try_with(const NewBox& box) {
    if (world.find(box.name)) {
        return false;
    }
    const World next = with_box(world, box);
    if ((box.movable && check_given(next, next.solid(*next.find(box.name)))) || !stands(next, robot)) {
        return false;
    }
    world = next;
    newcomers.push_back(box);
    return true;
}

bool TrueWorld::try_robot_at(const Vec3& at) {
    for (const SolidId surface : world.surfaces_under(at)) {
        const Stance stance{at, surface, robot.yaw};
        if (stands(world, stance)) {
            robot = stance;
            return true;
        }
    }
    return false;
}

} // namespace bridge3d::simulator
