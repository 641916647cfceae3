#pragma once

#include "planner/best_first/best_first.hpp"
#include "planner/search/sample_move.hpp"

// After the first plan: more searches, each for a better plan than the best so far.
namespace bridge3d::planner {

/// The best plan so far.
struct Incumbent {
    std::vector<Action> steps;
    std::size_t moves = 0;
    std::pair<double, double> cost; ///< By the objective, with what breaks its ties.
};

[[nodiscard]] bool minimises_time(const SearchSettings& settings, const Robot& robot);
[[nodiscard]] Incumbent incumbent_of(std::vector<Action> steps, const World& world, const SearchSettings& settings);

struct Anytime {
    const SearchInputs& inputs;
    const Incumbent& best;
    /// Takes one step of a search. True if that has given a better plan, which `best` then is.
    std::function<bool(BestFirst&)> step;

    /// Looks for one move less each time, by going on with the first search. It gives up after an effort that grows
    /// with the plan's length, and with the effort that the first plan took.
    void seek_fewer_moves(BestFirst& first, std::size_t lower_bound) const;
    /// Looks briefly at other plans of as many moves.
    void seek_other_moves(const Mission& mission) const;
    /// Restarts the search as LAMA does, for fewer moves and for as many in turn, and trusts the relaxed plan less in
    /// each round.
    void restart_until(const Deadline& until, const Mission& mission, std::size_t lower_bound) const;
    /// Plans again inside ever narrower ellipses about the start and the goal: the informed sets of Informed RRT*. That
    /// finds the nearer block, and the block that spares a long way round.
    void seek_shorter_trips(const Situation& start) const;

private:
    /// True if it finds a better plan within the effort.
    bool improves(BestFirst& search, std::size_t effort) const;
};

} // namespace bridge3d::planner
