#pragma once

#include "fronts/python/calls.hpp"
#include "host/pipeline/team_plugins.hpp"

namespace bridge3d::python {

/// Each robot's plugins, with those that are written in Python in their places. Make and destroy it with the GIL.
class PluginSet {
public:
    /// `stand_ins` are `bridge3d._stand_ins.StandIn`s. Throws `PluginError` if the world needs what a plugin lacks.
    PluginSet(std::shared_ptr<const pipeline::Pipeline> pipeline, const py::list& stand_ins, const World& world);

    [[nodiscard]] const std::shared_ptr<const pipeline::Pipeline>& pipeline() const { return pipeline_; }
    [[nodiscard]] const pipeline::TeamPlugins& team() const { return team_; }

private:
    std::shared_ptr<const pipeline::Pipeline> pipeline_;
    pipeline::TeamPlugins team_;
};

} // namespace bridge3d::python
