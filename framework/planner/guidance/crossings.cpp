#include "planner/guidance/crossings.hpp"

#include <numeric>

namespace bridge3d {

Crossings::Crossings(const Survey& survey, const std::vector<Link>& links)
    : survey_(survey), step_distance_(survey.world.robot().max_gap + body_radius(survey.world.robot()) + axis_radius),
      zone_(survey.places.size()), shores_(survey.places.size()) {
    for (const Link& link : links) {
        if (link.blocked_by.empty()) {
            open_.emplace_back(link.from, link.to);
        }
    }
    std::sort(open_.begin(), open_.end());
    std::iota(zone_.begin(), zone_.end(), 0);
    const auto both_ways = [&](SpotId a, SpotId b) {
        return std::binary_search(open_.begin(), open_.end(), std::pair(b, a)) && !survey.place(b).block;
    };
    for (const auto& [a, b] : open_) {
        if (a < b && !survey.place(a).block && both_ways(a, b)) {
            std::replace(zone_.begin(), zone_.end(), std::size_t{zone_[b.index()]}, std::size_t{zone_[a.index()]});
        }
    }
    // A block may be taken away, so it joins a zone but never merges two.
    for (const auto& [a, b] : open_) {
        if (survey.place(a).block && zone_[a.index()] == a.index() && both_ways(a, b)) {
            zone_[a.index()] = zone_[b.index()];
        }
    }
}

bool Crossings::connected(SpotId from, SpotId to) const {
    return zone_[from.index()] == zone_[to.index()] ||
           std::binary_search(open_.begin(), open_.end(), std::pair(from, to));
}

bool Crossings::is_floor(SpotId spot) const {
    return survey_.solid(spot).kind == SolidKind::plane && !survey_.place(spot).area.outline.empty();
}

bool Crossings::height_serves(const Solid& end, const Solid& floor) const {
    const Robot& robot = survey_.world.robot();
    const double climb = std::max(robot.max_step, robot.max_drop) + tolerance;
    if (!heights_) {
        return end.top + climb > floor.top;
    }
    const auto first = std::lower_bound(heights_->begin(), heights_->end(), end.lowest_top - floor.top - climb);
    return first != heights_->end() && *first <= end.top - floor.top + climb;
}

const std::vector<Crossings::Shore>& Crossings::shores_of(SpotId floor) {
    std::optional<std::vector<Shore>>& shores = shores_[floor.index()];
    if (shores) {
        return *shores;
    }
    shores.emplace();
    const Place& ground = survey_.place(floor);
    for (const Solid* solid : survey_.world.near(ground.bounds.grown(step_distance_))) {
        if ((solid->kind == SolidKind::block && !survey_.effort.geometric) ||
            !height_serves(*solid, survey_.solid(floor))) {
            continue;
        }
        for (const SpotId spot : survey_.by_surface[solid->id.index()]) {
            const Place& end = survey_.place(spot);
            if (distance(end.bounds, ground.bounds) <= step_distance_) {
                if (const double gap = spot == floor ? 0 : distance(ground.area, end.area); gap <= step_distance_) {
                    shores->push_back({spot, gap});
                }
            }
        }
    }
    return *shores;
}

/// A ramp counts with the height of its part near the other end that is nearest to that end's height.
double Crossings::height_towards(SpotId end, SpotId other) const {
    const Solid& solid = survey_.solid(end);
    if (solid.top == solid.lowest_top) {
        return solid.top;
    }
    const Segment link = shortest_link(survey_.place(end).area, survey_.place(other).area);
    double low = solid.height_at(link.a);
    double high = low;
    for (const Vec2& corner : survey_.place(end).area.outline) {
        if (distance(survey_.place(other).area, corner) <= (link.b - link.a).norm() + step_distance_) {
            low = std::min(low, solid.height_at(corner));
            high = std::max(high, solid.height_at(corner));
        }
    }
    return std::clamp(survey_.solid(other).top, low, high);
}

std::vector<Crossing> Crossings::from(SpotId place, double longest_span) {
    std::vector<Crossing> found;
    const Place& origin = survey_.place(place);
    for (const Solid* plane : survey_.world.near(origin.bounds.grown(step_distance_))) {
        if (plane->kind != SolidKind::plane || !height_serves(survey_.solid(place), *plane)) {
            continue;
        }
        for (const SpotId floor : survey_.by_surface[plane->id.index()]) {
            if (!is_floor(floor) || distance(origin.bounds, survey_.place(floor).bounds) > step_distance_) {
                continue;
            }
            const std::vector<Shore>& shores = shores_of(floor);
            const auto near_shore =
                std::find_if(shores.begin(), shores.end(), [&](const Shore& shore) { return shore.place == place; });
            for (std::size_t i = 0; near_shore != shores.end() && i < shores.size(); ++i) {
                const SpotId far = shores[i].place;
                if (distance(origin.bounds, survey_.place(far).bounds) > longest_span || connected(place, far)) {
                    continue;
                }

                const double span =
                    place == floor || far == floor ? 0 : distance(origin.bounds, survey_.place(far).bounds);
                found.push_back({place, far, floor, height_towards(place, far) - plane->top,
                                 height_towards(far, place) - plane->top, span, near_shore->gap, shores[i].gap});
            }
        }
    }
    return found;
}

} // namespace bridge3d
