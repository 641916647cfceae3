#pragma once

#include "roadmap/roadmap.hpp"

#include <bridge3d/parameters.hpp>

namespace bridge3d::roadmap {

/// The roadmaps of one world, each twice as dense as the last. A query tries them in turn, so a new layer loses no
/// path, and costs nothing where a sparser one finds the way.
using Layers = std::vector<std::shared_ptr<Roadmap>>;

[[nodiscard]] Layers derived(const Layers& layers, const World& next, BlockId changed);

/// A plugin's declaration, with the parameters and the child that `LayerSource` reads.
[[nodiscard]] Declaration declare_roadmap(std::string summary);

/// Makes the layers of the worlds of one scene after another.
class LayerSource {
public:
    /// Without `run_up`, a step starts and ends at rest.
    explicit LayerSource(const Settings& settings, RunUp run_up = {});

    [[nodiscard]] const Collision& collision() const { return *collision_; }
    /// The samples are fixed by the first world of each scene.
    [[nodiscard]] Layers layers(const World& world, Random& random);
    /// Adds a layer to what `layers` gives for this scene. False at the limit.
    bool refine();

private:
    void add_level(const World& bare, const Sampling& sampling);

    std::shared_ptr<const Collision> collision_;
    RunUp run_up_;
    std::size_t samples_;
    std::size_t refinements_;
    std::vector<std::shared_ptr<Level>> levels_;
};

} // namespace bridge3d::roadmap
