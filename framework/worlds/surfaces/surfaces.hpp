#pragma once

#include "files/scan/occupancy.hpp"

#include <bridge3d/scene.hpp>

#include <functional>
#include <optional>
#include <string_view>

// Meshes, point clouds and maps as a few prisms. What is not exact errs on the safe side: ground shrinks, walls grow,
// and what is unknown is no ground. Lengths are taken to be metres. Each function throws `InputError`, without a
// place, for input that holds nothing or is too intricate.
namespace bridge3d::surfaces {

/// What is this far over a floor may be its ceiling.
inline constexpr double storey = 1.8;

/// An upright prism whose top may slope.
struct Slab {
    Polygon footprint;
    double bottom = -unlimited;
    Vec3 anchor = Vec3::Zero(); ///< A point in the plane of its top.
    Vec2 slope = Vec2::Zero();
    bool walkable = true; ///< One that is not is level.

    [[nodiscard]] double height_at(const Vec2& point) const { return anchor.z() + slope.dot(point - xy(anchor)); }
    /// The heights of the low and the high end of its top.
    [[nodiscard]] std::pair<double, double> top_range() const;
};

/// How far slabs may be from what they were made of. All are 0 if they are exact.
struct Accuracy {
    double tolerance = 0;    ///< The most that the height of ground was allowed to be off.
    double height_error = 0; ///< The most that it is off.
    double edge_error = 0;   ///< The most that an edge has moved.
    double cell = 0;         ///< Of the grid, if one was used.

    void include(const Accuracy& other);
};

struct Surfaces {
    std::vector<Slab> slabs;
    Accuracy accuracy;
    std::size_t outliers = 0;          ///< How many isolated points of a cloud were dropped.
    bool fills_underside = false;      ///< A sloping underside became steps.
    std::vector<std::string> warnings; ///< Clauses that say what the data are too poor to show, and what to change.

    void include(Surfaces other);
};

struct SurfaceOptions {
    Robot robot;
    std::optional<double> resolution; ///< The size of a cell.
    std::optional<double> tolerance;
    /// The lowest ground of the world that the shape is a part of. Empty if the shape is the whole world.
    std::optional<double> ground;
    /// A closed mesh around this point is a room, and no solid.
    std::optional<Vec3> indoors;
    std::vector<Vec3> ends; ///< The start and the goal, where their heights are given. They are on no ceiling.
    double share = 1;       ///< Of the cells that a whole world may use.
    std::function<void(std::string_view)> progress = [](std::string_view) {};
};

/// Heights at the middles of square cells.
struct HeightMap {
    std::size_t columns = 0;
    std::size_t rows = 0;
    std::vector<float> heights; ///< The first row has the least y. What is not finite is unknown.
    double resolution = 0;
    Vec2 origin = Vec2::Zero(); ///< The lower left corner, about which the map is turned by `yaw`.
    double yaw = 0;
    double precision = 0; ///< The step between the heights that the source can tell apart.
};

/// Closed parts that are convex, or have only level and upright faces, keep their exact shape.
[[nodiscard]] Surfaces surfaces_of_mesh(Mesh mesh, const SurfaceOptions& options);
/// The points are finite and in range.
[[nodiscard]] Surfaces surfaces_of_cloud(std::vector<Vec3> points, const SurfaceOptions& options);
[[nodiscard]] Surfaces surfaces_of_heights(const HeightMap& map, const SurfaceOptions& options);
/// A floor at z = 0, and walls.
[[nodiscard]] Surfaces surfaces_of_occupancy(scan::OccupancyMap map, const SurfaceOptions& options);

} // namespace bridge3d::surfaces
