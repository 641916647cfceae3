#pragma once

#include "planner/guidance/itinerary.hpp"
#include "planner/guidance/poses.hpp"

// The geometry of one errand: what it wishes of a pose, and whether a pose gives it that.
namespace bridge3d {

/// A symbolic plan with all that is needed to lay it out.
struct Outline {
    const Survey& survey;
    const TaskModel& model;
    const Itinerary& itinerary;
    const ManipReach& arm;
    double margin;

    [[nodiscard]] const Errand& errand(std::size_t move) const { return itinerary.errands[move]; }
    [[nodiscard]] const SiteKey& key(std::size_t move) const { return model.key(errand(move).target); }
};

/// Which of an errand's demands count. Leaving some out tells which one is to blame.
struct Demands {
    bool placing = true;
    bool taking = true;
};

/// `world` has the errand's block lifted, and must outlive the wish.
[[nodiscard]] PoseWish wish_of(const Outline& outline, std::size_t move, const World& world, const Vec2& near,
                               Demands demands = {});

/// Whether, with the block set down, the steps that the plan takes on and off it exist, and so do the stances.
[[nodiscard]] bool serves(const Outline& outline, std::size_t move, const Terrain& placed, Demands demands = {});

/// The regions in which a footing may be, near a block: the one that the plan means first.
[[nodiscard]] std::vector<RegionId> regions_like(const Outline& outline, const Terrain& terrain, const Footing& footing,
                                                 const Box& block);

/// Whether some stance on a footing lets the robot handle a block, wherever the robot is now.
[[nodiscard]] bool can_handle_from(const Outline& outline, const Terrain& terrain, const Footing& footing,
                                   BlockId block);

/// The moves that fill each site of the bridge that a move begins. Empty if it does not begin one of several blocks.
[[nodiscard]] std::vector<std::size_t> moves_of_bridge(const Outline& outline, std::size_t move);

/// Poses for all the blocks of a bridge, in the order of `moves`. Empty if this attempt finds none.
[[nodiscard]] std::vector<Pose> lay_bridge(const Outline& outline, const std::vector<std::size_t>& moves,
                                           const World& world, const PoseWish& first, std::size_t attempt,
                                           Random& random, Demands demands = {});

} // namespace bridge3d
