#pragma once

#include "worlds/surfaces/ground.hpp"

#include <unordered_map>

namespace bridge3d::surfaces {

/// Tells a cloud's floors from its ceilings, and describes the floors around a place.
class Floors {
public:
    Floors(const Ground& ground, const SurfaceOptions& options);

    /// An upper floor is none, since it has a ceiling of its own.
    [[nodiscard]] bool is_ceiling(const GroundLayer& layer) const;
    /// Whether the robot was seen to fit under some of the ground that this is connected to.
    [[nodiscard]] bool overhangs(const GroundLayer& layer) const;
    [[nodiscard]] float lowest_near(const Eigen::Vector2f& place) const { return heights_[tile_of(place)].min()[0]; }
    /// Of the floor's samples. Where they are sparse, so is what stands on it.
    [[nodiscard]] float spacing_near(const Eigen::Vector2f& place) const {
        return std::max(static_cast<float>(ground_.limits.spacing), spacings_[tile_of(place)]);
    }
    /// Whether the robot could come near it, even on a pile of blocks.
    [[nodiscard]] bool is_in_reach(const Sample& sample) const;

    double sparse_spacing = 0; ///< On a tenth of the floor, the samples are at least this far apart.

private:
    /// What a connected component of ground lies over and under, in cells.
    struct Component {
        double cells = 0;
        double over_room = 0;   ///< The robot would fit between it and other ground that was seen.
        double over_storey = 0; ///< That is a storey lower, and no steps lead up from it.
        double under_storey = 0;
        double near_storey = 0; ///< Indoors only: there is ground a storey lower nearby.
        bool holds_end = false; ///< The start or the goal was put on it.
        // These count samples of any kind: a lidar may see the furniture under a ceiling, and none of the floor.
        double samples = 0;
        double far_below = 0;
        double above = 0;
    };

    Component& component_of(const GroundLayer& layer) { return components_[ground_.component[layer.sample]]; }
    [[nodiscard]] Cell tile_of(const Eigen::Vector2f& place) const { return cell_under(place, tiles_); }
    [[nodiscard]] Cell tile_of(const GroundLayer& layer) const {
        return tile_of(ground_.samples[layer.sample].place());
    }
    void count_layers();
    void count_samples();
    void find_heights(int radius_in_tiles);
    void find_spacings();

    const Ground& ground_;
    double robot_height_;
    std::unordered_map<std::uint32_t, Component> components_;
    CellGrid tiles_;
    std::vector<Eigen::AlignedBox1f> heights_; ///< For each tile, those of the floors nearby.
    std::vector<float> spacings_;              ///< For each tile, the mean over its floors.
};

} // namespace bridge3d::surfaces
