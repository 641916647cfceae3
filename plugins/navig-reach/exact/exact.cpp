#include "routing.hpp"

#include <bridge3d/features.hpp>
#include <bridge3d/plugin.hpp>

namespace bridge3d::exact {
namespace {

class View final : public NavigView {
public:
    explicit View(const World& world) : terrain_(world) {}

    [[nodiscard]] Arrival reach(const Trip& trip, Context& context) const override {
        Arrival arrival{Reach::not_found, {trip.to.at, trip.to.on}};
        finishes_by(context.deadline, [&] {
            const std::optional<RegionId> to = terrain_.region_at(trip.to);
            const std::optional<RegionId> from = to ? terrain_.region_at(trip.from) : std::nullopt;
            arrival.outcome = from && terrain_.connects(*from, *to) ? Reach::reachable : Reach::unreachable;
        });
        return arrival;
    }

    [[nodiscard]] Route route(const Trip& trip, Context& context) const override {
        if (const Reach outcome = reach(trip, context).outcome; outcome != Reach::reachable) {
            return {outcome};
        }
        Path path;
        finishes_by(context.deadline, [&] { path = find_route(terrain_, trip); });
        return {path.empty() ? Reach::not_found : Reach::reachable, std::move(path)};
    }

    /// A derived world already shares the terrain that its block leaves alone.
    [[nodiscard]] std::shared_ptr<const NavigView> derive(const World& next, BlockId /*changed*/,
                                                          Context& /*context*/) const override {
        return std::make_shared<View>(next);
    }

private:
    Terrain terrain_;
};

class Exact final : public NavigReach {
public:
    static constexpr Features known_features = features_of_1_1;

    static Declaration declare() {
        return {.summary =
                    "Free space as polygons, with no sampling, for the scene's own robot. Paths are nearly shortest."};
    }

    [[nodiscard]] std::shared_ptr<const NavigView> view(const World& world, Context& /*context*/) override {
        return std::make_shared<View>(world);
    }

    [[nodiscard]] bool restricts_steps() const override { return false; }

    [[nodiscard]] bool keeps_scene_rules(const World& /*world*/) const override { return true; }
};

} // namespace
} // namespace bridge3d::exact

BRIDGE3D_EXPORT_PLUGINS(bridge3d::plugin<bridge3d::exact::Exact>("exact"))
