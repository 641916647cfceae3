#include <bridge3d/features.hpp>
#include <bridge3d/plugin.hpp>
#include <bridge3d/roles/symbolic_planner.hpp>

namespace bridge3d {
namespace {

class NoGuidance final : public SymbolicPlanner {
public:
    static constexpr Features known_features = features_of_1_1;

    static Declaration declare() {
        return {.summary = "No guidance: nodes and triplets are sampled uniformly, as in the paper's baseline."};
    }

    Advice advise(const SymbolicProblem& /*problem*/, Context& /*context*/) override { return {AdviceKind::uniform}; }
};

} // namespace
} // namespace bridge3d

BRIDGE3D_EXPORT_PLUGINS(bridge3d::plugin<bridge3d::NoGuidance>("none"))
