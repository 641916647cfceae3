#pragma once

#include "relaxation.hpp"

namespace bridge3d::astar {

/// Heuristics for the moves that are left, from the delete relaxation of the task.
class Estimator {
public:
    explicit Estimator(const Task& task) : task_(task), facts_(task), indispensable_(task.slots.size()) {}

    /// An admissible heuristic. `none` if the goal is out of reach.
    [[nodiscard]] Index lower_bound(const State& state) {
        banned_.clear();
        return facts_.lower_bound(state);
    }

    /// The length of a relaxed plan in which a block that must stay where it is serves only once, so that further
    /// blocks must be fetched. `none` if the goal is out of reach.
    [[nodiscard]] Index relaxed_plan(const State& state);
    /// The sites that the last relaxed plan did without, because their blocks were scarce.
    [[nodiscard]] const Indices& banned() const { return banned_; }

    /// Makes a state's relaxed plan again. The next four describe it.
    void recall(const State& state, std::span<const Index> banned);

    /// The sites to fill, each with the block that is meant for it, or `none`.
    [[nodiscard]] const std::vector<Transfer>& fills() const { return fills_; }
    /// The slots whose blocks are in the way.
    [[nodiscard]] const Indices& clearances() const { return clearances_; }
    [[nodiscard]] bool is_at_hand(Index slot) const { return facts_.cost(facts_.reach(slot)) == 0; }
    /// Whether a way to the goal over this site is nearly as short as the best.
    [[nodiscard]] bool is_promising(Index slot) const;

    /// Counts the steps of all estimates so far.
    [[nodiscard]] std::size_t work() const { return work_ + facts_.work(); }

private:
    enum class Mark : std::uint8_t { unused, pending, used };

    [[nodiscard]] bool goes_straight(Index source, Index target) const;
    Index plan_around_banned(const State& state);
    void use(const State& state, Index fact, bool permanently);
    [[nodiscard]] Index extra_moves(Index fact, Index limit);
    [[nodiscard]] Index best_block(const State& state, Index slot, bool permanently, bool even_if_taken = false);
    void assign_block(const State& state, Index slot, bool permanently);

    const Task& task_;
    Relaxation facts_;
    std::vector<bool> indispensable_; ///< By slot: doing without it once left no way.

    std::vector<Mark> marks_;
    Indices spent_; ///< By block: the pinned site that it is meant for.
    std::vector<Transfer> fills_;
    Indices clearances_;
    Index shortages_ = 0;
    Indices banned_;
    Index costliest_site_ = none; ///< The site whose block takes the most moves to get.
    std::size_t costliest_excess_ = 0;
    std::size_t work_ = 0;
};

} // namespace bridge3d::astar
