#pragma once

#include "host/pipeline/pipeline.hpp"
#include <bridge3d/framework/plan.hpp>

#include <bridge3d/world.hpp>

namespace bridge3d::python {

/// An answer, with the world that gives its ids.
struct NamedAnswer {
    World world;
    Plan answer;
    std::function<std::string()>
        urdf_models; ///< Its robots' links, for the replay. Meshes are read only if it is drawn.
};

[[nodiscard]] NamedAnswer named_answer(const World& world, Plan answer,
                                       std::shared_ptr<const pipeline::Pipeline> made_with);

/// What one call may change of a pipeline's search, without another pipeline being loaded.
using SearchChanges = std::pair<std::optional<std::uint64_t>, std::optional<double>>;
[[nodiscard]] planner::SearchSettings with_changes(planner::SearchSettings search, const SearchChanges& changes);

} // namespace bridge3d::python
