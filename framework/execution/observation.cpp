#include "execution/observation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <numbers>
#include <utility>

namespace bridge3d {
namespace {

std::string coordinates(const Vec3& at) { return fmt::format("({:.6g}, {:.6g}, {:.6g})", at.x(), at.y(), at.z()); }

double turn_between(double from, double to) { return std::abs(std::remainder(to - from, 2 * std::numbers::pi)); }

bool same_pose(const Pose& a, const Pose& b) {
    return (a.at - b.at).norm() <= tolerance && turn_between(a.yaw, b.yaw) <= tolerance;
}

bool within(const Vec3& a, const Vec3& b, double distance) {
    return (xy(a) - xy(b)).norm() <= distance + tolerance && std::abs(a.z() - b.z()) <= distance + tolerance;
}

[[noreturn]] void nonsense(const std::string& what) { throw ExecutionError("an observation makes no sense: " + what); }

/// Points at the height of the solids that overlap `around`, within `distance` of `seen`, the nearest first.
std::vector<Stance> points_near(const World& world, const Vec3& seen, const Box& around, double distance) {
    constexpr int directions = 16;
    std::vector<Vec2> shifts{Vec2::Zero()};
    for (const double share : {1. / 256, 1. / 64, 1. / 16, 0.125, 0.25, 0.5, 0.75, 1.}) {
        for (int direction = 0; direction < directions; ++direction) {
            shifts.push_back(rotated({share * distance, 0}, direction * 2 * std::numbers::pi / directions));
        }
    }
    std::vector<Stance> points;
    for (const Solid* solid : world.near(around.grown(distance + tolerance))) {
        for (const Vec2& shift : shifts) {
            const Vec2 point = xy(seen) + shift;
            if (const Vec3 at = with_z(point, solid->height_at(point)); within(at, seen, distance)) {
                points.push_back({at, solid->id});
            }
        }
    }
    std::stable_sort(points.begin(), points.end(), [&](const Stance& a, const Stance& b) {
        return (a.at - seen).squaredNorm() < (b.at - seen).squaredNorm();
    });
    return points;
}

/// The nearest pose at which the block rests. In a tight fit only `expected` may do.
Pose snapped_pose(const World& world, BlockId block, const Pose& seen, const Pose& expected, double distance) {
    const Solid as_seen = world.posed(block, seen);
    std::string why = "no plane is at that height";
    bool first = true;
    for (const Stance& point : points_near(world, seen.at, as_seen.bounds, distance)) {
        if (world.solid(point.on).kind == SolidKind::plane) {
            const Verdict verdict = check_rest(world, world.posed(block, {point.at, seen.yaw}), point.on);
            if (!verdict) {
                return {point.at, seen.yaw};
            }
            why = std::exchange(first, false) ? describe(world, *verdict) : why;
        }
    }
    const Solid as_expected = world.posed(block, expected);
    const auto plane = plane_under(world, as_expected);
    const double sweep = turn_between(seen.yaw, expected.yaw) * diameter(as_seen.footprint.outline) / 2;
    if (plane && !check_rest(world, as_expected, *plane) && within(seen.at, expected.at, distance - sweep)) {
        return expected;
    }
    nonsense(fmt::format("{} is seen at {}, but cannot rest within {:.3g} of there: {}", world.name(as_seen.id),
                         coordinates(seen.at), distance, why));
}

Stance snapped_stance(const World& world, const Vec3& seen, const Stance& expected, const Snapping& snapping) {
    const auto stands = [&](const Stance& stance) {
        return world.contains(stance.on) && !snapping.navigation.check(world, {stance}, {stance});
    };
    const bool as_expected = within(seen, expected.at, snapping.distance) && stands(expected);
    if (as_expected && (snapping.settle || within(seen, expected.at, 0))) {
        return expected;
    }
    for (Stance stance : points_near(world, seen, bounds(xy(seen)), snapping.distance)) {
        stance.yaw = expected.yaw;
        if (stands(stance)) {
            return stance;
        }
    }
    if (!as_expected) {
        nonsense(fmt::format("the robot is at {}, but cannot stand within {:.3g} of there", coordinates(seen),
                             snapping.distance));
    }
    return expected;
}

void expect_finite(const Observation& observed) {
    const auto finite = [](const std::optional<Vec3>& at, const std::optional<double>& yaw) {
        return (!at || at->allFinite()) && (!yaw || std::isfinite(*yaw));
    };
    if (!finite(observed.robot_at, observed.robot_yaw) ||
        !std::all_of(observed.blocks.begin(), observed.blocks.end(),
                     [&](const ObservedBlock& block) { return finite(block.at, block.yaw); })) {
        nonsense("a position or a yaw is not a finite number");
    }
}

/// The blocks that are not held and not where `expected` has them, with their poses as seen.
std::map<BlockId, Pose> misplaced_blocks(const World& before, const World& expected, const Observation& observed,
                                         std::optional<BlockId> held) {
    std::map<BlockId, Pose> seen;
    for (const ObservedBlock& block : observed.blocks) {
        const Pose& known = expected.pose(block.block);
        if (block.block != held && (block.at || block.block != before.held() || block.block != expected.held())) {
            seen[block.block] = {block.at.value_or(known.at), block.yaw.value_or(known.yaw)};
        }
    }
    if (const auto lost = expected.held(); lost && lost != held && !seen.contains(*lost)) {
        if (before.held() == lost) {
            nonsense("the robot no longer holds " + expected.name(expected.solid_of(*lost)) +
                     ", and nothing says where it is");
        }
        seen[*lost] = expected.pose(*lost);
    }
    std::erase_if(seen, [&](const auto& entry) {
        return entry.first != expected.held() && same_pose(entry.second, expected.pose(entry.first));
    });
    return seen;
}

std::string offset_in_words(const std::string& name, const Pose& expected, const Pose& observed) {
    const double distance = (observed.at - expected.at).norm();
    const double degrees = turn_between(expected.yaw, observed.yaw) * 180 / std::numbers::pi;
    if (distance <= tolerance) {
        return fmt::format("{} is turned by {:.3g} degrees", name, degrees);
    }
    return fmt::format("{} is {:.3g} from where it should be", name, distance) +
           (degrees < 0.1 ? "" : fmt::format(", and turned by {:.3g} degrees", degrees));
}

} // namespace

std::vector<RunEvent> disturbances(const World& before, const Situation& expected, const Observation& observed,
                                   const Snapping& snapping) {
    expect_finite(observed);
    const std::optional<BlockId> held = observed.holding.value_or(expected.world.held());
    const auto misplaced = misplaced_blocks(before, expected.world, observed, held);
    const bool newly_held = held && held != expected.world.held();

    // Blocks may have changed places, so none is fitted against where another used to be.
    World others = newly_held ? expected.world.without(*held) : expected.world;
    for (const auto& [block, pose] : misplaced) {
        others = others.without(block);
    }
    std::vector<RunEvent> events;
    World world = expected.world;
    for (const auto& [block, seen] : misplaced) {
        const std::string& name = world.name(world.solid_of(block));
        const Pose known = world.pose(block);
        const Pose pose = snapped_pose(others, block, seen, known, snapping.distance);
        others = others.placed(block, pose);
        const bool dropped = world.held() == block;
        if (dropped || !same_pose(pose, known)) {
            world = world.placed(block, pose);
            events.push_back({DisturbanceEvent{block, dropped ? std::nullopt : std::optional(known), pose,
                                               dropped ? name + " is not held, but lies at " + coordinates(pose.at)
                                                       : offset_in_words(name, known, pose)},
                              world, expected.robot});
        }
    }
    if (newly_held) {
        DisturbanceEvent event{held, world.pose(*held), std::nullopt, world.name(world.solid_of(*held)) + " is held"};
        world = world.lifted(*held);
        events.push_back({std::move(event), world, expected.robot});
    }

    // A robot that has no front keeps having none.
    Stance turned = expected.robot;
    turned.yaw = turned.yaw && observed.robot_yaw ? observed.robot_yaw : turned.yaw;
    const Stance robot = snapped_stance(world, observed.robot_at.value_or(turned.at), turned, snapping);
    const Pose known{expected.robot.at, expected.robot.yaw.value_or(0)};
    const Pose pose{robot.at, robot.yaw.value_or(0)};
    if (!same_pose(known, pose) || robot.on != expected.robot.on) {
        const std::string words = same_pose(known, pose) ? "the robot is on " + world.name(robot.on)
                                                         : offset_in_words("the robot", known, pose);
        events.push_back({DisturbanceEvent{std::nullopt, known, pose, words}, world, robot});
    }
    return events;
}

} // namespace bridge3d
