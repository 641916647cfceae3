#include "worlds/surfaces/regions.hpp"

#include "files/io/limits.hpp"
#include "files/io/outline_check.hpp"

#include <polyclipping/clipper.hpp>

#include <cmath>

namespace bridge3d::surfaces {
namespace {

namespace cl = ClipperLib;

constexpr double units = 1e8;
/// Wider than the rounding of a float at a few tens of metres.
constexpr double crack = 2e-5;

cl::Paths mitred(const cl::Paths& paths, double by) {
    constexpr double longest_mitre = 100;
    cl::ClipperOffset offsetter(longest_mitre);
    offsetter.AddPaths(paths, cl::jtMiter, cl::etClosedPolygon);
    cl::Paths result;
    offsetter.Execute(result, by * units);
    return result;
}

cl::Paths positive_fill(const cl::Paths& paths, const cl::Path* window = nullptr) {
    cl::Clipper clipper;
    clipper.AddPaths(paths, cl::ptSubject, true);
    if (window != nullptr) {
        clipper.AddPath(*window, cl::ptClip, true);
    }
    cl::Paths result;
    clipper.Execute(window != nullptr ? cl::ctIntersection : cl::ctUnion, result, cl::pftPositive, cl::pftPositive);
    cl::CleanPolygons(result, crack * units / 4);
    return result;
}

class RegionBuilder {
public:
    explicit RegionBuilder(const Vec2& nearby) : origin_(nearby.array().round()) {}

    [[nodiscard]] cl::Paths paths_of(const std::vector<Ring>& rings) const {
        cl::Paths paths;
        for (const Ring& ring : rings) {
            cl::Path& path = paths.emplace_back();
            for (const Vec2& point : ring) {
                const Vec2 scaled = (point - origin_) * units;
                path.emplace_back(std::llround(scaled.x()), std::llround(scaled.y()));
            }
        }
        return paths;
    }

    /// Rings that touch come apart, or join, when they grow slightly.
    void add(const cl::Paths& paths, int attempt = 0) {
        constexpr int most_attempts = 3;
        for (Polygon& polygon : polygons_of(paths)) {
            std::vector<std::size_t> touching;
            if (corner_count(polygon) > io::limits::vertices_per_solid) {
                add_halves(polygon);
            } else if (!io::outline_problem(polygon, &touching) && touching.empty()) {
                polygons.push_back(std::move(polygon));
            } else if (attempt < most_attempts) {
                add(positive_fill(mitred(paths_of(rings_of({polygon})), crack * (1 + (4 * attempt)))), attempt + 1);
            } else {
                polygons.push_back({convex_hull(polygon.outline), {}});
            }
        }
    }

    std::vector<Polygon> polygons;

private:
    void add_halves(const Polygon& polygon) {
        Box first = bounds(polygon.outline).grown(1);
        Box second = first;
        if (first.max_x - first.min_x > first.max_y - first.min_y) {
            first.max_x = second.min_x = (first.min_x + first.max_x) / 2;
        } else {
            first.max_y = second.min_y = (first.min_y + first.max_y) / 2;
        }
        for (const cl::Path& window : paths_of({rectangle(first), rectangle(second)})) {
            add(positive_fill(paths_of(rings_of({polygon})), &window));
        }
    }

    [[nodiscard]] std::vector<Polygon> polygons_of(const cl::Paths& paths) const {
        std::vector<std::pair<double, Ring>> rings;
        for (const cl::Path& path : paths) {
            Ring ring;
            for (const cl::IntPoint& point : path) {
                ring.emplace_back(origin_ + Vec2(static_cast<double>(point.X), static_cast<double>(point.Y)) / units);
            }
            if (ring.size() >= 3 && std::abs(mean_width({ring, {}})) > crack) {
                rings.emplace_back(cl::Area(path), std::move(ring));
            }
        }
        // The smallest outlines come first, so a hole finds its own.
        std::ranges::sort(rings, [](const auto& a, const auto& b) { return a.first < b.first; });
        std::vector<Polygon> found;
        std::vector<Box> boxes;
        for (const auto& [size, ring] : rings) {
            if (size > 0) {
                found.push_back({ring, {}});
                boxes.push_back(bounds(ring));
            }
        }
        for (auto& [size, ring] : rings) {
            const Vec2 beside = ((ring[0] + ring[1]) / 2) + (left_of(ring[1] - ring[0]).normalized() * tolerance);
            for (std::size_t i = 0; size < 0 && i < found.size(); ++i) {
                if (boxes[i].contains(beside) && contains(found[i].outline, beside)) {
                    found[i].holes.push_back(std::move(ring));
                    break;
                }
            }
        }
        return found;
    }

    Vec2 origin_;
};

std::vector<Polygon> region_of(const std::vector<Ring>& rings, bool closes_cracks) {
    const auto first = std::ranges::find_if(rings, [](const Ring& ring) { return !ring.empty(); });
    if (first == rings.end()) {
        return {};
    }
    RegionBuilder builder(first->front());
    cl::Paths paths = positive_fill(builder.paths_of(rings));
    if (closes_cracks) {
        paths = positive_fill(mitred(mitred(mitred(paths, crack), -2 * crack), crack));
    }
    builder.add(paths);
    return std::move(builder.polygons);
}

} // namespace

std::vector<Polygon> region_within(const std::vector<Ring>& rings) { return region_of(rings, true); }

std::vector<Polygon> region_within_apart(const std::vector<Ring>& rings) { return region_of(rings, false); }

std::vector<Ring> rings_of(const std::vector<Polygon>& polygons) {
    std::vector<Ring> rings;
    for (const Polygon& polygon : polygons) {
        rings.push_back(polygon.outline);
        rings.insert(rings.end(), polygon.holes.begin(), polygon.holes.end());
    }
    return rings;
}

std::size_t corner_count(const Polygon& polygon) {
    std::size_t count = polygon.outline.size();
    for (const Ring& hole : polygon.holes) {
        count += hole.size();
    }
    return count;
}

double mean_width(const Polygon& polygon) {
    double perimeter = 0;
    for_each_edge(polygon, [&](const Segment& edge) { perimeter += (edge.b - edge.a).norm(); });
    return 2 * area(polygon) / perimeter;
}

} // namespace bridge3d::surfaces
