#include "planner/search/branch.hpp"

namespace bridge3d::planner {
namespace {

/// The moves of a plan from one of them on, to be changed and tried.
class Tail {
public:
    Tail(const SearchInputs& inputs, const Stage& start, const Stance& robot, std::vector<MadeMove>& plan,
         std::size_t index)
        : stage(index == 0 ? start : plan[index - 1].placed), inputs_(inputs),
          robot_(index == 0 ? robot : plan[index - 1].move.drop), plan_(plan), index_(index) {
        std::ranges::transform(std::span(plan).subspan(index), std::back_inserter(moves), &MadeMove::move);
    }

    /// As they are made, if they reach the goal.
    [[nodiscard]] std::optional<std::vector<MadeMove>> solution() const {
        std::vector<MadeMove> made = refined(inputs_, stage, robot_, moves);
        const bool arrives =
            made.size() == moves.size() && inputs_.reach_goal(made.empty() ? stage : made.back().placed,
                                                              made.empty() ? robot_ : made.back().move.drop);
        return arrives ? std::optional(std::move(made)) : std::nullopt;
    }

    /// Puts them in the plan, if they reach the goal.
    bool adopt() {
        std::optional<std::vector<MadeMove>> made = solution();
        if (made) {
            plan_.erase(plan_.begin() + static_cast<std::ptrdiff_t>(index_), plan_.end());
            std::ranges::move(*made, std::back_inserter(plan_));
        }
        return made.has_value();
    }

    const Stage& stage; ///< Before the first of them.
    std::vector<Move> moves;

private:
    const SearchInputs& inputs_;
    const Stance& robot_;
    std::vector<MadeMove>& plan_;
    std::size_t index_;
};

/// Tries it without its first move, and then with the block's next move in that place. True if either reaches the goal.
bool drop_move(Tail tail) {
    const BlockId block = tail.moves.front().block;
    tail.moves.erase(tail.moves.begin());
    if (tail.adopt()) {
        return true;
    }
    const auto again = std::ranges::find(tail.moves, block, &Move::block);
    if (again == tail.moves.begin() || again == tail.moves.end()) {
        return false;
    }
    std::rotate(tail.moves.begin(), again, again + 1);
    return tail.adopt();
}

/// Bisects for the least length of its first move, a push, that opens the way, and adds `spare` to that.
void shorten_push(Tail tail, double spare) {
    Vec3& to = tail.moves.front().to.pose.at;
    const Vec3 from = tail.stage.world.pose(tail.moves.front().block).at;
    const Vec3 by = to - from;
    const auto opens = [&](double length) {
        Cutoff::check();
        to = from + (length * by.normalized());
        return tail.solution().has_value();
    };
    double enough = by.norm() - (2 * spare);
    if (enough <= 0 || !opens(enough)) {
        return;
    }
    for (double too_little = 0; enough - too_little > std::max(spare / 2, by.norm() / 32);) {
        const double middle = (too_little + enough) / 2;
        (opens(middle) ? enough : too_little) = middle;
    }
    to = from + ((enough + spare) * by.normalized());
    tail.adopt();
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
            end = drop_move({limited, start, robot, moves, end - 1}) ? moves.size() : end - 1;
        }
    });
    return moves;
}

std::vector<MadeMove> with_shorter_pushes(const SearchInputs& inputs, const Stage& start, const Stance& robot,
                                          std::vector<MadeMove> moves) {
    for (std::size_t index = 0; index < moves.size(); ++index) {
        const Move move = moves[index].move;
        const auto moves_it = [&](const MadeMove& later) { return later.move.block == move.block; };
        if (move.pushed && !move.gap && std::ranges::none_of(std::span(moves).subspan(index + 1), moves_it)) {
            shorten_push({inputs, start, robot, moves, index},
                         2 * std::max(body_radius(start.world.robot()), inputs.margin));
        }
    }
    return moves;
}

} // namespace bridge3d::planner
