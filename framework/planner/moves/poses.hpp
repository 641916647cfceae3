#pragma once

#include "planner/moves/proposals.hpp"

#include <functional>

// The few distinct poses that the geometry offers a block.
namespace bridge3d::planner {

/// How far a block is from where its anchors would have it. Empty if one of them is out of range.
[[nodiscard]] std::optional<double> misfit(const Solid& block, const std::vector<Anchor>& anchors);

/// The placements that the rules allow, one at a time: the best first, and no two alike.
class Poses {
public:
    using Filter = std::function<bool(const Proposal&)>;

    /// `world` has the block lifted. What the query refers to must last.
    Poses(const World& world, const PoseQuery& query, Caps& caps, Random& random);

    /// For the same arrangement of the blocks each time.
    [[nodiscard]] std::optional<Placement> next(const World& world, const Filter& accept = nullptr);
    [[nodiscard]] std::vector<Placement> all(const World& world);

private:
    /// Whether two poses on one level differ too little for both to be worth trying.
    [[nodiscard]] bool are_alike(const Proposal& one, const Proposal& other) const;
    [[nodiscard]] std::optional<Placement> next_proposed(const World& world, const Filter& accept);

    PoseQuery query_;
    Caps& caps_;
    Random& random_;
    double spacing_;
    bool is_round_;                   ///< Its yaw hardly matters.
    std::vector<Proposal> proposals_; ///< A heap.
    std::vector<Proposal> chosen_;
    bool has_sampled_ = false;
};

} // namespace bridge3d::planner
