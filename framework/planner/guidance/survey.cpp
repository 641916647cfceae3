#include "planner/guidance/survey.hpp"

#include "planner/guidance/stances.hpp"

namespace bridge3d {
namespace {

struct Focus {
    std::vector<const Solid*> solids; ///< In order of id.
    Box box{-unlimited, -unlimited, unlimited, unlimited};
    bool whole = true;
};

Focus focus_on(const World& world, const Segment& way, std::size_t count) {
    Focus focus;
    for (std::size_t index = 0; index < world.solid_count(); ++index) {
        if (world.contains(SolidId(index))) {
            focus.solids.push_back(&world.solid(SolidId(index)));
        }
    }
    if (focus.solids.size() <= count) {
        return focus;
    }
    std::vector<double> away;
    away.reserve(focus.solids.size());
    for (const Solid* solid : focus.solids) {
        away.push_back(distance(solid->footprint, way));
    }
    std::vector<double> sorted = away;
    std::nth_element(sorted.begin(), sorted.begin() + static_cast<std::ptrdiff_t>(count), sorted.end());
    Focus narrow{{}, bounds(way).grown(2 * sorted[count]), false};
    for (std::size_t i = 0; i < away.size(); ++i) {
        if (away[i] <= sorted[count]) {
            narrow.solids.push_back(focus.solids[i]);
        }
    }
    return narrow;
}

void add_places(Survey& survey, const Terrain& terrain, const Solid& solid, const Box& focus) {
    const std::vector<Polygon>& regions = terrain.regions(solid.id);
    const std::optional<BlockId> block = survey.world.block_of(solid.id);
    if (!block) {
        for (std::uint32_t part = 0; part < regions.size(); ++part) {
            survey.add_region(terrain, {solid.id, part}, focus);
        }
        return;
    }
    const auto largest = std::max_element(regions.begin(), regions.end(),
                                          [](const Polygon& a, const Polygon& b) { return area(a) < area(b); });
    const Polygon top = regions.empty() ? Polygon() : *largest;
    const Vec2 anchor = regions.empty() ? solid.centre : interior_point(top);
    survey.by_surface[solid.id.index()].emplace_back(survey.places.size());
    survey.places.push_back({solid.id, top, solid.bounds, with_z(anchor, solid.top), block});
}

std::optional<SpotId> spot_of(const Survey& survey, std::optional<RegionId> region) {
    if (!region || survey.by_surface[region->surface.index()].empty()) {
        return std::nullopt;
    }
    return survey.by_surface[region->surface.index()][survey.world.block_of(region->surface) ? 0 : region->part];
}

SpotId add_point(Survey& survey, const Stance& stance) {
    survey.places.push_back({stance.on, {}, bounds(xy(stance.at)), stance.at});
    return SpotId(survey.places.size() - 1);
}

void add_steps(Survey& survey, const Terrain& terrain, SolidId surface) {
    const std::size_t first = survey.links.size();
    for (const Passage& passage : terrain.exits(surface)) {
        const std::optional<SpotId> from = spot_of(survey, passage.from);
        const std::optional<SpotId> to = spot_of(survey, passage.to);
        if (from && to && from != to &&
            std::none_of(survey.links.begin() + static_cast<std::ptrdiff_t>(first), survey.links.end(),
                         [&](const Link& link) { return link.from == from && link.to == to; })) {
            survey.links.push_back({*from, *to});
        }
    }
}

void add_access(Survey& survey, const Terrain& terrain, const ManipReach& arm, Place& place) {
    const Solid& block = survey.world.solid(place.surface);
    const bool from_anywhere = arm.range(survey.world, *place.block, 0) == unlimited;
    for (const RegionId region : regions_in_reach(survey, terrain, arm, block)) {
        const SpotId from = *spot_of(survey, region);
        const bool on_its_plane =
            !survey.place(from).block && std::abs(survey.solid(from).top - block.bottom) <= tolerance;
        if (survey.effort.geometric || from_anywhere || on_its_plane) {
            place.access.insert(on_its_plane ? place.access.begin() : place.access.end(), {from});
        }
    }
}

} // namespace

SpotId Survey::add_region(const Terrain& terrain, RegionId region, const Box& focus) {
    Polygon area = terrain.area_near(region, focus);
    const Box box = bounds(area.outline);
    const Vec3 anchor = stance_at(world, region.surface, interior_point(terrain.area(region))).at;
    places.push_back({region.surface, std::move(area), box, anchor});
    return by_surface[region.surface.index()].emplace_back(places.size() - 1);
}

bool Survey::linked(SpotId from, SpotId to, const std::vector<SpotId>& gone) const {
    return std::any_of(links.begin(), links.end(), [&](const Link& link) {
        return link.from == from && link.to == to &&
               std::all_of(link.blocked_by.begin(), link.blocked_by.end(),
                           [&](SpotId blocker) { return is_among(gone, blocker); });
    });
}

std::vector<RegionId> regions_in_reach(const Survey& survey, const Terrain& terrain, const ManipReach& arm,
                                       const Solid& block) {
    const World& world = terrain.world();
    const BlockId id = *world.block_of(block.id);
    std::vector<RegionId> regions;
    for (const Solid* surface : solids_around(world, arm, block)) {
        if (survey.by_surface[surface->id.index()].empty()) {
            continue;
        }
        const std::optional<double> range = range_from(world, arm, *surface, id, block.bottom);
        if (!range || distance(surface->bounds, bounds(block.centre)) > *range ||
            (range == unlimited && surface->kind == SolidKind::block)) {
            continue;
        }
        for (std::uint32_t part = 0; part < terrain.regions(surface->id).size(); ++part) {
            if (range == unlimited || handling_stance(terrain, arm, block, {surface->id, part}, {block.centre})) {
                regions.push_back({surface->id, part});
            }
        }
    }
    return regions;
}

Survey survey_of(const Situation& situation, const ManipReach& arm, Effort effort, const Deadline& deadline) {
    const World& world = situation.world;
    const Terrain terrain(world);
    const Segment way{xy(situation.robot.at), xy(world.scene().goal.at)};
    const Focus focus = focus_on(world, way, effort.focus());
    Survey survey{.world = world, .effort = effort, .way = way, .whole = focus.whole};
    survey.by_surface.resize(world.solid_count());
    for (const Solid* solid : focus.solids) {
        add_places(survey, terrain, *solid, focus.box);
    }
    for (const Solid* solid : focus.solids) {
        add_steps(survey, terrain, solid->id);
    }
    for (Place& place : survey.places) {
        if (place.block && arm.lifts(world, *place.block)) {
            survey.movable.emplace(*place.block, world.scene().blocks[place.block->index()]);
            add_access(survey, terrain, arm, place);
        }
    }
    if (world.held()) {
        survey.movable.emplace(*world.held(), world.scene().blocks[world.held()->index()]);
    }

    const std::optional<RegionId> here = terrain.region_at(situation.robot);
    const std::optional<SpotId> start =
        spot_of(survey, here ? here : nearest_region(terrain, situation.robot.on, xy(situation.robot.at)));
    survey.start = start ? *start : add_point(survey, situation.robot);
    const std::vector<Stance> goals = goal_stances(terrain);
    survey.goal = add_point(survey, goals.empty() ? Stance{world.scene().goal.at, situation.robot.on} : goals.front());
    for (const Stance& goal : goals) {
        if (const auto from = spot_of(survey, terrain.region_at(goal)); from && !survey.linked(*from, survey.goal)) {
            survey.links.push_back({*from, survey.goal});
        }
    }
    if (effort.geometric) {
        add_openings(survey, arm, focus.box, deadline);
    }
    return survey;
}

} // namespace bridge3d
