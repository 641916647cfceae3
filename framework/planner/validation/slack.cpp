#include "planner/validation/slack.hpp"

#include <bridge3d/toolkit.hpp>

#include <cmath>

namespace bridge3d {
namespace {

/// The least of the distances that it is shown. Knowing it keeps the search for nearer solids small.
class SlackGauge {
public:
    [[nodiscard]] std::optional<double> least() const {
        return least_ == unlimited ? std::nullopt : std::optional(std::max(least_, 0.0));
    }

    void show(double room) { least_ = std::min(least_, room); }

    void stand(const World& world, const Stance& stance) {
        const Robot& robot = world.robot();
        const Vec2 axis = xy(stance.at);
        const double feet = stance.at.z();
        show((nearest_boundary_point(world.solid(stance.on).footprint, axis) - axis).norm());
        const double radius = body_radius(robot);
        for (const Solid* solid : world.near(bounds(axis).grown(std::max(least_, 0.0) + radius))) {
            if (solid->id != stance.on && solid->bottom < feet + robot.height - tolerance) {
                keep_off(footprint_above(*solid, feet), axis, axis_radius);
                keep_off(footprint_above(*solid, feet + robot.ground_clearance), axis, radius);
            }
        }
    }

    void handle(const Situation& now, const Solid& block, const Embodiment& robot) {
        stand(now.world, now.robot);
        const double rise = block.bottom - now.robot.at.z();
        const double reach = now.world.robot().reach;
        const std::optional<double> range =
            robot.manipulation != nullptr ? robot.manipulation->range(now.world, *now.world.block_of(block.id), rise)
                                          : std::sqrt(std::max(0.0, (reach * reach) - (rise * rise)));
        show(range.value_or(0) - (block.centre - xy(now.robot.at)).norm());
    }

    void rest(const World& world, const Solid& block, SolidId plane) {
        for_each_edge(world.solid(plane).footprint, [&](const Segment& edge) {
            if (distance(bounds(edge), block.bounds) < least_) {
                show(distance(block.footprint, edge));
            }
        });
        for (const Solid* solid : world.near(block.bounds.grown(std::max(least_, 0.0)))) {
            if (solid->id != block.id && solid->bottom < block.top - tolerance) {
                keep_off(footprint_above(*solid, block.bottom), block.footprint, 0);
            }
        }
    }

private:
    template <class Shape> void keep_off(const Polygon& part, const Shape& shape, double by) {
        if (!part.outline.empty()) {
            show(distance(part, shape) - by);
        }
    }

    double least_ = unlimited;
};

} // namespace

std::optional<double> least_slack(const Situation& start, std::span<const Action> steps, const Embodiment& robot) {
    SlackGauge gauge;
    Situation now = start;
    for (const Action& step : steps) {
        const Situation next = after_step(now, step);
        if (const auto* go = step.go()) {
            for (std::size_t i = 1; i < go->path.size(); ++i) {
                if (go->path[i].via == Via::step) {
                    const Stance& from = go->path[i - 1].stance;
                    const Stance& to = go->path[i].stance;
                    gauge.show(now.world.robot().max_gap - xy(to.at - from.at).norm());
                    gauge.stand(now.world, from);
                    gauge.stand(now.world, to);
                }
            }
        } else if (const auto* pick = step.pick()) {
            gauge.handle(now, now.world.solid(now.world.solid_of(pick->block)), robot);
        } else if (const auto* place = step.place()) {
            const Solid& block = next.world.solid(next.world.solid_of(place->block));
            gauge.handle(next, block, robot);
            gauge.rest(next.world, block, place->on);
        }
        now = next;
    }
    return gauge.least();
}

} // namespace bridge3d
