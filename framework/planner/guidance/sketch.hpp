#pragma once

#include "planner/guidance/placement.hpp"

namespace bridge3d {

/// A move that the scene's own robot can make, with the worlds that it passes through.
struct SketchedMove {
    Stance grasp;
    SolidId plane;
    Pose pose;
    Stance drop;
    World lifted;
    World placed;
};

struct Sketch {
    std::vector<SketchedMove> moves; ///< For the first errands, as far as they could be laid out.
    bool complete = false;
    std::string failure; ///< Why the next errand could not be.
};

/// Gives every errand a pose and stances that let the rest of the plan go on. Where that fails, it adds to `lessons`,
/// so that the same advice is not given again.
[[nodiscard]] Sketch sketch_of(const Outline& outline, const Stance& robot, LayoutLessons& lessons, Context& context);

/// A pose for a move that would do if other blocks were out of the way, and which blocks those are.
struct Clearing {
    Polygon room;
    std::vector<BlockId> blockers;
};

/// Empty if no pose meets the demands even then. `world` has the move's block lifted.
[[nodiscard]] std::optional<Clearing> clearing_for(const Outline& outline, std::size_t move, const World& world,
                                                   Demands demands, Random& random);

/// Records that the block of a move cannot be picked from where the plan picks it.
void learn_out_of_grasp(const Outline& outline, std::size_t move, LayoutLessons& lessons);

/// Records why a move has no pose even with other blocks out of the way, and says so in words.
std::string learn_why_no_pose(const Outline& outline, std::size_t move, const World& world, LayoutLessons& lessons,
                              Random& random);

} // namespace bridge3d
