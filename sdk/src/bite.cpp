// Weiler and Atherton's walk: along the ring while it is outside the cut, and backwards along the cut where it is not.
#include "bite.hpp"

#include <boost/container/small_vector.hpp>

#include <cmath>
#include <utility>

namespace bridge3d::detail {
namespace {

/// A corner that is this near an edge might be on either side of it once it is rounded.
constexpr double too_near = 10 * tolerance;

struct Crossing {
    Vec2 at;
    std::size_t ring_edge;
    std::size_t cut_edge;
    double ring_share;
    double cut_share;
    bool enters; ///< The ring goes into the cut.
};
using Crossings = boost::container::small_vector<Crossing, 8>;

Segment edge_of(const Ring& ring, std::size_t index) {
    return {ring[index], ring[index + 1 == ring.size() ? 0 : index + 1]};
}

/// In order along the ring. False if a corner is too near an edge, or the ring touches itself where it is crossed.
bool find_crossings(const Ring& ring, const Ring& cut, Crossings& crossings) {
    const Box extent = bounds(cut).grown(too_near);
    for (std::size_t i = 0; i < ring.size(); ++i) {
        const Segment edge = edge_of(ring, i);
        const Box box = bounds(edge).grown(too_near);
        const Vec2 along = edge.b - edge.a;
        for (std::size_t j = 0; j < cut.size() && box.overlaps(extent); ++j) {
            const Segment side = edge_of(cut, j);
            if (!box.overlaps(bounds(side))) {
                continue;
            }
            const Vec2 across = side.b - side.a;
            const Vec2 ends(cross(across, edge.a - side.a), cross(across, edge.b - side.a));
            const Vec2 sides(cross(along, side.a - edge.a), cross(along, side.b - edge.a));
            if ((std::abs(ends[0]) <= too_near * across.norm() && bounds(side).grown(too_near).contains(edge.a)) ||
                (std::abs(sides[0]) <= too_near * along.norm() && box.contains(side.a))) {
                return false;
            }
            if ((ends[0] > 0) != (ends[1] > 0) && (sides[0] > 0) != (sides[1] > 0)) {
                const double share = ends[0] / (ends[0] - ends[1]);
                const Vec2 at = edge.a + share * along;
                if (std::ranges::any_of(crossings,
                                        [&](const Crossing& old) { return (old.at - at).norm() <= too_near; })) {
                    return false;
                }
                crossings.push_back({at, i, j, share, sides[0] / (sides[0] - sides[1]), ends[1] > 0});
            }
        }
    }
    std::sort(crossings.begin(), crossings.end(), [](const Crossing& a, const Crossing& b) {
        return std::pair(a.ring_edge, a.ring_share) < std::pair(b.ring_edge, b.ring_share);
    });
    return true;
}

/// The crossing that comes first on the way backwards along the cut.
std::size_t behind(const Crossings& crossings, const Crossing& from) {
    const auto place = [&](const Crossing& one) {
        const std::pair own(one.cut_edge, one.cut_share);
        return std::pair(own < std::pair(from.cut_edge, from.cut_share), own);
    };
    return std::ranges::max_element(crossings, {}, place) - crossings.begin();
}

} // namespace

std::optional<std::vector<Ring>> bitten(const Ring& ring, const Ring& cut) {
    Crossings crossings;
    if (!find_crossings(ring, cut, crossings) || (crossings.empty() && contains(ring, cut.front()))) {
        return std::nullopt;
    }
    std::vector<Ring> parts;
    if (crossings.empty() && !contains(cut, ring.front())) {
        parts.push_back(ring);
    }
    boost::container::small_vector<bool, 8> is_passed(crossings.size(), false);
    for (std::size_t first = 0; first < crossings.size(); ++first) {
        if (crossings[first].enters || is_passed[first]) {
            continue;
        }
        Ring& part = parts.emplace_back();
        part.reserve(ring.size() + cut.size());
        std::size_t at = first;
        do {
            const std::size_t next = (at + 1) % crossings.size();
            const Crossing& out = crossings[at];
            const Crossing& in = crossings[next];
            const Crossing& onward = crossings[behind(crossings, in)];
            // Only a ring that crosses itself fails to go in and out by turns.
            if (std::exchange(is_passed[at], true) || !in.enters || onward.enters) {
                return std::nullopt;
            }
            part.push_back(out.at);
            for (std::size_t i = out.ring_edge + 1; i <= in.ring_edge + (next == 0 ? ring.size() : 0); ++i) {
                part.push_back(ring[i % ring.size()]);
            }
            part.push_back(in.at);
            const bool wraps = std::pair(onward.cut_edge, onward.cut_share) > std::pair(in.cut_edge, in.cut_share);
            for (std::size_t j = in.cut_edge + (wraps ? cut.size() : 0); j > onward.cut_edge; --j) {
                part.push_back(cut[j % cut.size()]);
            }
            at = &onward - crossings.data();
        } while (at != first);
    }
    return parts;
}

} // namespace bridge3d::detail
