#pragma once

#include <bridge3d/cutoff.hpp>
#include <bridge3d/roles/navig_reach.hpp>
#include <bridge3d/rules.hpp>
#include <bridge3d/terrain.hpp>
#include <bridge3d/toolkit.hpp>

#include <vector>

// Paths, and the walks and steps that they are made of.
namespace bridge3d::exact {

/// Both ends of the trip lie in regions of the terrain. Empty if no path is found.
[[nodiscard]] Path find_route(const Terrain& terrain, const Trip& trip);

/// Whether the robot can walk straight from one point of a region to another.
[[nodiscard]] bool is_clear(const Terrain& terrain, RegionId region, const Vec2& from, const Vec2& to);

/// The shortest walk between two stances of one region. It holds the stances after `from`, and is empty if there is
/// none.
[[nodiscard]] std::vector<Stance> walk(const Terrain& terrain, RegionId region, const Stance& from, const Stance& to);

/// A walk with the same ends that keeps `margin` from the region's edges where there is room, and passes
/// square through the middle of each door.
[[nodiscard]] std::vector<Vec2> with_margin(const Terrain& terrain, RegionId region, const std::vector<Vec2>& shortest,
                                            double margin);

/// The direction of a passage's step. Where the surfaces meet it is square to the edge, but may point backwards.
[[nodiscard]] Vec2 heading_across(const Passage& passage);

/// For a step onto or off a ramp or a plank: 0 if it is square and near the middle, and about 1 from the side.
[[nodiscard]] double misalignment(const World& world, const Motion& step, const Vec2& forwards);

/// How far along its edge a passage would best be moved, for a trip between two points. A ramp, a plank or a narrow
/// opening is crossed near its middle.
[[nodiscard]] Vec2 best_slide(const World& world, const Passage& passage, const Vec2& from, const Vec2& to,
                              double margin);

/// Where the robot lines up with a ramp or a plank: on the floor at `end`, straight out from the step's other end, and
/// at most `longest` away. It is `end` itself where that is of no use or has no room.
[[nodiscard]] Stance lined_up(const Terrain& terrain, RegionId region, const Stance& end, const Stance& other,
                              double longest, double margin);

struct EasedStep {
    Motion motion;
    double room = 0; ///< How far its ends are from the edges of their regions, up to the margin.
};

/// The passage's step, slid and with its ends drawn back from the edges, as far as the rules allow.
[[nodiscard]] EasedStep eased_step(const Terrain& terrain, const Passage& passage, const Vec2& slide, double margin);

} // namespace bridge3d::exact
