// Sorts the parts of a mesh into those that keep their exact shape, and those that go through a grid.
#include "worlds/surfaces/columns.hpp"
#include "worlds/surfaces/exact.hpp"
#include "worlds/surfaces/hull.hpp"

#include <Eigen/Geometry>
#include <boost/pending/disjoint_sets.hpp>

#include <utility>

namespace bridge3d::surfaces {
namespace {

/// A connected part of a mesh.
struct Shell {
    Mesh mesh;
    Eigen::AlignedBox3d box;
    bool is_closed = false;   ///< Each edge has an even number of faces.
    bool is_oriented = false; ///< And as many run along it one way as the other.
    double volume = 0;
};

void append(Mesh& mesh, const Mesh& more) {
    const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
    mesh.vertices.insert(mesh.vertices.end(), more.vertices.begin(), more.vertices.end());
    for (const auto& [a, b, c] : more.triangles) {
        mesh.triangles.push_back({first + a, first + b, first + c});
    }
}

/// Makes one vertex of those at one place.
void weld(Mesh& mesh) {
    constexpr double per_length = 1e5;
    std::vector<std::pair<std::array<std::int64_t, 3>, std::uint32_t>> places;
    places.reserve(mesh.vertices.size());
    for (const Vec3& at : mesh.vertices) {
        const Vec3 place = ((at - mesh.vertices.front()) * per_length).array().round();
        places.push_back({{static_cast<std::int64_t>(place.x()), static_cast<std::int64_t>(place.y()),
                           static_cast<std::int64_t>(place.z())},
                          static_cast<std::uint32_t>(places.size())});
    }
    std::ranges::sort(places);
    std::vector<std::uint32_t> leader(places.size());
    for (std::size_t i = 0; i < places.size(); ++i) {
        leader[places[i].second] =
            i > 0 && places[i].first == places[i - 1].first ? leader[places[i - 1].second] : places[i].second;
    }
    for (auto& triangle : mesh.triangles) {
        triangle = {leader[triangle[0]], leader[triangle[1]], leader[triangle[2]]};
    }
    std::erase_if(mesh.triangles, [](const auto& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
}

void examine(Shell& shell) {
    std::vector<std::uint64_t> edges;
    edges.reserve(3 * shell.mesh.triangles.size());
    for (const auto& triangle : shell.mesh.triangles) {
        for (std::size_t i = 0; i < 3; ++i) {
            const auto [low, high] = std::minmax(triangle[i], triangle[(i + 1) % 3]);
            edges.push_back((std::uint64_t{low} << 33U) | (std::uint64_t{high} << 1U) | (low == triangle[i] ? 1 : 0));
        }
    }
    std::ranges::sort(edges);
    shell.is_closed = shell.is_oriented = true;
    for (std::size_t begin = 0, end = 0; begin < edges.size(); begin = end) {
        int balance = 0;
        for (; end < edges.size() && edges[end] >> 1U == edges[begin] >> 1U; ++end) {
            balance += (edges[end] & 1U) != 0 ? 1 : -1;
        }
        shell.is_closed = shell.is_closed && balance % 2 == 0;
        shell.is_oriented = shell.is_oriented && balance == 0;
    }
    shell.volume = shell.is_oriented ? enclosed_volume(shell.mesh) : 0;
}

std::vector<Shell> shells_of(Mesh mesh) {
    weld(mesh);
    boost::disjoint_sets_with_storage<> joined(mesh.vertices.size());
    for (const auto& [a, b, c] : mesh.triangles) {
        joined.union_set(a, b);
        joined.union_set(a, c);
    }
    std::vector<Shell> shells;
    std::vector<std::uint32_t> shell_of(mesh.vertices.size(), nothing);
    std::vector<std::uint32_t> renumbered(mesh.vertices.size(), nothing);
    for (auto triangle : mesh.triangles) {
        std::uint32_t& index = shell_of[joined.find_set(triangle[0])];
        if (index == nothing) {
            index = static_cast<std::uint32_t>(shells.size());
            shells.emplace_back();
        }
        Shell& shell = shells[index];
        for (std::uint32_t& corner : triangle) {
            if (renumbered[corner] == nothing) {
                renumbered[corner] = static_cast<std::uint32_t>(shell.mesh.vertices.size());
                shell.mesh.vertices.push_back(mesh.vertices[corner]);
                shell.box.extend(mesh.vertices[corner]);
            }
            corner = renumbered[corner];
        }
        shell.mesh.triangles.push_back(triangle);
    }
    std::ranges::for_each(shells, examine);
    return shells;
}

/// Whether an odd number of faces is over the point.
bool encloses(const Shell& shell, const Vec3& point) {
    const Vec2 place = xy(point) + Vec2(1.37e-5, 0.71e-5);
    const Mesh& mesh = shell.mesh;
    return shell.box.contains(point) &&
           std::ranges::count_if(
               mesh.triangles,
               [&](const auto& triangle) {
                   const Vec3 normal = normal_of(mesh, triangle);
                   const auto seen = [&](std::size_t corner) { return xy(mesh.vertices[triangle[corner]]); };
                   return normal.z() * normal.dot(mesh.vertices[triangle[0]] - point) > 0 &&
                          contains(Ring{seen(0), seen(1), seen(2)}, place);
               }) % 2 ==
               1;
}

/// A shell that is turned inwards is a cavity of the solid around it. On its own it is a solid that was mirrored, or
/// a room.
void resolve_hollows(std::vector<Shell>& shells, const SurfaceOptions& options) {
    constexpr std::size_t most_searched = 2'000;
    for (Shell& hollow : shells) {
        if (hollow.volume >= 0 || shells.size() > most_searched) {
            continue;
        }
        const auto around = std::ranges::find_if(shells, [&](const Shell& other) {
            return other.volume > -hollow.volume && other.box.contains(hollow.box) &&
                   encloses(other, hollow.box.center());
        });
        if (around != shells.end()) {
            append(around->mesh, std::exchange(hollow, {}).mesh);
        }
    }
    std::erase_if(shells, [](const Shell& shell) { return shell.mesh.triangles.empty(); });
    for (Shell& shell : shells) {
        if (shell.is_closed && options.indoors && encloses(shell, *options.indoors)) {
            shell.is_closed = shell.is_oriented = false;
        }
        for (auto& triangle : shell.mesh.triangles) {
            std::swap(triangle[0], triangle[shell.volume < 0 ? 1 : 0]);
        }
    }
}

/// The hull, if the closed mesh is just that, whichever way its faces are turned.
std::optional<Mesh> as_convex(const Mesh& mesh) {
    constexpr std::size_t most_triangles = 400;
    if (mesh.triangles.size() > most_triangles) {
        return std::nullopt;
    }
    for (const auto& triangle : mesh.triangles) {
        const Vec3 normal = normal_of(mesh, triangle);
        const double flat = (2e-4 * normal.norm()) + 1e-9;
        const auto any_on = [&](double side) {
            return std::ranges::any_of(mesh.vertices, [&](const Vec3& at) {
                return side * normal.dot(at - mesh.vertices[triangle[0]]) > flat;
            });
        };
        if (any_on(1) && any_on(-1)) {
            return std::nullopt;
        }
    }
    Mesh hull = hull_of(mesh.vertices);
    return hull.triangles.empty() ? std::nullopt : std::optional(std::move(hull));
}

std::optional<Surfaces> exact_surfaces(const Shell& shell, const SurfaceOptions& options) {
    constexpr std::size_t most_triangles = 50'000;
    if (!shell.is_closed || shell.mesh.triangles.size() > most_triangles) {
        return std::nullopt;
    }
    const std::optional<Mesh> hull = as_convex(shell.mesh);
    std::optional<Surfaces> exact = hull || shell.is_oriented ? layers_of(hull ? *hull : shell.mesh) : std::nullopt;
    return exact || !hull ? exact : facets_of(*hull, options);
}

} // namespace

Surfaces surfaces_of_mesh(Mesh mesh, const SurfaceOptions& options) {
    options.progress("Sorting triangles");
    std::vector<Shell> shells = shells_of(std::move(mesh));
    resolve_hollows(shells, options);
    SurfaceOptions grounded = options;
    Eigen::AlignedBox3d box;
    for (const Shell& shell : shells) {
        box.extend(shell.box);
    }
    grounded.ground = options.ground.value_or(box.min().z());

    // Screws and slats would be many solids for little, so the larger parts go first, for as long as they are few.
    std::ranges::stable_sort(shells, [](const Shell& a, const Shell& b) {
        return a.box.sizes().squaredNorm() > b.box.sizes().squaredNorm();
    });
    const double most_slabs = std::min(60 + (4 * box.sizes().x() * box.sizes().y()), 10'000.0);
    Surfaces result;
    Mesh solids;
    Mesh sheets;
    for (Shell& shell : shells) {
        const double room = most_slabs - static_cast<double>(result.slabs.size());
        if (auto exact = room > 0 ? exact_surfaces(shell, grounded) : std::nullopt;
            exact && static_cast<double>(exact->slabs.size()) <= room) {
            result.include(std::move(*exact));
        } else {
            append(shell.is_oriented ? solids : sheets, std::exchange(shell.mesh, {}));
        }
    }
    const std::size_t closed = solids.triangles.size();
    append(solids, std::exchange(sheets, {}));
    if (!solids.triangles.empty()) {
        const SurfaceOptions& own = result.slabs.empty() ? options : grounded;
        result.include(surfaces_of_columns(columns_of_mesh(solids, closed, own), own));
    }
    return result;
}

} // namespace bridge3d::surfaces
