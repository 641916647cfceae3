#pragma once

#include "true_world.hpp"

// How the simulated robot picks, places and pushes when neither it nor the host knows exactly where things are.
namespace bridge3d::simulator {

/// Standard deviations.
struct Noise {
    double observation = 0;
    double placement = 0;
    double yaw = 0;

    /// How far the host's idea of a position may be from the truth.
    [[nodiscard]] double slip() const { return 8 * observation; }
};

/// Carries out a place or a push, in the ids of `truth`, that was planned in `believed`. Empty if it is done; else why
/// not. It is aimed at the blocks as they are, and gives way by the host's error where the rules ask that.
[[nodiscard]] std::optional<std::string> carry_out_move(TrueWorld& truth, const World& believed, const Action& move,
                                                        const Noise& noise, Random& random);

} // namespace bridge3d::simulator
