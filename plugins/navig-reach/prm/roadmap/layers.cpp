#include "roadmap/layers.hpp"

#include <bridge3d/features.hpp>

namespace bridge3d::roadmap {

Layers derived(const Layers& layers, const World& next, BlockId changed) {
    Layers result;
    result.reserve(layers.size());
    for (const auto& layer : layers) {
        result.push_back(layer->derive(next, changed));
    }
    return result;
}

Declaration declare_roadmap(std::string summary) {
    return {.summary = std::move(summary),
            .parameters = {{.name = "samples",
                            .type = ParameterType::integer,
                            .default_value = "24",
                            .min = 1,
                            .max = 10000,
                            .help = "Roadmap nodes inside each plane at first. More are drawn along edges."},
                           {.name = "refinements",
                            .type = ParameterType::integer,
                            .default_value = "5",
                            .min = 0,
                            .max = 10,
                            .help = "How often the effort may double while the search is stuck."}},
            .children = {{.element = "collision",
                          .interface_id = Collision::interface_id,
                          .default_plugin = "prism",
                          .help = "Says whether a motion of the body is clear."}}};
}

LayerSource::LayerSource(const Settings& settings, RunUp run_up)
    : collision_(settings.child<Collision>("collision")), run_up_(std::move(run_up)),
      samples_(static_cast<std::size_t>(settings.integer("samples"))),
      refinements_(static_cast<std::size_t>(settings.integer("refinements"))) {}

void LayerSource::add_level(const World& bare, const Sampling& sampling) {
    levels_.push_back(std::make_shared<Level>(Level{collision_, run_up_, bare, sampling, {}, {}}));
}

Layers LayerSource::layers(const World& world, Random& random) {
    const std::uint64_t seed = random.bits();
    // A level keeps its scene alive, so no other scene can have that address.
    if (levels_.empty() || &levels_.front()->bare.scene() != &world.scene()) {
        levels_.clear();
        const Features footing = needed_features(world.bare()) - Features{Feature::flips, Feature::pushes};
        add_level(world.bare(), {.seed = seed, .samples = samples_, .has_footing_rules = !footing.empty()});
    }
    Layers result;
    for (const auto& level : levels_) {
        result.push_back(std::make_shared<Roadmap>(level, world));
    }
    return result;
}

bool LayerSource::refine() {
    if (levels_.empty() || levels_.size() > refinements_) {
        return false;
    }
    Sampling denser = levels_.back()->sampling;
    ++denser.level;
    add_level(levels_.back()->bare, denser);
    return true;
}

} // namespace bridge3d::roadmap
