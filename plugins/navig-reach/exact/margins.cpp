// A shortest walk grazes corners. It is first led square through the doors on its way. Then points along it are moved
// off the edges, and the Ramer-Douglas-Peucker algorithm drops those that are not needed.
#include "routing.hpp"

#include <span>

namespace bridge3d::exact {
namespace {

/// A point of the new walk, and how far from it the walk may pass.
struct Sample {
    Vec2 at;
    double tolerance = 0;
};

struct Contact {
    Vec2 at = Vec2::Zero();
    Vec2 inwards = Vec2::Zero();
    double distance = unlimited;
};

/// Judged by the edges' sides, the direction is inwards even from a point on an edge or a hair outside.
Contact nearest_contact(const std::vector<Segment>& edges, const Vec2& point) {
    Contact contact;
    Vec2 normal = Vec2::Zero();
    for (const Segment& edge : edges) {
        const Vec2 nearest = nearest_point(edge, point);
        const double away = (nearest - point).norm();
        if (away < contact.distance - (tolerance / 100)) {
            contact = {nearest, Vec2::Zero(), away};
            normal.setZero();
        }
        if (away <= contact.distance + (tolerance / 100) && (nearest - contact.at).norm() <= tolerance) {
            normal += left_of(edge.b - edge.a).normalized();
        }
    }
    const bool is_inside = contact.distance > 10 * tolerance && normal.dot(point - contact.at) > 0;
    contact.inwards = (is_inside ? Vec2(point - contact.at) : normal).normalized();
    return contact;
}

/// The largest disc in the free space that touches an edge at a contact. Its centre is on the medial axis.
struct Disc {
    Vec2 centre;
    double radius;
    Vec2 opposite; ///< Where else it touches. It is the contact itself if the disc is as large as was asked.
};

Disc disc_at(const std::vector<Segment>& edges, const Contact& contact, double largest) {
    constexpr int most_rounds = 6;
    Disc disc{contact.at + largest * contact.inwards, largest, contact.at};
    for (int round = 0; round < most_rounds; ++round) {
        const Contact other = nearest_contact(edges, disc.centre);
        const Vec2 chord = other.at - contact.at;
        if (other.distance >= 0.99 * disc.radius || chord.dot(contact.inwards) <= tolerance) {
            break;
        }
        const double radius = chord.squaredNorm() / (2 * chord.dot(contact.inwards));
        disc = {contact.at + radius * contact.inwards, radius, other.at};
    }
    return disc;
}

/// Calls `visit(point, ahead, edges)` along a walk, with the edges within `range` of the point. It returns how far to
/// go on.
template <class Visit>
void for_points_along(const Terrain& terrain, RegionId region, const std::vector<Vec2>& walk, double range,
                      const Visit& visit) {
    std::vector<Segment> near;
    for (std::size_t i = 1; i < walk.size(); ++i) {
        const Segment leg{walk[i - 1], walk[i]};
        const Box around = bounds(leg).grown(range);
        std::vector<Segment> edges;
        for_each_edge(terrain.area_near(region, around), [&](const Segment& edge) {
            if (bounds(edge).overlaps(around)) {
                if (const Segment link = shortest_link(edge, leg); (link.b - link.a).norm() <= range) {
                    edges.push_back(edge);
                }
            }
        });
        const double length = (leg.b - leg.a).norm();
        const Vec2 ahead = (leg.b - leg.a).normalized();
        for (double done = 0; done < length;) {
            const Vec2 point = leg.a + done * ahead;
            const Box box = bounds(point).grown(range);
            near.clear();
            std::ranges::copy_if(edges, std::back_inserter(near),
                                 [&](const Segment& edge) { return bounds(edge).overlaps(box); });
            Cutoff::count(edges.size());
            const double stride = std::max(visit(point, ahead, near), length / 2000);
            done = edges.empty() ? length : done + stride;
        }
    }
}

/// A cross-section of a narrow place.
struct Section {
    Vec2 middle;
    Vec2 ahead;
    double half_width;
};

/// The first and the last of the narrowest sections of each place where the walk passes between fixed things that
/// are little further apart than two bodies.
std::vector<std::pair<Section, Section>> doors_along(const Terrain& terrain, RegionId region,
                                                     const std::vector<Vec2>& walk) {
    const World& world = terrain.world();
    const double radius = world.robot().radius;
    const double narrow = 1.25 * radius;
    const double bulk = 1.1 * std::max(radius, carried_load(world).value_or(CarriedLoad()).radius);
    const auto is_by_a_block = [&](const Vec2& point) {
        return std::ranges::any_of(world.near(bounds(point).grown(bulk)), [&](const Solid* solid) {
            return solid->kind == SolidKind::block && distance(solid->footprint, point) <= bulk;
        });
    };
    std::vector<std::pair<Section, Section>> doors;
    bool is_in_door = false;
    for_points_along(terrain, region, walk, 2 * narrow, [&](const Vec2& point, const Vec2& way, const auto& edges) {
        const Contact contact = nearest_contact(edges, point);
        const Disc disc = contact.distance < narrow ? disc_at(edges, contact, narrow) : Disc{point, narrow, point};
        const Vec2 across = left_of(disc.opposite - contact.at).normalized();
        const bool was_in_door = is_in_door;
        is_in_door = (disc.opposite - disc.centre).dot(contact.inwards) > 0.9 * disc.radius &&
                     !is_by_a_block(contact.at) && !is_by_a_block(disc.opposite);
        const Section section{disc.centre, across.dot(way) > 0 ? across : Vec2(-across), disc.radius};
        if (is_in_door && !was_in_door) {
            doors.emplace_back(section, section);
        } else if (is_in_door && disc.radius < 0.99 * doors.back().first.half_width) {
            doors.back() = {section, section};
        } else if (is_in_door && disc.radius < 1.01 * doors.back().first.half_width) {
            doors.back().second = section;
        }
        return std::max(radius / 4, std::min(contact.distance, 2 * narrow) - narrow);
    });
    return doors;
}

/// Appends the samples after the first that are needed. False if the way between two neighbours is not clear.
template <class IsClear>
bool simplify(std::span<const Sample> samples, const IsClear& is_clear, std::vector<Vec2>& walk) {
    const Segment line{samples.front().at, samples.back().at};
    std::size_t worst = samples.size() / 2;
    double excess = 0;
    for (std::size_t i = 1; i + 1 < samples.size(); ++i) {
        const double off = (nearest_point(line, samples[i].at) - samples[i].at).norm() - samples[i].tolerance;
        if (off > excess) {
            excess = off;
            worst = i;
        }
    }
    if (excess == 0 && is_clear(line)) {
        walk.push_back(line.b);
        return true;
    }
    return samples.size() > 2 && simplify(samples.first(worst + 1), is_clear, walk) &&
           simplify(samples.subspan(worst), is_clear, walk);
}

/// Appends a walk, less its start, with its margin. It is appended as it is if no such walk is clear.
void append_with_margin(const Terrain& terrain, RegionId region, const std::vector<Vec2>& walk, double margin,
                        std::vector<Vec2>& result) {
    // The lines between the points pass nearer to a corner than the points do.
    const double wanted = 1.3 * margin;
    const double range = std::max(4 * margin, terrain.world().robot().radius);
    std::vector<Sample> samples{{walk.front()}};
    for_points_along(terrain, region, walk, range, [&](const Vec2& point, const Vec2& /*ahead*/, const auto& edges) {
        const Contact contact = nearest_contact(edges, point);
        const double depth = std::min(contact.distance, range);
        Sample sample{point, depth - (1.1 * margin)};
        if (depth < wanted) {
            const Disc disc = disc_at(edges, contact, wanted);
            sample = {disc.centre, disc.radius / 10};
        }
        // A point beside an end would only make a kink.
        if (std::min((point - walk.front()).norm(), (point - walk.back()).norm()) > margin / 2) {
            samples.push_back(sample);
        }
        return std::max(margin, depth - margin);
    });
    samples.push_back({walk.back()});
    const std::size_t size = result.size();
    const auto clear = [&](const Segment& line) { return is_clear(terrain, region, line.a, line.b); };
    if (!simplify(samples, clear, result)) {
        result.resize(size);
        result.insert(result.end(), walk.begin() + 1, walk.end());
    }
}

/// The straight way through a door, from where the body is still clear of it to where it is clear again. Empty if
/// there is none, or if the walk does not pass right through on its way between its `ends`.
std::vector<Vec2> line_through(const Terrain& terrain, RegionId region, const std::pair<Section, Section>& door,
                               const Segment& ends, double margin) {
    const auto beyond = [&](const Section& section, double sign, const Vec2& end) -> std::optional<Vec2> {
        const Vec2 outwards = sign * section.ahead;
        const double radius = terrain.world().robot().radius;
        const double away = (end - section.middle).norm();
        for (const double length : {radius, radius / 2, 0.0}) {
            const bool stops_short = away < 2 * radius && outwards.dot(end - section.middle) < length;
            if (!stops_short &&
                is_clear(terrain, region, section.middle, section.middle + (length + margin) * outwards)) {
                return section.middle + length * outwards;
            }
        }
        return std::nullopt;
    };
    const std::optional<Vec2> entry = beyond(door.first, -1, ends.a);
    const std::optional<Vec2> exit = beyond(door.second, 1, ends.b);
    return entry && exit && is_clear(terrain, region, *entry, *exit) ? std::vector{*entry, *exit} : std::vector<Vec2>();
}

} // namespace

std::vector<Vec2> with_margin(const Terrain& terrain, RegionId region, const std::vector<Vec2>& shortest,
                              double margin) {
    if (margin <= 0 || (shortest.back() - shortest.front()).norm() <= 2 * margin) {
        return shortest;
    }
    const World& world = terrain.world();
    std::vector<Vec2> result{shortest.front()};
    const auto walk_to = [&](const Vec2& end) {
        std::vector<Vec2> points{result.back()};
        for (const Stance& stance : walk(terrain, region, stance_at(world, region.surface, result.back()),
                                         stance_at(world, region.surface, end))) {
            points.push_back(xy(stance.at));
        }
        if (points.size() > 1) {
            append_with_margin(terrain, region, points, margin, result);
        }
        return points.size() > 1;
    };
    if (world.robot().radius > 0 && !world.block_of(region.surface)) {
        for (const auto& door : doors_along(terrain, region, shortest)) {
            const std::vector<Vec2> line =
                line_through(terrain, region, door, {result.back(), shortest.back()}, margin);
            if (!line.empty() && walk_to(line.front())) {
                append_with_margin(terrain, region, line, margin, result);
            }
        }
    }
    if (result.size() == 1 || !walk_to(shortest.back())) {
        result.resize(1);
        append_with_margin(terrain, region, shortest, margin, result);
    }
    return result;
}

} // namespace bridge3d::exact
