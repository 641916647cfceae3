#include <bridge3d/features.hpp>
#include <bridge3d/plugin.hpp>
#include <bridge3d/roles/manip_reach.hpp>

#include <cmath>

namespace bridge3d {
namespace {

class Radius final : public ManipReach {
public:
    static constexpr Features known_features = features_of_1_1;

    static Declaration declare() {
        return {.summary = "Handles a block within the robot's reach and payload, if nothing stands between."};
    }

    [[nodiscard]] Verdict check(const World& world, const Stance& stance, const Solid& block) const override {
        return check_handling(world, stance.at, block);
    }

    [[nodiscard]] std::optional<double> range(const World& world, BlockId /*block*/, double rise) const override {
        const double reach = world.robot().reach + tolerance;
        return std::abs(rise) <= reach ? std::optional(std::sqrt((reach * reach) - (rise * rise))) : std::nullopt;
    }

    [[nodiscard]] bool lifts(const World& world, BlockId block) const override {
        return world.robot().reach > 0 && ManipReach::lifts(world, block);
    }
};

} // namespace
} // namespace bridge3d

BRIDGE3D_EXPORT_PLUGINS(bridge3d::plugin<bridge3d::Radius>("radius"))
