#pragma once

#include "planner/guidance/measures.hpp"
#include "planner/validation/situation.hpp"

#include <bridge3d/terrain.hpp>

#include <map>

namespace bridge3d {

/// How much the guidance takes into account. Each level is tried when the one before offers no plan.
struct Effort {
    bool geometric = true; ///< False for the paper's guidance.
    int level = 0;

    /// How many solids, nearest to the start and the goal first, are looked at.
    [[nodiscard]] std::size_t focus() const { return std::size_t{256} << (2 * std::max(0, level - 1)); }
    /// The most blocks in a heap that is worked through.
    [[nodiscard]] std::size_t heap_size() const { return std::size_t{6} << (2 * std::min(level, 2)); }
};

/// Something to stand on: a region of a fixed surface, the top of a block, or the goal.
struct Place {
    SolidId surface;
    Polygon area; ///< Empty for the goal, and for a block with no room on top.
    Box bounds;
    Vec3 anchor = Vec3::Zero(); ///< A point well inside.
    std::optional<BlockId> block;
    std::vector<Access> access; ///< From where `block` can be picked.
};

/// The places of one world and how they connect. A `SpotId` indexes `places`.
struct Survey {
    World world;
    Effort effort;
    Segment way; ///< From the robot to the goal.
    std::vector<Place> places;
    std::vector<Link> links;
    SpotId start;
    SpotId goal;
    std::map<BlockId, BlockShape> movable; ///< The blocks in focus that can be lifted.
    std::vector<std::vector<SpotId>> by_surface;
    bool whole = true; ///< Every solid is in focus.

    [[nodiscard]] const Place& place(SpotId spot) const { return places[spot.index()]; }
    [[nodiscard]] const Solid& solid(SpotId spot) const { return world.solid(place(spot).surface); }
    SpotId add_region(const Terrain& terrain, RegionId region, const Box& focus);
    /// Whether a link joins them that no block outside `gone` blocks.
    [[nodiscard]] bool linked(SpotId from, SpotId to, const std::vector<SpotId>& gone = {}) const;
};

[[nodiscard]] Survey survey_of(const Situation& situation, const ManipReach& arm, Effort effort,
                               const Deadline& deadline);

/// Adds the links, and the access to blocks, that lifting other blocks would open.
void add_openings(Survey& survey, const ManipReach& arm, const Box& focus, const Deadline& deadline);

/// The regions from which a block can be handled where it is.
[[nodiscard]] std::vector<RegionId> regions_in_reach(const Survey& survey, const Terrain& terrain,
                                                     const ManipReach& arm, const Solid& block);

} // namespace bridge3d
