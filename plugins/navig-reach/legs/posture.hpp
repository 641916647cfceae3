#pragma once

#include <bridge3d/rules.hpp>

#include <optional>
#include <string>
#include <vector>

// The reach and the static balance of a legged robot.
namespace bridge3d::legs {

/// Front left, front right, rear left and rear right; or left and right.
using Feet = std::vector<Vec3>;

/// The plugin's parameters, for one scene.
struct Legs {
    std::size_t count = 4;
    Vec3 hip = Vec3::Zero(); ///< The front left one, from the ground under the trunk. The others mirror it.
    double min_reach = 0;
    double max_reach = 0;
    double min_width = 0;
    double foot_radius = 0;
    double edge_margin = 0;
    double stability_margin = 0;
    double shin_slope = 0; ///< How far a shin leans back for each unit of height.
    double stride = 0;
    double max_turn = 0;
    double padding = 0; ///< What a foothold keeps from edges beyond `edge_margin`.

    [[nodiscard]] Vec2 hip_of(std::size_t foot) const {
        return {foot < 2 ? hip.x() : -hip.x(), foot % 2 == 0 ? hip.y() : -hip.y()};
    }
    /// How far a foothold is from every edge.
    [[nodiscard]] double foot_room() const { return foot_radius + edge_margin + padding; }
    /// The radius of the ground that it needs to stand at ease, at any heading.
    [[nodiscard]] double stance_radius() const { return xy(hip).norm() + foot_room(); }
    /// Such as `the front left foot`.
    [[nodiscard]] std::string name_of(std::size_t foot) const;
};

/// The middle of the hips. A positive pitch lowers the front.
struct Trunk {
    Vec3 at = Vec3::Zero();
    double pitch = 0;
    double yaw = 0;
};

/// A foot's move to a new foothold.
struct Swing {
    std::size_t foot = 0;
    Vec3 to = Vec3::Zero();
};

/// Whether the trunk is over the feet that stay down, and every foothold is in reach, at both ends of a swing.
[[nodiscard]] Verdict check_posture(const Legs& legs, const Trunk& trunk, const Feet& feet,
                                    const std::optional<Swing>& swing);

/// A trunk that `check_posture` allows, as near as can be to the standing pose over the middle of the feet.
[[nodiscard]] std::optional<Trunk> balanced_trunk(const Legs& legs, double yaw, const Feet& feet,
                                                  const std::optional<Swing>& swing);

} // namespace bridge3d::legs
