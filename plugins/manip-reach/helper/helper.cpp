#include <bridge3d/features.hpp>
#include <bridge3d/plugin.hpp>
#include <bridge3d/roles/manip_reach.hpp>

namespace bridge3d {
namespace {

class Helper final : public ManipReach {
public:
    static constexpr Features known_features = features_of_1_1;

    static Declaration declare() {
        return {.summary = "Another robot picks and places, so any block can be moved from anywhere."};
    }

    [[nodiscard]] Verdict check(const World& /*world*/, const Stance& /*stance*/,
                                const Solid& /*block*/) const override {
        return std::nullopt;
    }

    [[nodiscard]] std::optional<double> range(const World& /*world*/, BlockId /*block*/,
                                              double /*rise*/) const override {
        return unlimited;
    }

    [[nodiscard]] bool lifts(const World& /*world*/, BlockId /*block*/) const override { return true; }
};

} // namespace
} // namespace bridge3d

BRIDGE3D_EXPORT_PLUGINS(bridge3d::plugin<bridge3d::Helper>("helper"))
