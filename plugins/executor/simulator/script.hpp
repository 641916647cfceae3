#pragma once

#include "true_world.hpp"

#include <bridge3d/parameters.hpp>

#include <numbers>

namespace bridge3d::simulator {

inline constexpr double radians_per_degree = std::numbers::pi / 180;

/// What the pipeline says will go wrong in one run.
class Script {
public:
    static std::vector<ListDeclaration> declare();

    /// Throws `SettingError` for a name that the scene lacks.
    Script(const Settings& settings, const World& world);

    /// Plays what is due once this many steps are over. Throws `SettingError` for what would leave the world against
    /// the rules.
    void disturb(TrueWorld& truth, std::size_t steps_over);
    /// How this try at the action ends, if it is scripted not to be done.
    std::optional<ReportStatus> fault(const World& world, const Action& action);

private:
    struct Fault {
        std::string action;
        std::optional<std::string> block;
        double times = unlimited;
        ReportStatus status = ReportStatus::failed;
    };

    std::vector<Settings> appearances_;
    std::vector<Settings> disturbances_;
    std::vector<Fault> faults_;
};

} // namespace bridge3d::simulator
