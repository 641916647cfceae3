#pragma once

#include "planner/moves/poses.hpp"

#include <bridge3d/pushing.hpp>
#include <bridge3d/terrain.hpp>

// The few distinct pushes that the geometry offers a block.
namespace bridge3d::planner {

/// On the plane, or on the flush one that is under the point. No rule is checked.
[[nodiscard]] Stance stance_on_floor(const World& world, SolidId plane, const Vec2& point);

/// A line along which a block can be pushed.
struct Lane {
    Stance from;
    Vec2 direction = Vec2::Zero();
    double length = 0; ///< How far the block and the robot can go.
    bool slanted = false;
};

/// Square to each side that the robot can stand behind, and with `slanted` as far off square as the rules allow too.
/// Whether it can get there is not asked.
[[nodiscard]] std::vector<Lane> lanes_of(const World& world, BlockId id, bool slanted);

/// How far along a lane the block might stop: at its end, and unless it is slanted, wherever the way to either side is
/// at its widest.
[[nodiscard]] std::vector<double> stops_along(const World& world, BlockId id, const Lane& lane, double margin);

/// The stop at which the block is best placed for the anchors, if it is in range of them at any.
[[nodiscard]] std::optional<double> stop_for(const World& world, BlockId id, const Lane& lane,
                                             const std::vector<Anchor>& anchors, double margin);

/// An estimate of the pushes that bring a block to within a step of an area: one, another if the area is not ahead of
/// any side, and another if something stands between them.
[[nodiscard]] int pushes_towards(const World& world, BlockId id, const Polygon& target);

/// Empty if the rules forbid it.
[[nodiscard]] std::optional<Move> push_along(const World& world, BlockId block, const Lane& lane, double length);

} // namespace bridge3d::planner
