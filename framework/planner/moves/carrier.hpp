#pragma once

#include "planner/moves/move.hpp"
#include "planner/moves/roles.hpp"
#include "planner/moves/stances.hpp"
#include "planner/validation/situation.hpp"

namespace bridge3d::planner {

/// The ways for the scene's own robot to pick one block up, and to set it down.
class Carrier {
public:
    /// The block may be held already.
    Carrier(const Situation& now, BlockId block, const ManipReach& arm, double margin);

    [[nodiscard]] bool can_pick() const { return !grasps_.empty(); }
    [[nodiscard]] const World& lifted() const { return lifted_.world(); }
    /// Where the robot would pick it from.
    [[nodiscard]] Vec2 origin() const { return xy(grasps_.front().stance.at); }
    /// Whether the robot can carry it to within the arm's range of the middle of its base.
    [[nodiscard]] bool comes_near(const Vec3& centre) const;
    /// The moves that leave the block as `placed` has it. Each leaves the robot where no other leads; with
    /// `only_one`, that is not asked.
    [[nodiscard]] std::vector<Move> moves_to(const World& placed, const Placement& to, bool only_one) const;

private:
    struct Grasp {
        Stance stance;
        RegionId region; ///< With the block lifted.
    };
    /// Those that may be within the arm's range of a block: fixed ones first, and the nearest in height first.
    [[nodiscard]] std::vector<RegionId> regions_in_range(const Terrain& terrain, const Solid& block) const;
    /// Whether the arm may reach a block's base from a region. It is taken to reach into any of the region's holes.
    [[nodiscard]] bool is_in_range(const Terrain& terrain, RegionId region, const Vec3& centre) const;
    /// Negative if the arm does not reach that height.
    [[nodiscard]] double range_from(const Solid& surface, double base) const;
    [[nodiscard]] const Grasp* grasp_for(RegionId region) const;

    BlockId block_;
    const ManipReach& arm_;
    double margin_;
    double widest_;
    Terrain lifted_;
    std::vector<Grasp> grasps_;
};

} // namespace bridge3d::planner
