// A* over the visibility graph of a region's corners. A line is checked only when the search is about to take it.
#include "routing.hpp"

#include <queue>
#include <utility>

namespace bridge3d::exact {
namespace {

/// A corner that juts into the free space, with the directions of its two edges.
struct Corner {
    Vec2 at;
    Vec2 back = Vec2::Zero();
    Vec2 ahead = Vec2::Zero();

    /// A shortest path only ever grazes a corner.
    [[nodiscard]] bool is_grazed_along(const Vec2& direction) const {
        return cross(direction, back) * cross(direction, ahead) >= -1e-4 * direction.squaredNorm();
    }
};

void add_corners(const Ring& ring, std::vector<Corner>& corners) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
        const Vec2 back = ring[(i + ring.size() - 1) % ring.size()] - ring[i];
        const Vec2 ahead = ring[(i + 1) % ring.size()] - ring[i];
        if (cross(back, ahead) > 0) {
            corners.push_back({ring[i], back.normalized(), ahead.normalized()});
        }
    }
}

double length_by(const Vec2& point, const Segment& ends) { return (point - ends.a).norm() + (point - ends.b).norm(); }

/// Rules out most lines between the corners of a ragged region, far sooner than the rules would.
class EdgeFilter {
public:
    /// Of the edges that a way of at most `longest` between two ends might meet.
    EdgeFilter(const Polygon& area, const Segment& ends, double longest) {
        for_each_edge(area, [&](const Segment& edge) {
            if (length_by(edge.a, ends) - (2 * (edge.b - edge.a).norm()) <= longest) {
                edges_.push_back(edge);
            }
        });
    }

    /// An edge that has blocked one line is likely to block the next, so it moves forward.
    [[nodiscard]] bool blocks(const Segment& line) {
        const auto separates = [](const Segment& by, const Segment& ends) {
            const Vec2 along = by.b - by.a;
            const auto [low, high] = std::minmax({cross(along, ends.a - by.a), cross(along, ends.b - by.a)});
            return low < 0 && high > 0 && std::pow(std::min(-low, high), 2) > 1e-10 * along.squaredNorm();
        };
        const auto edge = std::ranges::find_if(
            edges_, [&](const Segment& each) { return separates(line, each) && separates(each, line); });
        Cutoff::count(static_cast<std::size_t>(edge - edges_.begin()));
        if (edge != edges_.end()) {
            std::iter_swap(edge, edges_.begin() + ((edge - edges_.begin()) / 8));
        }
        return edge != edges_.end();
    }

    /// A line may pass into a wall through one of its corners, and then no edge blocks it.
    [[nodiscard]] bool meets_a_corner(const Segment& line) const {
        const Vec2 along = line.b - line.a;
        const double hair = 1e-5 * along.norm();
        return std::ranges::any_of(edges_, [&](const Segment& edge) {
            return std::abs(cross(along, edge.a - line.a)) <= hair && along.dot(edge.a - line.a) > hair &&
                   along.dot(line.b - edge.a) > hair;
        });
    }

private:
    std::vector<Segment> edges_;
};

class WalkFinder {
public:
    WalkFinder(const Terrain& terrain, RegionId region) : terrain_(terrain), region_(region) {}

    [[nodiscard]] bool is_clear(const Vec2& from, const Vec2& to) const {
        return exact::is_clear(terrain_, region_, from, to);
    }

    /// Empty if there is no way. Among thousands of corners, the lines between all pairs would fill the memory, so a
    /// longer detour is allowed only when a shorter one has failed. The holes in `surroundings` count for the filter
    /// too.
    [[nodiscard]] std::vector<Corner> shortest(const Polygon& area, const Box& surroundings,
                                               const Segment& ends) const {
        constexpr std::size_t few_corners = 300;
        constexpr std::size_t many_corners = 4000;
        std::vector<Corner> corners{{ends.a}, {ends.b}};
        add_corners(area.outline, corners);
        for (const Ring& hole : area.holes) {
            add_corners(hole, corners);
        }
        const double straight = (ends.b - ends.a).norm();
        for (double detour = corners.size() > many_corners ? (straight / 4096) + tolerance : unlimited;; detour *= 3) {
            std::vector<Corner> near;
            std::ranges::copy_if(corners, std::back_inserter(near),
                                 [&](const Corner& corner) { return length_by(corner.at, ends) <= straight + detour; });
            const bool is_last = near.size() == corners.size();
            const double longest = is_last ? unlimited : straight + detour;
            std::optional<EdgeFilter> filter;
            if (corners.size() > few_corners) {
                filter.emplace(terrain_.area_near(region_, surroundings), ends, longest);
            }
            std::vector<Corner> way = no_longer_than(longest, near, filter, !filter);
            if (filter && !is_clear(ends.a, way)) {
                way = no_longer_than(longest, near, filter, true);
            }
            if (!way.empty() || is_last) {
                return way;
            }
        }
    }

    /// Corner 0 is the start and corner 1 the target. Unless `strictly`, the filter judges most lines between others.
    [[nodiscard]] std::vector<Corner> no_longer_than(double longest, const std::vector<Corner>& corners,
                                                     std::optional<EdgeFilter>& filter, bool strictly) const {
        struct Offer {
            double estimate;
            double length;
            std::size_t corner;
            std::size_t from;
            bool operator<(const Offer& other) const { return estimate > other.estimate; }
        };
        // Among many corners, weighted A* gives up a few hundredths of the length for most of the time.
        const double weight = filter ? 1.05 : 1;
        const std::size_t none = corners.size();
        std::vector<std::size_t> previous(corners.size(), none);
        std::priority_queue<Offer> offers;
        offers.push({0, 0, 0, 0});
        while (!offers.empty() && previous[1] == none) {
            const Offer taken = offers.top();
            offers.pop();
            const Corner& here = corners[taken.corner];
            const Segment leg{corners[taken.from].at, here.at};
            const auto asks_rules = [&] {
                return strictly || taken.from == 0 || taken.corner == 1 || filter->meets_a_corner(leg);
            };
            if (previous[taken.corner] != none ||
                (filter && filter->blocks(inner(leg, taken.from == 0, taken.corner == 1))) ||
                (taken.corner != 0 && asks_rules() && !is_clear(leg.a, leg.b))) {
                continue;
            }
            previous[taken.corner] = taken.from;
            Cutoff::count(corners.size());
            for (std::size_t next = 1; taken.corner != 1 && next < corners.size(); ++next) {
                const Vec2 line = corners[next].at - here.at;
                // An end may lie a hair inside a rounded corner, from where no line grazes it.
                const bool from_end =
                    (taken.corner == 0 || next == 1) && line.norm() <= 2 * terrain_.world().robot().radius;
                if (previous[next] == none &&
                    (from_end || next == 1 || (here.is_grazed_along(line) && corners[next].is_grazed_along(line)))) {
                    const double length = taken.length + line.norm();
                    if (const double left = (corners[1].at - corners[next].at).norm(); length + left <= longest) {
                        offers.push({length + (weight * left), length, next, taken.corner});
                    }
                }
            }
        }
        std::vector<Corner> way;
        for (std::size_t corner = 1; previous[1] != none && corner != 0; corner = previous[corner]) {
            way.push_back(corners[corner]);
        }
        std::ranges::reverse(way);
        return way;
    }

private:
    [[nodiscard]] bool is_clear(Vec2 from, const std::vector<Corner>& way) const {
        return std::ranges::all_of(way, [&](const Corner& to) { return is_clear(std::exchange(from, to.at), to.at); });
    }

    /// A leg less its parts near the ends of the walk, which may lie a hair outside the region.
    [[nodiscard]] Segment inner(const Segment& leg, bool from_start, bool to_target) const {
        const Vec2 along = leg.b - leg.a;
        const double near = 2 * std::max(terrain_.world().robot().radius, axis_radius);
        const Vec2 cut = along * std::min(0.5, near / std::max(along.norm(), tolerance));
        return {from_start ? Vec2(leg.a + cut) : leg.a, to_target ? Vec2(leg.b - cut) : leg.b};
    }

    const Terrain& terrain_;
    RegionId region_;
};

} // namespace

bool is_clear(const Terrain& terrain, RegionId region, const Vec2& from, const Vec2& to) {
    // A simple region answers faster than the rules, but only for points inside it.
    if (const Polygon& area = terrain.area(region); area.holes.size() <= 4 && area.outline.size() <= 64) {
        constexpr double slack = tolerance / 4;
        if (covers(area, {from, to}, slack)) {
            return true;
        }
        if (distance(area, from) <= slack && distance(area, to) <= slack) {
            return false;
        }
    }
    const World& world = terrain.world();
    return !check_motion(world, {stance_at(world, region.surface, from), stance_at(world, region.surface, to)});
}

std::vector<Stance> walk(const Terrain& terrain, RegionId region, const Stance& from, const Stance& to) {
    const World& world = terrain.world();
    if (is_clear(terrain, region, xy(from.at), xy(to.at))) {
        return {to};
    }
    const WalkFinder finder(terrain, region);
    const Segment straight{xy(from.at), xy(to.at)};
    const std::size_t hole_count = terrain.area(region).holes.size();
    // Distant holes are looked at only if the walk cannot do without them.
    for (double around = ((straight.b - straight.a).norm() / 4) + axis_radius;; around *= 4) {
        const Polygon area = terrain.area_near(region, bounds(straight).grown(around));
        const std::vector<Corner> way = finder.shortest(area, bounds(straight).grown(4 * around), straight);
        if (way.empty() && area.holes.size() < hole_count) {
            continue;
        }
        std::vector<Stance> stances;
        stances.reserve(way.size());
        for (const Corner& corner : way) {
            stances.push_back(&corner == &way.back() ? to : stance_at(world, region.surface, corner.at));
        }
        return stances;
    }
}

} // namespace bridge3d::exact
