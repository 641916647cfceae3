#include "planner/guidance/places.hpp"

#include "planner/moves/stances.hpp"

#include <bridge3d/booleans.hpp>

#include <boost/pending/disjoint_sets.hpp>

namespace bridge3d::planner {
namespace {

/// The ground under a place. A region keeps a sole's radius from the edges, which a block must come closer to.
Polygon outline_of(const Place& place, const Terrain& terrain, const Polygon& whole) {
    const double sole = terrain.world().robot().foot_radius;
    std::vector<Polygon> parts{terrain.area(place.regions.front())};
    if (place.regions.size() > 1) {
        Ring corners;
        for (const RegionId region : place.regions) {
            corners.insert(corners.end(), terrain.area(region).outline.begin(), terrain.area(region).outline.end());
        }
        parts = {{convex_hull(std::move(corners)), {}}};
    }
    if (place.regions.size() > 1 || sole > 0) {
        parts = intersect(whole, sole > 0 ? offset({parts.front().outline}, sole) : parts);
        sort_by(parts, [](const Polygon& part) { return -area(part); });
    }
    return parts.empty() ? whole : parts.front();
}

} // namespace

Places::Places(Task& task, const World& world) : terrain_(world), by_surface_(world.solid_count()) {
    Ground& ground = task.ground;
    std::vector<Place> pieces;
    for (const SolidId id : task.solids) {
        const Solid& solid = world.solid(id);
        const std::vector<Polygon>& regions = terrain_.regions(id);
        for (std::uint32_t part = 0; part < regions.size(); ++part) {
            const bool is_fixed = solid.kind != SolidKind::block && !ground.areas_of(id).empty();
            const AreaId area = !is_fixed                         ? ground.area_for(solid.footprint)
                                : ground.areas_of(id).size() == 1 ? ground.areas_of(id).front()
                                                                  : *ground.area_at(id, interior_point(regions[part]));
            by_surface_[id.index()].emplace_back(pieces.size());
            pieces.push_back(
                {id,
                 is_fixed ? Bank{area, ground[area].low, ground[area].high} : Bank{area, solid.lowest_top, solid.top},
                 area,
                 {{id, part}}});
        }
    }
    // The regions of flush planes are one place where steps join them.
    boost::disjoint_sets_with_storage<> joined(pieces.size());
    for (std::size_t index = 0; index < pieces.size(); ++index) {
        const Place& piece = pieces[index];
        if (ground[piece.bank.area].surfaces.size() < 2) {
            continue;
        }
        for (const Solid* other : world.near(world.solid(piece.surface).bounds.grown(tolerance))) {
            if (std::ranges::any_of(on(other->id), [&](PlaceId next) {
                    return pieces[next.index()].bank.area == piece.bank.area &&
                           joined.find_set(next.index()) != joined.find_set(index);
                })) {
                for (const Passage& step : terrain_.steps(piece.surface, other->id)) {
                    joined.union_set(at(step.from)->index(), at(step.to)->index());
                }
            }
        }
    }
    std::map<std::size_t, PlaceId> by_root;
    std::map<AreaId, std::size_t> place_counts;
    for (std::size_t index = 0; index < pieces.size(); ++index) {
        const RegionId region = pieces[index].regions.front();
        const auto [id, is_new] = by_root.try_emplace(joined.find_set(index), places_.size());
        if (is_new) {
            ++place_counts[pieces[index].bank.area];
            places_.push_back(std::move(pieces[index]));
        } else {
            places_[id->second.index()].regions.push_back(region);
        }
        by_surface_[region.surface.index()][region.part] = id->second;
    }
    for (Place& place : places_) {
        if (place_counts[place.bank.area] > 1 && !world.block_of(place.surface)) {
            place.outline = ground.area_for(outline_of(place, terrain_, ground[place.bank.area].shape));
        }
    }
}

std::optional<PlaceId> Places::at(std::optional<RegionId> region) const {
    return region && !on(region->surface).empty() ? std::optional(on(region->surface)[region->part]) : std::nullopt;
}

std::optional<PlaceId> Places::of(const Stance& robot) const {
    const std::optional<RegionId> region = terrain_.region_at(robot);
    return at(region ? region : nearest_region(terrain_, robot.on, xy(robot.at)));
}

std::vector<PlaceId> Places::at_target(const Target& target) const {
    std::vector<PlaceId> found;
    if (target.includes) {
        for (const PlaceId place : ids()) {
            const auto counts = [&](RegionId region) {
                return target.includes(places_[place.index()], terrain_.area(region));
            };
            if (std::ranges::any_of(places_[place.index()].regions, counts)) {
                found.push_back(place);
            }
        }
        return found;
    }
    for (const Stance& goal : goal_stances(terrain_, target.goal)) {
        if (const std::optional<PlaceId> place = at(terrain_.region_at(goal)); place && !is_among(found, *place)) {
            found.push_back(*place);
        }
    }
    return found;
}

std::vector<PlaceId> Places::steps_from(PlaceId from, const std::function<bool(PlaceId)>& is_wanted) const {
    const World& world = terrain_.world();
    std::vector<PlaceId> found;
    const auto is_new = [&](PlaceId to) { return to != from && is_wanted(to) && !is_among(found, to); };
    for (const RegionId region : (*this)[from].regions) {
        const Solid& surface = world.solid(region.surface);
        for (const Solid* other : world.near(surface.bounds.grown(world.robot().max_gap + tolerance))) {
            if (std::ranges::none_of(on(other->id), is_new)) {
                continue;
            }
            for (const Passage& step : terrain_.steps(surface.id, other->id)) {
                if (step.from == region && is_new(*at(step.to))) {
                    found.push_back(*at(step.to));
                }
            }
        }
    }
    return found;
}

} // namespace bridge3d::planner
