#pragma once

#include "estimate.hpp"
#include "transitions.hpp"

namespace bridge3d::astar {

/// The moves that are worth trying in the current state. Some may turn out to be impossible.
class MoveLister {
public:
    MoveLister(const Task& task, const Transitions& transitions, const Estimator& estimator)
        : task_(task), transitions_(transitions), state_(transitions.state()), estimator_(estimator) {}

    [[nodiscard]] std::vector<Transfer> all() const;
    /// Tier 0 makes a move of the relaxed plan that the estimator has recalled. Tier 1 puts one of its blocks aside, or
    /// fills another promising site.
    [[nodiscard]] std::vector<Transfer> helpful(Index tier) const;

private:
    [[nodiscard]] Indices blocks_at_hand(const Vec3& point) const;
    [[nodiscard]] bool might_go(Index block, Index slot) const;
    void add_parkings(Index block, std::size_t count, bool only_at_hand, std::vector<Transfer>& transfers) const;

    const Task& task_;
    const Transitions& transitions_;
    const State& state_;
    const Estimator& estimator_;
};

} // namespace bridge3d::astar
