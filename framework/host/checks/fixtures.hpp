#pragma once

#include <bridge3d/context.hpp>
#include <bridge3d/steps.hpp>
#include <bridge3d/world.hpp>

#include <string>
#include <vector>

// The small scenes in which plugins are checked.
namespace bridge3d {

/// A scene with one block that matters, the first.
struct Fixture {
    World world;
    Pose useful_pose;           ///< Where that block changes what the robot can reach.
    std::vector<Stance> probes; ///< The start, a spot on open floor beside it, and the goal. The block is at none.

    /// The world as it is, with the block lifted, and with it set down at `useful_pose`.
    [[nodiscard]] std::vector<World> stages() const;
};

/// A step up to a table, a blocked door, a moat, and a ramp with a one-way drop, turned and far from the origin.
[[nodiscard]] std::vector<Fixture> fixtures();

/// On a surface that is in the world, though perhaps not clear.
[[nodiscard]] Stance random_stance(const World& world, Random& dice);

[[nodiscard]] std::string point_text(const Vec3& point);
[[nodiscard]] std::string stance_text(const World& world, const Stance& stance);

} // namespace bridge3d
