#include <bridge3d/toolkit.hpp>

#include <cmath>
#include <map>

namespace bridge3d {
namespace {

/// The x of each corner, with those that are all but equal made equal, so that no piece is a sliver.
std::vector<double> cuts_of(const Polygon& polygon) {
    std::vector<double> cuts;
    for_each_edge(polygon, [&](const Segment& edge) { cuts.push_back(edge.a.x()); });
    std::sort(cuts.begin(), cuts.end());
    cuts.erase(std::unique(cuts.begin(), cuts.end(), [](double a, double b) { return b - a < tolerance / 4; }),
               cuts.end());
    return cuts;
}

} // namespace

bool is_convex(const Polygon& polygon) {
    const Ring& ring = polygon.outline;
    if (ring.size() < 3 || !polygon.holes.empty()) {
        return false;
    }
    Vec2 before = ring.front() - ring.back();
    for (std::size_t i = 0; i < ring.size(); ++i) {
        const Vec2 after = ring[i + 1 == ring.size() ? 0 : i + 1] - ring[i];
        if (cross(before, after) <= 0) {
            return false;
        }
        before = after;
    }
    return true;
}

Ring inset_convex(const Ring& ring, double by) {
    Ring left = ring;
    for_each_edge(ring, [&](const Segment& edge) {
        const Vec2 inwards = left_of(edge.b - edge.a).normalized();
        left = clipped(left, edge.a + by * inwards, inwards);
    });
    left = normalized({std::move(left), {}}).outline;
    return left.size() < 3 ? Ring() : left;
}

// Cut along x at every corner. Between two cuts the edges pair up from below into trapezoids, and a trapezoid goes on
// for as long as its two edges do.
std::vector<Ring> convex_pieces(const Polygon& polygon) {
    if (Ring hull = convex_hull(polygon.outline); polygon.holes.empty() && hull.size() == polygon.outline.size()) {
        return {std::move(hull)};
    }
    const std::vector<double> cuts = cuts_of(polygon);
    const auto on_cut = [&](const Vec2& point) {
        return Vec2(*(std::upper_bound(cuts.begin(), cuts.end(), point.x()) - 1), point.y());
    };
    std::vector<Segment> edges;
    for_each_edge(polygon, [&](const Segment& edge) { edges.push_back({on_cut(edge.a), on_cut(edge.b)}); });
    const auto at = [](const Segment* edge, double x) {
        return Vec2(x, std::lerp(edge->a.y(), edge->b.y(), (x - edge->a.x()) / (edge->b.x() - edge->a.x())));
    };
    std::vector<Ring> pieces;
    std::map<std::pair<const Segment*, const Segment*>, std::size_t> piece_between;
    for (std::size_t cut = 1; cut < cuts.size(); ++cut) {
        const double left = cuts[cut - 1];
        const double right = cuts[cut];
        std::vector<const Segment*> crossing;
        for (const Segment& edge : edges) {
            if (bounds(edge).min_x <= left && right <= bounds(edge).max_x) {
                crossing.push_back(&edge);
            }
        }
        std::sort(crossing.begin(), crossing.end(),
                  [&, middle = (left + right) / 2](const Segment* a, const Segment* b) {
                      return at(a, middle).y() < at(b, middle).y();
                  });
        for (std::size_t i = 0; i + 1 < crossing.size(); i += 2) {
            const auto [entry, is_new] = piece_between.try_emplace({crossing[i], crossing[i + 1]}, pieces.size());
            if (is_new || pieces[entry->second].back().x() != left) {
                entry->second = pieces.size();
                pieces.push_back({at(crossing[i + 1], left), at(crossing[i], left)});
            }
            Ring& piece = pieces[entry->second];
            piece.resize(2);
            piece.insert(piece.end(), {at(crossing[i], right), at(crossing[i + 1], right)});
        }
    }
    for (Ring& piece : pieces) {
        piece = convex_hull(std::move(piece));
    }
    std::erase_if(pieces, [](const Ring& piece) { return piece.size() < 3; });
    return pieces;
}

} // namespace bridge3d
