#pragma once

#include "planner/guidance/guide.hpp"
#include "planner/search/pose_sampler.hpp"
#include "planner/search/search_settings.hpp"
#include "planner/search/tree.hpp"

namespace bridge3d::planner {

/// What every part of one search needs.
struct SearchInputs {
    const Roles& roles;
    const SearchSettings& settings;
    Context& context;
    double margin;
    Caps& caps;

    /// NavigReach: where the robot arrives, if it does.
    [[nodiscard]] std::optional<Stance> reach(const Stage& stage, const Stance& from, const Stance& to) const;
    /// The same for a trip to handle a block. The stance has the heading that the arm needs.
    [[nodiscard]] std::optional<Stance> reach_to_handle(const Stage& stage, const Stance& from,
                                                        const std::optional<Stance>& to,
                                                        const StanceSampler& judge) const;
    /// The stance at the goal that the robot can get to, if there is one.
    [[nodiscard]] std::optional<Stance> reach_goal(const Stage& stage, const Stance& from) const;
};

struct MoveAttempt {
    std::optional<MadeMove> made;
    MoveFailure failure = MoveFailure::cannot_grasp; ///< How far the best trial got, if none succeeded.
    std::size_t effort = 0;                          ///< In worlds looked at, where eight trials count as one.
};

/// Algorithm 2, from the triplet on. `planned` is null for a triplet outside Π.
[[nodiscard]] MoveAttempt sample_move(const SearchInputs& inputs, const Stage& stage, const Stance& robot,
                                      const Triplet& triplet, const PlannedMove* planned);

/// The push as the pipeline's own robot makes it, if it does.
[[nodiscard]] std::optional<MadeMove> make_push(const SearchInputs& inputs, const Stage& stage, const Stance& robot,
                                                Move move);

} // namespace bridge3d::planner
