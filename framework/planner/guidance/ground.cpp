#include "planner/guidance/ground.hpp"

#include <bridge3d/booleans.hpp>
#include <bridge3d/cutoff.hpp>
#include <bridge3d/resting.hpp>

namespace bridge3d::planner {
namespace {

/// Whether there is floor at about `by` to the right of a side.
bool has_floor_at(const Segment& side, const Polygon& floor, double by) {
    const Vec2 shift = (by - (axis_radius / 2)) * -left_of(side.b - side.a).normalized();
    return enters(floor, {side.a + shift, side.b + shift}, axis_radius / 4);
}

/// The outline of a wall, with each side that leaves only a ledge moved out over it, but for sharp notches. The other
/// sides keep their lines.
Ring over_ledges(const Ring& wall, const Polygon& floor, double width) {
    struct Side {
        Vec2 along;
        double shift;
    };
    const Box around = bounds(floor.outline).grown(axis_radius);
    std::vector<Side> sides;
    sides.reserve(wall.size());
    for_each_edge(wall, [&](const Segment& side) {
        const bool moves = bounds(side).overlaps(around) && has_floor_at(side, floor, -axis_radius / 2) &&
                           !has_floor_at(side, floor, width);
        sides.push_back({(side.b - side.a).normalized(), moves ? width : 0});
    });
    Ring moved;
    moved.reserve(wall.size());
    for (std::size_t index = 0; index < wall.size(); ++index) {
        const Vec2& corner = wall[index];
        const Side& before = sides[(index + wall.size() - 1) % wall.size()];
        const Side& after = sides[index];
        const double cosine = before.along.dot(after.along);
        const double sine = cross(before.along, after.along);
        const Vec2 end = corner - before.shift * left_of(before.along);
        const Vec2 start = corner - after.shift * left_of(after.along);
        if (before.shift + after.shift == 0 || (cosine < -0.25 && sine < 0)) {
            moved.push_back(corner); // In a sharp notch, a moved corner would cross the other side.
        } else if (before.shift == after.shift && sine > 0 &&
                   (has_floor_at({corner, corner + width * before.along}, floor, width) ||
                    has_floor_at({corner - width * after.along, corner}, floor, width))) {
            moved.insert(moved.end(), {end, corner, start}); // The floor widens beyond the corner.
        } else if (std::abs(sine) > 0.95) {
            moved.emplace_back(corner + (after.shift * before.along - before.shift * after.along) / sine);
        } else if (before.shift == after.shift && cosine > 0) {
            moved.emplace_back(corner - width * left_of(before.along + after.along) / (1 + cosine));
        } else {
            moved.insert(moved.end(), {end, start}); // The two lines meet far from the corner.
        }
    }
    return moved;
}

/// The narrowest ledge that one of the blocks might rest on.
double narrowest_support(const World& world) {
    const Robot& robot = world.robot();
    double least = unlimited;
    for (const Block& block : world.scene().blocks) {
        least = std::min({least, least_width(block.outline), robot.can_flip ? block.height : unlimited});
    }
    return robot.can_span ? contact_margin_share * least : least;
}

} // namespace

Ground::Ground(const World& world, const std::vector<SolidId>& focus, bool any_block)
    : bare_(world.bare()), narrowest_support_(any_block ? 0 : narrowest_support(world)), in_focus_(world.solid_count()),
      by_surface_(world.solid_count()) {
    for (const SolidId id : focus) {
        in_focus_[id.index()] = true;
    }
}

std::vector<SolidId> Ground::flush_with(const Solid& surface) const {
    const double level = bare_.robot().roughness + tolerance;
    std::vector<SolidId> found{surface.id};
    std::vector<bool> seen;
    for (std::size_t next = 0; next < found.size() && surface.kind == SolidKind::plane; ++next) {
        const Solid& plane = bare_.solid(found[next]);
        for (const Solid* other : bare_.near(plane.bounds.grown(tolerance))) {
            if (other->kind != SolidKind::plane || other->id == surface.id || by_surface_[other->id.index()] ||
                std::abs(other->top - surface.top) > level) {
                continue;
            }
            seen.resize(bare_.solid_count());
            if (!seen[other->id.index()] && share_an_edge(other->footprint, plane.footprint)) {
                seen[other->id.index()] = true;
                found.push_back(other->id);
            }
        }
    }
    return found;
}

/// The body keeps its radius from a wall that it cannot overhang. A tenth is spared, so that an exact fit is kept.
double Ground::useless_ledge(const Solid& wall, double floor) const {
    const bool keeps_off = wall.lowest_top > floor + clearance_against(bare_, wall, 0) + tolerance;
    return std::max(axis_radius, keeps_off ? 0.9 * std::min(bare_.robot().radius, narrowest_support_) : 0);
}

const std::vector<AreaId>& Ground::areas_of(SolidId surface) {
    if (by_surface_[surface.index()]) {
        return *by_surface_[surface.index()];
    }
    const Solid& solid = bare_.solid(surface);
    Area model{.low = solid.lowest_top, .high = solid.top, .is_floor = solid.kind == SolidKind::plane};
    const std::vector<SolidId> surfaces = flush_with(solid);
    std::vector<Polygon> footprints;
    for (const SolidId id : surfaces) {
        by_surface_[id.index()].emplace();
        footprints.push_back(bare_.solid(id).footprint);
        model.low = std::min(model.low, bare_.solid(id).lowest_top);
        model.high = std::max(model.high, bare_.solid(id).top);
    }
    if (solid.kind == SolidKind::obstacle) {
        return *by_surface_[surface.index()];
    }
    for (const Polygon& whole : surfaces.size() > 1 ? unite(footprints) : footprints) {
        std::vector<Polygon> cuts;
        for (const Solid* other : bare_.near(bounds(whole.outline).grown(-10 * tolerance))) {
            if (other->top > model.high + tolerance && other->bottom <= model.low + tolerance) {
                Polygon& cut = cuts.emplace_back(footprint_above(*other, model.high));
                cut.outline = over_ledges(cut.outline, whole, useless_ledge(*other, model.high));
            }
        }
        for (Polygon& part : subtract(whole, cuts)) {
            if (area(part) <= axis_radius * axis_radius) {
                continue;
            }
            const AreaId id(areas_.size());
            Area& made = *areas_.emplace_back(std::make_unique<Area>(model));
            made.bounds = bounds(part.outline);
            made.size = area(part);
            made.shape = std::move(part);
            for (const SolidId member : surfaces) {
                if (bare_.solid(member).bounds.overlaps(made.bounds.grown(-10 * tolerance))) {
                    made.surfaces.push_back(member);
                    by_surface_[member.index()]->push_back(id);
                }
            }
        }
    }
    return *by_surface_[surface.index()];
}

std::optional<AreaId> Ground::area_at(SolidId surface, const Vec2& point) {
    const std::vector<AreaId>& areas = areas_of(surface);
    std::optional<AreaId> nearest;
    double least = unlimited;
    for (const AreaId area : areas) {
        if (distance((*this)[area].bounds, bounds(point)) < least) {
            const double away = areas.size() == 1 ? 0 : distance((*this)[area].shape, point);
            nearest = away < least ? area : nearest;
            least = std::min(least, away);
        }
    }
    return nearest;
}

AreaId Ground::area_for(const Polygon& shape) {
    std::uint64_t key = 0;
    for_each_edge(shape, [&](const Segment& edge) { key = hashed(hashed(key, edge.a.x()), edge.a.y()); });
    const auto [entry, is_new] = by_shape_.try_emplace(key, areas_.size());
    if (is_new) {
        areas_.push_back(std::make_unique<Area>(Area{shape, bounds(shape.outline)}));
    }
    return entry->second;
}

double Ground::apart(AreaId a, AreaId b, double limit) {
    if (a == b || !(*this)[a].bounds.grown(limit + tolerance).overlaps((*this)[b].bounds)) {
        return a == b ? 0 : unlimited;
    }
    const auto [entry, is_new] = distances_.try_emplace((std::min(a, b).index() << 32U) | std::max(a, b).index());
    Distance& known = entry->second;
    if (is_new || (known.value == unlimited && known.limit < limit)) {
        known = {distance_within((*this)[a].shape, (*this)[b].shape, limit + tolerance), limit};
    }
    return known.value <= limit + tolerance ? known.value : unlimited;
}

double Ground::wall_at(const Vec2& point, double head) const {
    double highest = -unlimited;
    for (const Solid* solid : bare_.near(bounds(point))) {
        if (solid->bottom < head && solid->lowest_top > highest && distance(solid->footprint, point) <= 0) {
            highest = solid->lowest_top;
        }
    }
    return highest;
}

double Ground::barrier(AreaId a, AreaId b) {
    const Area& one = (*this)[a];
    const Area& other = (*this)[b];
    if (one.surfaces.empty() || other.surfaces.empty() || a == b) {
        return -unlimited;
    }
    const std::uint64_t key = (std::min(a, b).index() << 32U) | std::max(a, b).index();
    if (const auto known = barriers_.find(key); known != barriers_.end()) {
        return known->second;
    }
    const double head = std::max(one.high, other.high) + bare_.robot().height;
    const double stride = std::max(bare_.robot().max_gap, apart(a, b)) + tolerance;
    double lowest = apart(a, b) <= tolerance ? -unlimited : unlimited;
    const auto try_link = [&](const Segment& link) {
        if (lowest > -unlimited && (link.b - link.a).norm() <= stride) {
            lowest = std::min(lowest, wall_at((link.a + link.b) / 2, head));
        }
    };
    for_each_edge(one.shape, [&](const Segment& edge) {
        if (lowest == -unlimited || distance(bounds(edge), other.bounds) > stride) {
            return;
        }
        Cutoff::count(other.shape.outline.size());
        for_each_edge(other.shape, [&](const Segment& facing) {
            if (distance(bounds(edge), bounds(facing)) <= stride) {
                try_link(shortest_link(edge, facing));
                for (const double share : {0.1, 0.3, 0.5, 0.7, 0.9}) {
                    const Vec2 point = edge.a + share * (edge.b - edge.a);
                    try_link({point, nearest_point(facing, point)});
                }
            }
        });
    });
    return barriers_[key] = lowest;
}

const std::vector<AreaId>& Ground::floors_near(AreaId area, double limit, double smallest, double highest) {
    const auto [entry, is_new] = floors_.try_emplace(hashed(hashed(hashed(area.index(), limit), highest), smallest));
    std::vector<AreaId>& floors = entry->second;
    if (!is_new) {
        return floors;
    }
    for (const Solid* solid : bare_.near((*this)[area].bounds.grown(limit + tolerance))) {
        if (solid->kind == SolidKind::plane && solid->top <= highest && in_focus_[solid->id.index()]) {
            for (const AreaId floor : areas_of(solid->id)) {
                if ((*this)[floor].size >= smallest && !is_among(floors, floor) &&
                    apart(area, floor, limit) < unlimited) {
                    floors.push_back(floor);
                }
            }
        }
    }
    return floors;
}

} // namespace bridge3d::planner
