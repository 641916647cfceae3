#pragma once

#include "worlds/surfaces/samples.hpp"

namespace bridge3d::surfaces {

/// What the search for ground may overlook.
struct GroundLimits {
    double step = 0;      ///< A greater rise is never smoothed away.
    double gradient = 0;  ///< Of the steepest slope that the robot walks on.
    double tolerance = 0; ///< How far from its plane a sample of ground may be.
    double noise = 0;     ///< The standard deviation of a sample's height.
    double longest = 0;   ///< No wider gap between samples is ground.
    double spacing = 0;   ///< Of the samples, where they are dense.
    double headroom = 0;  ///< What lies less than this under another surface is no ground.
    double harmless = 0;  ///< A gap that is no wider is ground, however dense the samples around it are.
};

/// The ground at one height in one cell.
struct GroundLayer {
    float height;
    float distance;       ///< To its sample, squared.
    std::uint32_t sample; ///< The nearest, whose plane it is on.
    std::uint32_t next;   ///< In the same cell, or `nothing`.
    bool is_seen;         ///< It bridges no gap that is wider than those around it.
};

/// All that is flat enough and wide enough to be ground, ceilings too. A sample is ground if its neighbours are in a
/// plane with it, and the ground is the triangles between each such sample and its neighbours.
struct Ground {
    const Samples& samples;
    const CellGrid& grid;
    GroundLimits limits;
    std::vector<GroundLayer> layers;
    std::vector<std::uint32_t> first; ///< For each cell: a layer, or `nothing`.
    /// For each sample: a number that all ground shares that steps lead to, or `nothing` if it is no ground.
    std::vector<std::uint32_t> component;
    /// For each sample: the height of the ground next to it that it does not rise above, or infinity.
    std::vector<float> covered_by;
    std::vector<float> spacing; ///< For each sample of ground: how far apart those around it are.

    template <class Visit> void for_each_in(Cell cell, const Visit& visit) const {
        for (std::uint32_t layer = first[cell]; layer != nothing; layer = layers[layer].next) {
            visit(layers[layer]);
        }
    }
    template <class Visit> void for_each_at(const Eigen::Vector2f& place, const Visit& visit) const {
        for_each_in(cell_under(place, grid), visit);
    }
};

[[nodiscard]] Ground ground_of(const Samples& samples, const CellGrid& grid, const GroundLimits& limits);

} // namespace bridge3d::surfaces
