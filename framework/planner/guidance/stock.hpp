#pragma once

#include "planner/guidance/ground.hpp"
#include "planner/moves/caps.hpp"

#include <bridge3d/roles/manip_reach.hpp>

// What there is to build with.
namespace bridge3d::planner {

using TierId = Id<struct TierTag>;

/// One way for a block to lie.
struct Face {
    BlockId block;
    UpAxis up;
    BlockShape shape;
    std::optional<TierId> tier; ///< Empty if the robot cannot stand on it.
};

/// The faces that make the same step.
struct Tier {
    double height = 0;
    bool is_wedge = false;
    std::optional<AreaId> only_on; ///< For blocks that can only be pushed: their floor.
    double length = 0;             ///< The most ground that one of them covers.
    double side = 0;               ///< The same when it lies square to the way, as it must under a plank.
    double lost = 0;               ///< Of that length, since the sole must be on the support polygon.
    double width = unlimited;      ///< The least.
    double span = 0;               ///< The widest gap that one of them lies across, as a plank.
    std::vector<const Face*> faces;
};

/// The blocks that can be moved, and how they can lie.
class Materials {
public:
    Materials(const World& world, const ManipReach& arm, Ground& ground, const std::vector<BlockId>& blocks);

    [[nodiscard]] bool lifts(BlockId block) const { return lifts_[block.index()]; }
    /// Empty for a block that cannot be moved.
    [[nodiscard]] const std::vector<Face>& faces(BlockId block) const { return faces_[block.index()]; }
    [[nodiscard]] const Tier& operator[](TierId tier) const { return tiers_[tier.index()]; }
    [[nodiscard]] std::span<const Tier> tiers() const { return tiers_; }
    /// The same for blocks that differ in nothing but their names and poses.
    [[nodiscard]] std::uint64_t kind(BlockId block) const { return kinds_[block.index()]; }
    /// No block rests on a floor of a smaller area.
    [[nodiscard]] double least_floor() const { return least_floor_; }

private:
    void add_to_tier(const World& world, Face& face, std::optional<AreaId> only_on);

    std::vector<bool> lifts_;
    std::vector<std::vector<Face>> faces_;
    std::vector<std::uint64_t> kinds_;
    std::vector<Tier> tiers_;
    double least_floor_ = unlimited;
};

/// Blocks on top of one another. It may be a single one.
struct Column {
    std::vector<TierId> tiers; ///< From the bottom up.
    double height = 0;
    double low = 0; ///< The lowest height of its top: less than `height` if that is a wedge.
    double length = 0;
    double width = 0;
    double side = 0;
};

/// The blocks that are at hand, and the columns that they make.
struct Stock {
    Stock(const World& world, const Materials& materials, std::vector<std::size_t> tier_counts, Caps& caps);

    std::vector<std::size_t> counts; ///< By tier.
    std::vector<Column> columns;     ///< The lowest first.
    std::vector<TierId> planks;      ///< The few longest, the longest first.
};

} // namespace bridge3d::planner
