#include <bridge3d/features.hpp>
#include <bridge3d/plugin.hpp>
#include <bridge3d/roles/candidate.hpp>

namespace bridge3d {
namespace {

class Height final : public Candidate {
public:
    static constexpr Features known_features = features_of_1_1;

    static Declaration declare() {
        return {.summary = "Admits a block whose top would be within a step of both sides of the gap."};
    }

    [[nodiscard]] bool admits(const World& world, const Bridging& bridging, Context& /*context*/) const override {
        const Robot& robot = world.robot();
        const Block& block = world.scene().blocks.at(bridging.block.index());
        const Solid& plane = world.solid(bridging.plane);
        const Solid& from = world.solid(bridging.gap.from);
        const Solid& to = world.solid(bridging.gap.to);
        const double top = plane.top + block.height;
        // In a bridge of several blocks, all the others may lie between this one and either side.
        const auto steps = static_cast<double>(bridging.block_count);
        const auto within_steps = [&](double lowest, double highest) {
            return lowest <= steps * (robot.max_step + tolerance) && -highest <= steps * (robot.max_drop + tolerance);
        };
        if (!within_steps(top - from.top, top - from.lowest_top) || !within_steps(to.lowest_top - top, to.top - top)) {
            return false;
        }
        const double gap = robot.max_gap + tolerance;
        return distance(plane.bounds, from.bounds) <= gap && distance(plane.bounds, to.bounds) <= gap &&
               (bridging.block_count > 1 || distance(from.bounds, to.bounds) <= (2 * gap) + diameter(block.outline));
    }
};

} // namespace
} // namespace bridge3d

BRIDGE3D_EXPORT_PLUGINS(bridge3d::plugin<bridge3d::Height>("height"))
