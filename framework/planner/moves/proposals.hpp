#pragma once

#include "planner/moves/caps.hpp"
#include "planner/moves/measures.hpp"
#include "planner/moves/move.hpp"

// Where a block might go, by the edges around it. The rules have not been asked yet.
namespace bridge3d::planner {

/// Something that a block is to be near.
struct Anchor {
    const Polygon* area = nullptr;
    double height = 0;
    double range = 0; ///< The furthest that the block may be from it.
    double ideal = 0;
};

/// What a block is put down for. Without anchors, it is put out of the way.
struct Purpose {
    std::vector<SolidId> supports; ///< The planes of one floor, or one block.
    std::vector<Anchor> anchors;
    bool spans = false; ///< It is to rest on its two anchors, as a plank.
    std::optional<Gap> gap;
    std::optional<Goal> spot; ///< Its centroid is to be there, and the anchors count for nothing.
};

struct PoseQuery {
    const Purpose& purpose;
    BlockId block;
    UpAxis up;
    const BlockShape& shape;
    Vec2 near; ///< Where the robot comes from.
    double margin;
};

/// A pose that has not been checked yet.
struct Proposal {
    Vec2 centre;
    double yaw;
    double base;
    double cost;          ///< The lower the better. Roughly a length.
    bool is_rough = true; ///< The cost does not count the anchors or the walls yet.
};

/// Against edges and into corners, or across the gap for a plank.
[[nodiscard]] std::vector<Proposal> fitted_proposals(const World& world, const PoseQuery& query, Caps& caps,
                                                     Random& random);
/// At random on the supports.
[[nodiscard]] std::vector<Proposal> random_proposals(const World& world, const PoseQuery& query, Caps& caps,
                                                     Random& random);

} // namespace bridge3d::planner
