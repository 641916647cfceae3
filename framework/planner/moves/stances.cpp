#include "planner/moves/stances.hpp"

#include "planner/moves/measures.hpp"

namespace bridge3d::planner {
namespace {

/// A point on an edge of a region, and how far it may move inwards and stay in range.
struct EdgePoint {
    Vec2 point;
    Vec2 inwards;
    double room;
    double cost;
};

/// On each edge, the points that lie these shares of the range along from the one that is nearest to the centre.
std::vector<EdgePoint> edge_points(const Polygon& area, const Vec2& centre, double range, const StanceQuery& query,
                                   const std::vector<double>& shares) {
    std::vector<EdgePoint> found;
    const Box reach = bounds(centre).grown(range);
    for_each_edge(area, [&](const Segment& edge) {
        if (!bounds(edge).overlaps(reach)) {
            return;
        }
        const Vec2 along = (edge.b - edge.a).normalized();
        for (const double share : shares) {
            const Vec2 point = nearest_point(edge, nearest_point(edge, centre) + share * range * along);
            const double room = range - (point - centre).norm();
            // On a short edge, most of the points fall on its ends.
            if (room >= -tolerance / 2 &&
                (found.empty() || found.back().point != point || found.back().inwards != left_of(along))) {
                // Room up to the margin counts for far more than a shorter walk.
                const double lack = std::max(0.0, (2 * query.margin) - room);
                found.push_back(
                    {point, left_of(along), std::max(room, 0.0), (point - query.near).norm() + (20 * lack)});
            }
        }
    });
    std::ranges::stable_sort(found, [](const EdgePoint& a, const EdgePoint& b) { return a.cost < b.cost; });
    return found;
}

} // namespace

std::optional<double> range_from(const World& world, const ManipReach& arm, const Solid& surface, BlockId block,
                                 double base) {
    return arm.range(world, block, base - std::clamp(base, surface.lowest_top, surface.top));
}

double widest_range(const World& world, const ManipReach& arm, BlockId block) {
    return std::min(2 * std::max(arm.range(world, block, 0).value_or(0), typical_reach(world.robot())), 1e100);
}

std::vector<const Solid*> solids_around(const World& world, const ManipReach& arm, const Solid& block) {
    return world.near(bounds(block.centre).grown(widest_range(world, arm, *world.block_of(block.id))));
}

bool leads_to(const Terrain& terrain, const Stance& from, const Stance& to) {
    const std::optional<RegionId> here = terrain.region_at(from);
    const std::optional<RegionId> there = terrain.region_at(to);
    return here && there && terrain.connects(*here, *there);
}

std::vector<RegionId> regions_reached(const Terrain& terrain, const Stance& from) {
    const std::optional<RegionId> here = terrain.region_at(from);
    return here ? terrain.reachable(*here) : std::vector<RegionId>();
}

std::optional<Stance> handling_stance(const Terrain& terrain, const ManipReach& arm, const Solid& block,
                                      RegionId region, const StanceQuery& query) {
    const World& world = terrain.world();
    const auto range = range_from(world, arm, world.solid(region.surface), *world.block_of(block.id), block.bottom);
    if (!range || region.surface == block.id ||
        distance(world.solid(region.surface).bounds, bounds(block.centre)) > *range) {
        return std::nullopt;
    }
    std::optional<Stance> found;
    const auto works = [&](const Stance& stance) {
        const bool fails =
            arm.check(world, stance, block) || (query.also_in != nullptr && check_stance(*query.also_in, stance));
        found = fails ? std::nullopt : std::optional(stance);
        return found.has_value();
    };
    if (*range == unlimited) {
        if (!works(stance_near(terrain, region, query))) {
            works(middle_of(terrain, region));
        }
        return found;
    }
    const Polygon area = terrain.area_near(region, bounds(block.centre).grown(*range));
    const auto works_at = [&](const Vec2& point) {
        return contains(area, point) && works(stance_at(world, region.surface, point));
    };
    if (works_at(block.centre)) {
        return found;
    }
    for (const std::vector<double>& shares : {std::vector{0.0}, {-0.9, -0.6, -0.3, 0.3, 0.6, 0.9}}) {
        const std::vector<EdgePoint> points = edge_points(area, block.centre, *range, query, shares);
        for (const EdgePoint& it : points) {
            if (works_at(it.point + it.inwards * std::min(2 * query.margin, it.room / 2))) {
                return found;
            }
        }
        // An arm may have a least reach, and a region may be too narrow for any margin.
        for (const EdgePoint& it : points) {
            for (const double share : {0.5, 0.1, 0.9, 0.01}) {
                if (works_at(it.point + it.inwards * share * it.room)) {
                    return found;
                }
            }
            if (works(stance_at(world, region.surface, it.point))) {
                return found;
            }
        }
    }
    return std::nullopt;
}

std::optional<Stance> turned_to_handle(const Roles& roles, const World& world, const Stance& stance,
                                       const Solid& block) {
    std::vector<double> yaws = roles.manipulation.headings(world, stance, block);
    if ((stance.yaw || yaws.empty()) && !roles.manipulation.check(world, stance, block)) {
        return stance;
    }
    // An arm that offers no heading may still refuse this one, and most likely works ahead.
    yaws.push_back(std::atan2(block.centre.y() - stance.at.y(), block.centre.x() - stance.at.x()));
    for (const double yaw : yaws) {
        Stance turned{stance.at, stance.on, yaw};
        if (!roles.manipulation.check(world, turned, block) &&
            !roles.navigation.check(world, {.stance = stance, .speed = 0}, {.stance = turned, .speed = 0})) {
            return turned;
        }
    }
    return std::nullopt;
}

Action with_heading(const Roles& roles, const World& world, const Stance& stance, Action action) {
    const auto yaw_for = [&](const Solid& block) {
        const std::optional<double> yaw = turned_to_handle(roles, world, stance, block).value_or(stance).yaw;
        return yaw == stance.yaw && roles.manipulation.headings(world, stance, block).empty() ? std::nullopt : yaw;
    };
    if (auto* pick = std::get_if<PickStep>(&action)) {
        pick->yaw = yaw_for(block_solid(world, pick->block));
    } else if (auto* place = std::get_if<PlaceStep>(&action)) {
        place->yaw = yaw_for(world.posed(place->block, place->pose));
    }
    return action;
}

Stance stance_near(const Terrain& terrain, RegionId region, const StanceQuery& query) {
    const Polygon& area = terrain.area(region);
    const Vec2 edge = nearest_boundary_point(area, query.near);
    const double away = (edge - query.near).norm();
    const bool inside = contains(area, query.near);
    if (inside && away >= query.margin) {
        return stance_at(terrain.world(), region.surface, query.near);
    }
    if (away > tolerance) {
        const Vec2 point =
            edge + (query.near - edge) * ((inside ? 1 : -1) * std::max(query.margin, axis_radius) / away);
        if (enters(area, {point, point}, query.margin / 2)) {
            return stance_at(terrain.world(), region.surface, point);
        }
    }
    return middle_of(terrain, region);
}

std::optional<RegionId> nearest_region(const Terrain& terrain, SolidId surface, const Vec2& point) {
    std::optional<RegionId> nearest;
    double least = unlimited;
    const std::vector<Polygon>& regions = terrain.regions(surface);
    for (std::uint32_t part = 0; part < regions.size(); ++part) {
        if (const double away = regions.size() == 1 ? 0 : distance(regions[part], point); away < least) {
            least = away;
            nearest = RegionId{surface, part};
        }
    }
    return nearest;
}

std::vector<Stance> goal_stances(const Terrain& terrain, const Goal& goal) {
    const World& world = terrain.world();
    const Vec2 centre = xy(goal.at);
    std::vector<Stance> stances;
    for (const SolidId surface : world.surfaces_under(goal.at)) {
        if (world.block_of(surface)) {
            continue;
        }
        stances.push_back({goal.at, surface});
        for (std::uint32_t part = 0; goal.radius > 0 && part < terrain.regions(surface).size(); ++part) {
            const Polygon area = terrain.area_near({surface, part}, bounds(centre).grown(goal.radius));
            const Vec2 edge = nearest_boundary_point(area, centre);
            const double away = (edge - centre).norm();
            if (away <= goal.radius && away > 0 && !contains(area, centre)) {
                const Vec2 deeper = centre + (edge - centre) * ((away + goal.radius) / 2 / away);
                stances.push_back(stance_at(world, surface, contains(area, deeper) ? deeper : edge));
            }
        }
    }
    return stances;
}

} // namespace bridge3d::planner
