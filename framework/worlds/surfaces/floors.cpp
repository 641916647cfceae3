#include "worlds/surfaces/floors.hpp"

namespace bridge3d::surfaces {
namespace {

/// Whether that ground is all around a place, seen from above. It is not around the face of a ledge.
bool surrounds(const Ground& ground, const GroundLayer& layer, const Eigen::Vector2f& place) {
    int sides = 0;
    for (const Eigen::Vector2f& side : {Eigen::Vector2f(0.3, 0), {0, 0.3}, {-0.3, 0}, {0, -0.3}}) {
        ground.for_each_at(place + side, [&](const GroundLayer& other) {
            sides += std::abs(other.height - layer.height) <= ground.limits.step ? 1 : 0;
        });
    }
    return sides >= 4;
}

} // namespace

Floors::Floors(const Ground& ground, const SurfaceOptions& options)
    : ground_(ground), robot_height_(options.robot.height), tiles_(ground.samples.grid(1)) {
    count_layers();
    count_samples();
    for (const Vec3& end : options.ends) {
        const Eigen::Vector3f at = (end - ground.samples.corner).cast<float>();
        ground.for_each_at(at.head<2>(), [&](const GroundLayer& layer) {
            component_of(layer).holds_end |= std::abs(layer.height - at.z()) <= ground.limits.step;
        });
    }
    // Indoors, a lidar sees the ceiling farther away than the floor under it.
    if (10 * std::ranges::count_if(ground.layers, [&](const auto& layer) { return is_ceiling(layer); }) >
        std::ssize(ground.layers)) {
        find_heights(8);
        for (const GroundLayer& layer : ground.layers) {
            component_of(layer).near_storey += layer.height >= heights_[tile_of(layer)].min()[0] + storey ? 1 : 0;
        }
    }
    find_heights(2);
    find_spacings();
}

bool Floors::is_ceiling(const GroundLayer& layer) const {
    const Component& own = components_.at(ground_.component[layer.sample]);
    const double nearby = 2 * own.near_storey > own.cells ? own.near_storey : 0;
    const double over = 20 * own.over_storey > own.cells ? own.over_storey : nearby;
    return (2 * own.under_storey < over || own.far_below > (own.samples / 20) + (4 * own.above)) && !own.holds_end;
}

bool Floors::overhangs(const GroundLayer& layer) const {
    const Component& own = components_.at(ground_.component[layer.sample]);
    return 20 * own.over_room > own.cells;
}

bool Floors::is_in_reach(const Sample& sample) const {
    const Eigen::AlignedBox1f& floors = heights_[tile_of(sample.place())];
    return sample.box.max().z() >= floors.min()[0] && sample.box.min().z() <= floors.max()[0] + robot_height_ + storey;
}

void Floors::count_layers() {
    for (Cell cell = 0; cell < ground_.grid.count(); ++cell) {
        ground_.for_each_in(cell, [&](const GroundLayer& layer) {
            Component& own = component_of(layer);
            ++own.cells;
            ground_.for_each_in(cell, [&](const GroundLayer& other) {
                const float rise = layer.height - other.height;
                const bool is_apart = ground_.component[layer.sample] != ground_.component[other.sample];
                own.over_room += other.is_seen && rise >= robot_height_ ? 1 : 0;
                own.over_storey += other.is_seen && is_apart && rise >= storey ? 1 : 0;
                own.under_storey += -rise >= storey ? 1 : 0;
            });
        });
    }
}

void Floors::count_samples() {
    constexpr double over_furniture = 1.5;
    for (std::uint32_t index = 0; index < ground_.samples.size(); ++index) {
        const Sample& sample = ground_.samples[index];
        ground_.for_each_at(sample.place(), [&](const GroundLayer& layer) {
            const float rise = sample.box.max().z() - layer.height;
            const bool is_own = ground_.component[index] == ground_.component[layer.sample];
            Component& own = component_of(layer);
            own.samples += is_own ? 1 : 0;
            own.far_below += !is_own && -rise >= over_furniture && surrounds(ground_, layer, sample.place()) ? 1 : 0;
            own.above += !is_own && rise >= storey / 2 ? 1 : 0;
        });
    }
}

void Floors::find_heights(int radius_in_tiles) {
    heights_.assign(tiles_.count(), {});
    for (const GroundLayer& layer : ground_.layers) {
        if (!is_ceiling(layer)) {
            heights_[tile_of(layer)].extend(Eigen::Matrix<float, 1, 1>(layer.height));
        }
    }
    for (int round = 0; round < radius_in_tiles; ++round) {
        const auto before = heights_;
        for (Cell tile = 0; tile < tiles_.count(); ++tile) {
            for (const Cell step : std::span(tiles_.around).first(tiles_.is_inner(tile) ? tiles_.around.size() : 0)) {
                heights_[tile].extend(before[tile + step]);
            }
        }
    }
}

void Floors::find_spacings() {
    spacings_.assign(tiles_.count(), 0);
    std::vector<float> counts(tiles_.count());
    std::vector<float> all;
    for (const GroundLayer& layer : ground_.layers) {
        if (!is_ceiling(layer)) {
            const Cell tile = tile_of(layer);
            spacings_[tile] += (all.emplace_back(ground_.spacing[layer.sample]) - spacings_[tile]) / ++counts[tile];
        }
    }
    sparse_spacing = quantile(std::move(all), 0.9);
}

} // namespace bridge3d::surfaces
