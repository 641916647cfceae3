#include "worlds/surfaces/exact.hpp"

#include "worlds/surfaces/columns.hpp"
#include "worlds/surfaces/hull.hpp"
#include "worlds/surfaces/regions.hpp"

#include <bridge3d/toolkit.hpp>

#include <map>
#include <utility>

namespace bridge3d::surfaces {
namespace {

/// Heights that differ by less are one level.
constexpr double same_level = 2e-3;

double area_of(const std::vector<Polygon>& polygons) {
    double sum = 0;
    for (const Polygon& polygon : polygons) {
        sum += area(polygon);
    }
    return sum;
}

bool is_same_shape(const Polygon& a, const Polygon& b) {
    return corner_count(a) == corner_count(b) && std::abs(area(a) - area(b)) < 1e-5 * area(a) &&
           (area_centroid(a) - area_centroid(b)).norm() < 1e-4;
}

/// Whether the layer above leaves any of its top free.
bool is_uncovered(const Polygon& section, const std::vector<Polygon>& above) {
    std::vector<Ring> rings = rings_of(above);
    for (Ring& ring : rings) {
        std::ranges::reverse(ring);
    }
    const std::vector<Ring> own = rings_of({section});
    rings.insert(rings.end(), own.begin(), own.end());
    return area_of(region_within(rings)) > 1e-4;
}

/// The flat faces of a convex mesh that are turned up, or down, each with its outline seen from above.
std::vector<Slab> faces_turned(const Mesh& mesh, double up, double flat) {
    std::vector<std::pair<Vec3, const std::array<std::uint32_t, 3>*>> triangles;
    for (const auto& triangle : mesh.triangles) {
        if (const Vec3 normal = normal_of(mesh, triangle); up * normal.z() > 1e-4 * normal.norm()) {
            triangles.emplace_back(normal, &triangle);
        }
    }
    std::ranges::stable_sort(
        triangles, [](const auto& a, const auto& b) { return a.first.squaredNorm() > b.first.squaredNorm(); });
    std::vector<Slab> faces;
    for (const auto& [normal, triangle] : triangles) {
        auto face = std::ranges::find_if(faces, [&, corners = triangle](const Slab& other) {
            return std::all_of(corners->begin(), corners->end(), [&](std::uint32_t corner) {
                const Vec3& at = mesh.vertices[corner];
                return std::abs(other.height_at(xy(at)) - at.z()) <= flat * std::hypot(1, other.slope.norm());
            });
        });
        if (face == faces.end()) {
            face = faces.insert(face, {.anchor = mesh.vertices[triangle->front()], .slope = -xy(normal) / normal.z()});
        }
        for (const std::uint32_t corner : *triangle) {
            face->footprint.outline.push_back(xy(mesh.vertices[corner]));
        }
    }
    for (Slab& face : faces) {
        face.footprint = normalized({convex_hull(std::move(face.footprint.outline)), {}});
    }
    std::erase_if(
        faces, [](const Slab& face) { return face.footprint.outline.size() < 3 || mean_width(face.footprint) < 1e-4; });
    std::ranges::stable_sort(faces, [](const Slab& a, const Slab& b) { return area(a.footprint) > area(b.footprint); });
    return faces;
}

/// What the lower faces of a convex solid are like under a convex part of it.
struct Underside {
    double lowest = unlimited;
    double highest = -unlimited;
    Vec2 uphill = Vec2::Zero(); ///< Along the face that matters most.

    Underside(const Ring& part, const std::vector<Slab>& lower_faces) {
        double weightiest = 0;
        for (Slab face : lower_faces) {
            Ring& shared = face.footprint.outline;
            for_each_edge(part,
                          [&](const Segment& edge) { shared = clipped(shared, edge.a, left_of(edge.b - edge.a)); });
            if (shared.size() < 3 || !(mean_width(face.footprint) > tolerance)) {
                continue;
            }
            const auto [low, high] = face.top_range();
            lowest = std::min(lowest, low);
            highest = std::max(highest, high);
            if (const double weight = area(face.footprint) * (high - low); weight > weightiest) {
                weightiest = weight;
                uphill = face.slope.normalized();
            }
        }
    }
};

/// A bottom is level, so where the underside slopes over room for the robot, the face is cut into strips.
void add_strips(const Slab& face, const std::vector<Slab>& lower_faces, double too_low, Surfaces& result) {
    constexpr double least_width = 0.05;
    constexpr double least_rise = 0.04;
    constexpr double most_strips = 24;
    const Underside whole(face.footprint.outline, lower_faces);
    const auto [first, last] = Slab{.footprint = face.footprint, .slope = whole.uphill}.top_range();
    const double rise = whole.highest - whole.lowest;
    const int strips = static_cast<int>(
        std::max(1.0, std::min({std::ceil(rise / least_rise), (last - first) / least_width, most_strips})));
    const auto between = [&, from = first, width = (last - first) / strips](int begin, int end) {
        Slab strip = face;
        Ring& ring = strip.footprint.outline;
        ring = begin > 0 ? clipped(ring, whole.uphill * (from + (begin * width)), whole.uphill) : ring;
        ring = end < strips ? clipped(ring, whole.uphill * (from + (end * width)), -whole.uphill) : ring;
        strip.footprint = normalized(std::move(strip.footprint));
        strip.bottom = std::min(Underside(ring, lower_faces).lowest, strip.top_range().first);
        return strip;
    };
    int end = 1;
    while (end < strips && between(end, end + 1).bottom < too_low) {
        ++end;
    }
    result.slabs.push_back(between(0, end));
    for (; end < strips; ++end) {
        result.slabs.push_back(between(end, end + 1));
    }
    result.fills_underside = result.fills_underside || (rise > same_level && whole.highest > too_low);
}

} // namespace

std::optional<Surfaces> layers_of(const Mesh& mesh) {
    constexpr std::size_t most_levels = 400;
    std::multimap<double, Ring, std::greater<>> level_faces;
    Surfaces result;
    for (const auto& triangle : mesh.triangles) {
        const Vec3 normal = normal_of(mesh, triangle);
        const auto& [a, b, c] =
            std::tie(mesh.vertices[triangle[0]], mesh.vertices[triangle[1]], mesh.vertices[triangle[2]]);
        const auto [low, high] = std::minmax({a.z(), b.z(), c.z()});
        Ring seen{xy(a), xy(b), xy(c)};
        if (high - low <= same_level) {
            level_faces.emplace(high, std::move(seen));
            result.accuracy.height_error = std::max(result.accuracy.height_error, high - low);
        } else if (std::abs(normal.z()) > same_level * diameter(seen) / 4) {
            return std::nullopt;
        }
    }
    // From the top down: faces that are turned up add to the section, and the others take from it.
    std::vector<Polygon> section;
    std::vector<std::size_t> open;
    std::size_t levels = 0;
    for (auto face = level_faces.begin(); face != level_faces.end();) {
        const double level = face->first;
        std::vector<Ring> rings = rings_of(section);
        for (; face != level_faces.end() && face->first >= level - same_level; ++face) {
            rings.push_back(std::move(face->second));
            result.accuracy.height_error = std::max(result.accuracy.height_error, level - face->first);
        }
        const std::vector<Polygon> above = std::exchange(section, region_within(rings));
        std::vector<std::size_t> still_open;
        for (const std::size_t slab : open) {
            result.slabs[slab].bottom = level;
        }
        for (const Polygon& part : section) {
            const auto same = std::ranges::find_if(
                open, [&](std::size_t slab) { return is_same_shape(result.slabs[slab].footprint, part); });
            still_open.push_back(same != open.end() ? *same : result.slabs.size());
            if (same == open.end()) {
                result.slabs.push_back(
                    {.footprint = part, .anchor = {0, 0, level}, .walkable = is_uncovered(part, above)});
            }
        }
        open = std::move(still_open);
        if (++levels > most_levels) {
            return std::nullopt;
        }
    }
    // Faces that are not quite upright leave slivers under the lowest level.
    std::erase_if(result.slabs, [](const Slab& slab) {
        return slab.bottom == -unlimited && mean_width(slab.footprint) < same_level;
    });
    // Where solids of the mesh overlap, a section does not tell how often, and something is left over or missing.
    double volume = 0;
    double volume_error = 0;
    for (const Slab& slab : result.slabs) {
        volume += area(slab.footprint) * (slab.anchor.z() - slab.bottom);
        volume_error += 2 * area(slab.footprint) * result.accuracy.height_error;
    }
    const double enclosed = enclosed_volume(mesh);
    if (result.slabs.empty() || !(std::abs(volume - enclosed) <= volume_error + (2e-3 * enclosed))) {
        return std::nullopt;
    }
    return result;
}

std::optional<Surfaces> facets_of(const Mesh& mesh, const SurfaceOptions& options) {
    constexpr std::size_t most_triangles = 400;
    constexpr std::size_t most_faces = 12;
    if (mesh.triangles.size() > most_triangles) {
        return std::nullopt;
    }
    std::vector<Slab> faces = faces_turned(mesh, 1, 1e-4);
    const std::vector<Slab> lower_faces = faces_turned(mesh, -1, 1e-4);
    if (faces.empty() || faces.size() > most_faces) {
        return std::nullopt;
    }
    Surfaces result;
    const double allowed = std::min(options.tolerance.value_or(unlimited), usual_tolerance(options.robot) / 6);
    for (Slab& face : faces) {
        // The side of a tile that is barely tilted is no surface of its own.
        constexpr double sliver = 0.02;
        if (const double width = least_width(face.footprint.outline);
            width < sliver && face.slope.norm() > 2 && least_width(faces.front().footprint.outline) > 5 * sliver) {
            result.accuracy.include({.edge_error = width});
            continue;
        }
        if (const auto [low, high] = face.top_range(); high - low <= 2 * allowed) {
            face.anchor.z() = (low + high) / 2;
            face.slope.setZero();
            result.accuracy.include({.tolerance = allowed, .height_error = (high - low) / 2});
        }
        add_strips(face, lower_faces, options.ground.value_or(-unlimited) + options.robot.height, result);
    }
    return result;
}

} // namespace bridge3d::surfaces
