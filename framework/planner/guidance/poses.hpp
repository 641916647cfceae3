#pragma once

#include "planner/guidance/measures.hpp"

#include <bridge3d/context.hpp>

#include <optional>
#include <vector>

// Poses for one block, proposed from the geometry.
namespace bridge3d {

/// The block's centroid must be within `range` of the area.
struct WithinReach {
    const Polygon* area;
    double range;
};

struct PoseWish {
    BlockId block;
    const BlockShape* shape = nullptr;
    SolidId plane;                       ///< Where it has no room, a plane nearby at the same height will do.
    const Polygon* floor = nullptr;      ///< The part of the plane to look at first.
    std::vector<const Polygon*> anchors; ///< The block must be within a step of each.
    std::vector<WithinReach> handlers;
    std::vector<Polygon> avoid; ///< Room that is kept for other blocks.
    Vec2 near = Vec2::Zero();   ///< Where the robot comes from.
    double margin = 0;
};

/// The plane on which the block rests and overlaps nothing, if any.
[[nodiscard]] std::optional<SolidId> plane_for(const World& world, const Solid& block, SolidId preferred);

/// Whether the block rests there, and its distances are as wished, with `margin` to spare.
[[nodiscard]] bool suits(const World& world, const PoseWish& wish, const Pose& pose, double margin);

/// The positions of the centroid at which the block, at one yaw, suits the wish.
[[nodiscard]] std::vector<Polygon> feasible_positions(const World& world, const PoseWish& wish, double yaw);

/// Where a block might lie: near all of the anchors, or near the robot.
[[nodiscard]] Box zone_of(const World& world, const PoseWish& wish);

/// A row of blocks from one area to another.
struct Row {
    const Polygon* from;
    const Polygon* to;
    struct Piece {
        const BlockShape* shape;
        double reach_from_before = unlimited; ///< The most from the edge before it to its centroid.
        double reach_from_after = unlimited;
    };
    std::vector<Piece> pieces;
    double z = 0;
};

/// Poses along a short line between the row's ends, with the slack shared out. Attempt 0 is the plainest. Empty if the
/// blocks do not span that line. Nothing is checked against the world.
[[nodiscard]] std::vector<Pose> lay_row(const Row& row, const Robot& robot, std::size_t attempt, Random& random);

/// Poses for blocks that each lie against the last, from one area to another. An area is null where the blocks end on
/// their own floor. Empty if this attempt finds none.
[[nodiscard]] std::vector<Pose> lay_stairs(const World& world, std::vector<PoseWish> wishes, const Polygon* from,
                                           const Polygon* to, std::size_t attempt, Random& random);

/// Gives poses that suit a wish: the roomy and near ones first, then tight fits, then uniform ones.
class PoseProposer {
public:
    /// With `varied`, even the first proposals are random.
    PoseProposer(World world, PoseWish wish, bool varied);

    /// Empty once the proposals have run out.
    [[nodiscard]] std::optional<Pose> next(Random& random);

private:
    struct Fit {
        SolidId plane;
        double yaw;
    };
    [[nodiscard]] std::optional<Pose> quick(std::size_t attempt, double margin, Random& random) const;
    [[nodiscard]] Pose against_edge(std::size_t attempt, double margin, Random& random) const;
    [[nodiscard]] std::optional<Pose> in_the_open(std::size_t attempt, double margin, Random& random) const;
    [[nodiscard]] std::vector<double> aligned_yaws(Random& random) const;
    [[nodiscard]] std::vector<Fit> fits_to_try(Random& random) const;
    void queue_fits(const Fit& fit, Random& random);

    World world_;
    PoseWish wish_;
    bool varied_;
    double z_;
    Box zone_;
    std::vector<Segment> edges_; ///< Of the anchors, nearest to the robot first.
    std::size_t round_ = 0;
    std::size_t attempt_ = 0;
    std::optional<std::vector<Fit>> fits_;
    std::vector<Pose> queued_;
};

/// The yaw that turns one direction into another.
[[nodiscard]] double yaw_between(const Vec2& from, const Vec2& to);

} // namespace bridge3d
