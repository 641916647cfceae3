#pragma once

#include "task.hpp"

#include <bridge3d/symbolic_rules.hpp>

#include <span>

namespace bridge3d::astar {

struct HoldsABlock {
    const Indices& load;
    bool operator()(Index slot) const { return load[slot] > 0; }
};

/// One state of a task, and the moves that change it.
class Transitions {
public:
    /// At the task's start.
    explicit Transitions(const Task& task);

    [[nodiscard]] const State& state() const { return state_; }
    void restore(std::span<const Index> where, std::span<const Index> reached);

    /// Leaves the state half changed if the move cannot be made.
    bool apply(const Transfer& transfer);

    /// `none` if the hands are empty.
    [[nodiscard]] Index held() const;
    [[nodiscard]] bool is_done() const { return is_reached_[task_.goal] != 0 && held() == none; }
    [[nodiscard]] bool is_usable(Index slot, const Edge& access) const {
        return is_reached_[access.node] != 0 &&
               symbolic_rules::can_handle(task_.slots[slot].node, access.node, access.blockers, filled());
    }
    /// The same for states that differ only by swapping blocks of one kind, or slots of one class.
    [[nodiscard]] std::uint64_t hash() const;
    /// Counts the steps taken so far.
    [[nodiscard]] std::size_t work() const { return work_; }

private:
    [[nodiscard]] HoldsABlock filled() const { return {state_.load}; }
    void mark_reached();
    void spread();
    bool go_to(Index slot);

    const Task& task_;
    State state_;
    std::vector<std::uint8_t> is_reached_; ///< By node.
    std::size_t work_ = 0;
};

/// The plan without the moves that it can do without.
[[nodiscard]] std::vector<Transfer> trimmed(const Task& task, std::vector<Transfer> plan);

} // namespace bridge3d::astar
