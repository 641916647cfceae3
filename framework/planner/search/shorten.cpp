#include "planner/search/branch.hpp"

namespace bridge3d::planner {
namespace {

/// Tries the plan without one move, and then with the block's next move in its place. True if either reaches the goal.
bool drop_move(const SearchInputs& inputs, const Stage& start, const Stance& robot, std::vector<MadeMove>& moves,
               std::size_t index) {
    const Stage& stage = index == 0 ? start : moves[index - 1].placed;
    const Stance& from = index == 0 ? robot : moves[index - 1].move.drop;
    std::vector<Move> rest;
    for (const MadeMove& later : std::span(moves).subspan(index + 1)) {
        rest.push_back(later.move);
    }
    const auto adopt_rest = [&] {
        std::vector<MadeMove> made = refined(inputs, stage, from, rest);
        if (made.size() < rest.size() || !inputs.reach_goal(made.empty() ? stage : made.back().placed,
                                                            made.empty() ? from : made.back().move.drop)) {
            return false;
        }
        moves.erase(moves.begin() + static_cast<std::ptrdiff_t>(index), moves.end());
        std::ranges::move(made, std::back_inserter(moves));
        return true;
    };
    if (adopt_rest()) {
        return true;
    }
    const auto again = std::ranges::find(rest, moves[index].move.block, &Move::block);
    if (again == rest.begin() || again == rest.end()) {
        return false;
    }
    std::rotate(rest.begin(), again, again + 1);
    return adopt_rest();
}

} // namespace

std::vector<MadeMove> shortened(const SearchInputs& inputs, const Stage& start, const Stance& robot,
                                std::vector<MadeMove> moves) {
    // The plan's paths are still to be drawn.
    const Deadline& deadline = inputs.context.deadline;
    Context half{inputs.context.random, deadline.within(deadline.seconds_left() / 2), inputs.context.log};
    const SearchInputs limited{inputs.roles, inputs.settings, half, inputs.margin, inputs.caps};
    // A block in hand must be set down first.
    const std::size_t first = start.world.held() ? 1 : 0;
    finishes_by(half.deadline, [&] {
        for (std::size_t end = moves.size(); end > first;) {
            Cutoff::check();
            end = drop_move(limited, start, robot, moves, end - 1) ? moves.size() : end - 1;
        }
    });
    return moves;
}

} // namespace bridge3d::planner
