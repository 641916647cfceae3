#pragma once

#include "planner/moves/roles.hpp"

#include <bridge3d/actions.hpp>
#include <bridge3d/terrain.hpp>
#include <bridge3d/toolkit.hpp>

#include <optional>
#include <vector>

// Good places to stand, worked out from the terrain.
namespace bridge3d::planner {

struct StanceQuery {
    Vec2 near = Vec2::Zero(); ///< Where the robot comes from.
    double margin = 0;
    /// Another world in which the robot must be able to stand there too: the one in which it holds the block.
    const World* also_in = nullptr;
};

/// `ManipReach::range` from the part of a surface that is nearest in height to the block's base.
[[nodiscard]] std::optional<double> range_from(const World& world, const ManipReach& arm, const Solid& surface,
                                               BlockId block, double base);

/// An arm may reach further at another height than at its feet, so this is cast wide.
[[nodiscard]] double widest_range(const World& world, const ManipReach& arm, BlockId block);

/// The solids from whose tops a block, as it is posed, might be handled.
[[nodiscard]] std::vector<const Solid*> solids_around(const World& world, const ManipReach& arm, const Solid& block);

/// Whether the scene's own robot can get from one stance to another.
[[nodiscard]] bool leads_to(const Terrain& terrain, const Stance& from, const Stance& to);
/// The regions that it can get to from a stance.
[[nodiscard]] std::vector<RegionId> regions_reached(const Terrain& terrain, const Stance& from);

/// A stance well inside a region.
[[nodiscard]] inline Stance middle_of(const Terrain& terrain, RegionId region) {
    return stance_at(terrain.world(), region.surface, interior_point(terrain.area(region)));
}

/// A stance in the region from which the block, as it is posed, can be handled.
[[nodiscard]] std::optional<Stance> handling_stance(const Terrain& terrain, const ManipReach& arm, const Solid& block,
                                                    RegionId region, const StanceQuery& query);

/// The stance as it is if the arm handles the block from it, or else after a turn on the spot that lets it.
[[nodiscard]] std::optional<Stance> turned_to_handle(const Roles& roles, const World& world, const Stance& stance,
                                                     const Solid& block);
/// A pick or a place with the `yaw` that the arm needs from this stance, if it needs one. Other actions stay the same.
[[nodiscard]] Action with_heading(const Roles& roles, const World& world, const Stance& stance, Action action);

/// A stance in the region near a point, and clear of the edges if there is room.
[[nodiscard]] Stance stance_near(const Terrain& terrain, RegionId region, const StanceQuery& query);

/// Empty for a surface that has no room, or is not in the world.
[[nodiscard]] std::optional<RegionId> nearest_region(const Terrain& terrain, SolidId surface, const Vec2& point);

/// The goal itself, and where its radius allows, one more stance for each region that it touches.
[[nodiscard]] std::vector<Stance> goal_stances(const Terrain& terrain, const Goal& goal);
[[nodiscard]] inline std::vector<Stance> goal_stances(const Terrain& terrain) {
    return goal_stances(terrain, terrain.world().scene().goal);
}

} // namespace bridge3d::planner
