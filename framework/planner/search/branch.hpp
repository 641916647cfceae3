#pragma once

#include "planner/search/sample_move.hpp"

// From moves that reach the goal to the steps of a plan.
namespace bridge3d::planner {

/// A plan that was found in time is owed its paths, and no plan its reason, but they must come promptly.
[[nodiscard]] inline Deadline with_grace(const Deadline& deadline) {
    constexpr double grace = 0.04;
    return deadline.seconds_left() > grace && !deadline.interrupted() ? deadline : Deadline(grace);
}

/// Goes to handle a block where `world` has it, and is able to stand there in `laden` too: from the old stance if that
/// still works, else from a new one. A stance that does not lead on is passed over.
[[nodiscard]] std::optional<Stance> get_to(const SearchInputs& inputs, const Stage& stage, const Stance& robot,
                                           const World& world, const World& laden, Stance old,
                                           const std::function<bool(const Stance&)>& leads_on = {});

/// The moves as the pipeline's own robot makes them, up to the first that it cannot. It may stand elsewhere for them.
[[nodiscard]] std::vector<MadeMove> refined(const SearchInputs& inputs, const Stage& start, const Stance& robot,
                                            const std::vector<Move>& moves);

/// Drops the moves that the plan can do without, and merges two moves of one block where one will do.
[[nodiscard]] std::vector<MadeMove> shortened(const SearchInputs& inputs, const Stage& start, const Stance& robot,
                                              std::vector<MadeMove> moves);

/// The same plan, in which each block that is only pushed out of the way goes no further than leaves room to spare.
[[nodiscard]] std::vector<MadeMove> with_shorter_pushes(const SearchInputs& inputs, const Stage& start,
                                                        const Stance& robot, std::vector<MadeMove> moves);

/// With the full paths. Empty if the navigation plugin does not give a path that it promised.
[[nodiscard]] std::optional<std::vector<Action>> steps_of(const SearchInputs& inputs, const Stage& start,
                                                          const Stance& robot, const std::vector<MadeMove>& moves);

} // namespace bridge3d::planner
