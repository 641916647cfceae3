#pragma once

#include "worlds/surfaces/columns.hpp"
#include "worlds/surfaces/fits.hpp"

#include <Eigen/Geometry>

// A point cloud as a graph whose edges follow the local density.
namespace bridge3d::surfaces {

/// Points that share a small cell, and have no gap in height between them.
struct Sample {
    Eigen::Vector3f mean;
    Eigen::AlignedBox3f box;

    [[nodiscard]] Eigen::Vector2f place() const { return mean.head<2>(); }
};

/// A sample's edges in the Yao graph: the nearest sample in each eighth of the compass, or `nothing`.
using Neighbours = std::array<std::uint32_t, 8>;

/// How the floors of a cloud were sampled.
struct Sampling {
    double fine_spacing = 0; ///< A quarter of the samples have neighbours all around them within this.
    double spacing = 0;      ///< Three quarters have.
    double noise = 0;        ///< The standard deviation of a sample's height.
    double area = 0;         ///< Of all that is about level.
};

/// Places are relative to `corner`, where floats are precise enough.
class Samples {
public:
    /// The points are finite. Heights that are within `gap` of each other share a sample.
    Samples(std::vector<Vec3> points, double gap);

    /// Of cells of that size over the cloud, or of larger ones if there would be too many.
    [[nodiscard]] CellGrid grid(double size) const;
    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(all_.size()); }
    [[nodiscard]] const Sample& operator[](std::uint32_t index) const { return all_[index]; }
    /// Seen from above.
    [[nodiscard]] Eigen::Vector2f offset(std::uint32_t from, std::uint32_t to) const {
        return (all_[to].mean - all_[from].mean).head<2>();
    }

    using Filter = std::function<bool(std::uint32_t)>;
    [[nodiscard]] Neighbours neighbours(std::uint32_t index, double reach, const Filter& counts = {}) const;
    template <class Visit> void for_each_near(const Sample& sample, float radius, const Visit& visit) const;
    /// Whether a sample that counts is within about this radius, seen from above.
    template <class Counts>
    [[nodiscard]] bool any_near(std::uint32_t index, double radius, const Counts& counts) const {
        bool found = false;
        for_each_near(all_[index], static_cast<float>(radius),
                      [&](std::uint32_t other, const Sample&) { found = found || counts(other); });
        return found;
    }
    /// The radius within which no two sectors in a row are empty; `unlimited` at an edge.
    [[nodiscard]] double spacing_at(std::uint32_t index, const Neighbours& around) const;
    /// The least-squares plane through a sample and its neighbours.
    [[nodiscard]] LocalPlane plane_at(std::uint32_t index, const Neighbours& around) const;
    /// All is 0 if nothing is like a floor.
    [[nodiscard]] Sampling sampling() const;

    Vec3 corner;
    std::size_t remote = 0; ///< How many points were dropped for lying far from all the rest.

private:
    Vec2 extent_;
    CellGrid grid_{0, 0, 1, Vec2::Zero()};
    std::vector<Sample> all_;
    std::vector<std::uint32_t> first_;
};

/// Of a place relative to the cloud's corner.
[[nodiscard]] inline Cell cell_under(const Eigen::Vector2f& place, const CellGrid& grid) {
    const auto index = [&](float at, Cell count) {
        return static_cast<std::size_t>(std::clamp(at / grid.size, 0.0, count - 3.0));
    };
    return grid.inner(index(place.x(), grid.columns), index(place.y(), grid.rows));
}

template <class Visit> void Samples::for_each_near(const Sample& sample, float radius, const Visit& visit) const {
    const Cell low = cell_under(sample.place().array() - radius, grid_);
    const Cell high = cell_under(sample.place().array() + radius, grid_);
    const Cell width = ((high - low) % grid_.columns) + 1;
    for (Cell row = low; row <= high; row += grid_.columns) {
        for (std::uint32_t other = first_[row]; other < first_[row + width]; ++other) {
            visit(other, all_[other]);
        }
    }
}

} // namespace bridge3d::surfaces
