#include "planner/validation/slack.hpp"

#include <bridge3d/booleans.hpp>
#include <bridge3d/resting.hpp>
#include <bridge3d/terrain.hpp>
#include <bridge3d/toolkit.hpp>

#include <cmath>

namespace bridge3d::validation {
namespace {

/// The least of the distances so far. Knowing it keeps the search for nearer solids small.
class LeastSlack {
public:
    [[nodiscard]] std::optional<double> least() const {
        return least_ == unlimited ? std::nullopt : std::optional(std::max(least_, 0.0));
    }

    void include(double room) { least_ = std::min(least_, room); }

    /// The edge of the free space is where the body, the sole, the sway or the load first breaks a rule.
    void stand(const World& world, const Stance& stance) {
        const Terrain terrain(world);
        const Vec2 axis = xy(stance.at);
        const std::optional<RegionId> region = terrain.region_at(stance);
        const Polygon area = region ? terrain.area_near(*region, bounds(axis).grown(std::max(least_, 0.0))) : Polygon();
        include(region && contains(area, axis) ? (nearest_boundary_point(area, axis) - axis).norm() : 0);
    }

    void handle(const Situation& now, const Solid& block, const Embodiment& robot) {
        stand(now.world, now.robot);
        const double rise = block.bottom - now.robot.at.z();
        const double reach = now.world.robot().reach;
        const std::optional<double> range =
            robot.manipulation != nullptr ? robot.manipulation->range(now.world, *now.world.block_of(block.id), rise)
                                          : std::sqrt(std::max(0.0, (reach * reach) - (rise * rise)));
        include(range.value_or(0) - (block.centre - xy(now.robot.at)).norm());
    }

    void rest(const World& world, const Solid& block, SolidId plane) {
        if (world.block_of(plane) || !lies_wholly_on(world, block, plane)) {
            include(bearing_of(world, block));
        } else {
            for (const Polygon& floor : flush_planes(world, plane).area) {
                for_each_edge(floor, [&](const Segment& edge) {
                    if (distance(bounds(edge), block.bounds) < least_) {
                        include(distance(block.footprint, edge));
                    }
                });
            }
        }
        for (const Solid* solid : world.near(block.bounds.grown(std::max(least_, 0.0)))) {
            const Polygon above = footprint_above(*solid, block.bottom);
            if (solid->id != block.id && solid->bottom < block.top - tolerance && !above.outline.empty()) {
                include(distance(above, block.footprint));
            }
        }
    }

private:
    /// How far a block could shift and keep its balance, and its contact margin on each of two supports.
    static double bearing_of(const World& world, const Solid& block) {
        const Polygon base{base_of(world, block), {}};
        double least = base.outline.empty() ? 0 : (nearest_boundary_point(base, block.centre) - block.centre).norm();
        const std::vector<SolidId> supports = supports_of(world, block);
        for (const SolidId support : supports.size() == 2 ? supports : std::vector<SolidId>()) {
            double depth = 0;
            for (const Polygon& contact : intersect(block.footprint, support_polygon(world, support))) {
                depth = std::max(depth, least_width(contact.outline));
            }
            least = std::min(least, depth - (2 * contact_margin_share * least_width(block.footprint.outline)));
        }
        return least;
    }

    double least_ = unlimited;
};

} // namespace

std::optional<double> least_slack(const Situation& start, std::span<const Action> steps, const Embodiment& robot) {
    LeastSlack slack;
    Situation now = start;
    for (const Action& step : steps) {
        const Situation next = after_step(now, step);
        if (const auto* go = step.go()) {
            for (std::size_t i = 1; i < go->path.size(); ++i) {
                if (go->path[i].via == Via::step) {
                    const Stance& from = go->path[i - 1].stance;
                    const Stance& to = go->path[i].stance;
                    slack.include(now.world.robot().max_gap - xy(to.at - from.at).norm());
                    slack.stand(now.world, from);
                    slack.stand(now.world, to);
                }
            }
        } else if (const auto* pick = step.pick()) {
            slack.handle(now, now.world.solid(now.world.solid_of(pick->block)), robot);
        } else if (const auto* place = step.place()) {
            const Solid& block = next.world.solid(next.world.solid_of(place->block));
            slack.handle(next, block, robot);
            slack.rest(next.world, block, place->on);
        } else if (const auto* push = step.push()) {
            slack.stand(now.world, now.robot);
            const Solid& block = next.world.solid(next.world.solid_of(push->block));
            slack.rest(next.world, block, plane_under(next.world, block).value_or(now.robot.on));
        }
        now = next;
    }
    return slack.least();
}

} // namespace bridge3d::validation
