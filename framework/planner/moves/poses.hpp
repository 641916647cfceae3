#pragma once

#include "planner/moves/caps.hpp"
#include "planner/moves/measures.hpp"
#include "planner/moves/move.hpp"

#include <functional>

// The few distinct poses that the geometry offers a block.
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
};

struct PoseWish {
    const Purpose& purpose;
    BlockId block;
    UpAxis up;
    const BlockShape& shape;
    Vec2 near; ///< Where the robot comes from.
    double margin;
    std::optional<std::size_t> most; ///< Asks for only the first few.
};

/// How far a block is from where its anchors would have it. Empty if one of them is out of range.
[[nodiscard]] std::optional<double> misfit(const Solid& block, const std::vector<Anchor>& anchors);

/// Placements that the rules and `accept` allow, the best first, and no two alike. `world` has the block lifted.
[[nodiscard]] std::vector<Placement> placements_for(const World& world, const PoseWish& wish,
                                                    const std::function<bool(const Solid&)>& accept, Caps& caps,
                                                    Random& random);

/// The edges near a box that stop a block on a level, with the free side on the left: those of the solids beside it.
[[nodiscard]] std::vector<Segment> walls_near(const World& world, const Box& box, double base, double top);

} // namespace bridge3d::planner
