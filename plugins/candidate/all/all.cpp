#include <bridge3d/features.hpp>
#include <bridge3d/plugin.hpp>
#include <bridge3d/roles/candidate.hpp>

namespace bridge3d {
namespace {

class All final : public Candidate {
public:
    static constexpr Features known_features = features_of_1_1;

    static Declaration declare() { return {.summary = "Admits every block on every plane for every gap."}; }

    [[nodiscard]] bool admits(const World& /*world*/, const Bridging& /*bridging*/,
                              Context& /*context*/) const override {
        return true;
    }
};

} // namespace
} // namespace bridge3d

BRIDGE3D_EXPORT_PLUGINS(bridge3d::plugin<bridge3d::All>("all"))
