#include "execution/fences.hpp"

#include <numbers>

namespace bridge3d {
namespace {

Segment leg_of(const Path& path, std::size_t end) { return {xy(path[end - 1].stance.at), xy(path[end].stance.at)}; }

/// How far along the path, seen from above, it comes nearest to the point.
double progress_at(const Path& path, const Vec3& point) {
    double travelled = 0;
    double progress = 0;
    double least = unlimited;
    for (std::size_t end = 1; end < path.size(); ++end) {
        const Segment leg = leg_of(path, end);
        const Vec2 nearest = nearest_point(leg, xy(point));
        if (const double off = (with_z(nearest, path[end - 1].stance.at.z()) - point).norm(); off < least) {
            least = off;
            progress = travelled + (nearest - leg.a).norm();
        }
        travelled += (leg.b - leg.a).norm();
    }
    return progress;
}

Ring octagon(const Vec2& centre, double radius) {
    Ring ring;
    for (int corner = 0; corner < 8; ++corner) {
        ring.emplace_back(centre + rotated({radius, 0}, corner * std::numbers::pi / 4));
    }
    return ring;
}

template <class Renumber> std::vector<Action> renumbered(std::vector<Action> steps, const Renumber& renumber) {
    for (Action& step : steps) {
        const auto gap_of = [&](const std::optional<Gap>& gap) {
            return gap ? std::optional(Gap{renumber(gap->from), renumber(gap->to)}) : std::nullopt;
        };
        if (const auto* go = step.go()) {
            Path path = go->path;
            for (Waypoint& waypoint : path) {
                waypoint.stance.on = renumber(waypoint.stance.on);
            }
            step = GoStep{std::move(path)};
        } else if (const auto* place = step.place()) {
            step = {PlaceStep{place->block, renumber(place->on), place->pose, gap_of(place->bridges)}, step.up()};
        } else if (const auto* push = step.push()) {
            step = PushStep{push->block, push->by, gap_of(push->bridges)};
        }
    }
    return steps;
}

} // namespace

std::optional<Obstacle> fence_across(const Path& path, const std::optional<Vec3>& halted_at, const Robot& robot) {
    if (path.size() < 2) {
        return std::nullopt;
    }
    const Vec3 from = halted_at.value_or(path.front().stance.at);
    const Vec3 to = path.back().stance.at;
    const double size = std::max(robot.radius, robot.max_gap / 4);
    const double done = progress_at(path, from);
    const double half_left = (progress_at(path, to) - done) / 2;
    double along = done + (halted_at ? std::min(half_left, (1.2 * size) + robot.radius) : half_left);

    for (std::size_t end = 1; end < path.size(); ++end) {
        const Segment leg = leg_of(path, end);
        if (const double length = (leg.b - leg.a).norm(); along >= length) {
            along -= length;
            continue;
        }
        const Vec2 centre = leg.a + (along * (leg.b - leg.a).normalized());
        const double room = std::min((centre - xy(from)).norm(), (centre - xy(to)).norm()) - robot.radius;
        if (room < 10 * axis_radius) {
            break;
        }
        const double low = std::min(path[end - 1].stance.at.z(), path[end].stance.at.z());
        const double high = std::max(path[end - 1].stance.at.z(), path[end].stance.at.z());
        return Obstacle{.footprint = {octagon(centre, std::min(size, 0.85 * room))},
                        .top = high + std::max(robot.height, 2 * robot.ground_clearance),
                        .bottom = low};
    }
    return std::nullopt;
}

FencedSituation::FencedSituation(const Situation& real, const std::vector<Obstacle>& fences)
    : fenced_(real), first_fence_(real.world.fixed_count()) {
    if (fences.empty()) {
        return;
    }
    Scene scene = real.world.scene();
    const Vec3& at = real.robot.at;
    for (const Obstacle& fence : fences) {
        if (distance(fence.footprint, xy(at)) > scene.robot.radius + axis_radius || at.z() >= fence.top ||
            at.z() + scene.robot.height <= fence.bottom) {
            scene.obstacles.push_back(fence);
            scene.obstacles.back().name = "the place of failed trip " + std::to_string(++fence_count_);
        }
    }
    for (std::size_t block = 0; block < scene.blocks.size(); ++block) {
        scene.blocks[block].pose = real.world.pose(BlockId(block));
    }
    const World world(std::move(scene));
    fenced_ = {real.world.held() ? world.lifted(*real.world.held()) : world, inside(real.robot)};
}

SolidId FencedSituation::inside(SolidId real) const {
    return real.index() < first_fence_ ? real : SolidId(real.index() + fence_count_);
}

Stance FencedSituation::inside(Stance real) const {
    real.on = inside(real.on);
    return real;
}

std::vector<Action> FencedSituation::inside(std::vector<Action> real) const {
    return renumbered(std::move(real), [&](SolidId id) { return inside(id); });
}

std::vector<Action> FencedSituation::outside(std::vector<Action> fenced) const {
    return renumbered(std::move(fenced),
                      [&](SolidId id) { return id.index() < first_fence_ ? id : SolidId(id.index() - fence_count_); });
}

} // namespace bridge3d
