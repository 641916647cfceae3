#include "planner/search/branch.hpp"

namespace bridge3d::planner {
namespace {

class Shortener {
public:
    Shortener(const SearchInputs& inputs, const Stage& start, const Stance& robot, std::vector<MadeMove>& moves)
        : inputs_(inputs), start_(start), robot_(robot), made_(moves),
          keeps_rules_(inputs.roles.navigation.keeps_scene_rules(start.world)) {}

    void run() {
        for (std::size_t index = made_.size(); index-- > 0;) {
            Cutoff::check();
            const bool fixed = (keeps_rules_ && made_[index].move.needed) || (index == 0 && start_.world.held());
            if (!fixed && spare(index)) {
                index = made_.size();
            }
        }
    }

private:
    /// Tries the plan without the move; then with the block's next move in its place; then without all its later ones.
    bool spare(std::size_t index) {
        std::vector<Move> rest;
        for (std::size_t later = index + 1; later < made_.size(); ++later) {
            rest.push_back(made_[later].move);
        }
        if (adopt(index, rest)) {
            return true;
        }
        const auto same_block = [&](const Move& move) { return move.block == made_[index].move.block; };
        const auto again = std::ranges::find_if(rest, same_block);
        if (again == rest.end()) {
            return false;
        }
        const bool ever_needed =
            std::ranges::any_of(rest, [&](const Move& move) { return same_block(move) && move.needed; });
        std::rotate(rest.begin(), again, again + 1);
        if (again != rest.begin() && adopt(index, rest)) {
            return true;
        }
        std::erase_if(rest, same_block);
        return !ever_needed && adopt(index, rest);
    }

    /// Replaces the moves from `index` on, if the others reach the goal.
    bool adopt(std::size_t index, const std::vector<Move>& rest) {
        const Stage& stage = index == 0 ? start_ : made_[index - 1].placed;
        const Stance& robot = index == 0 ? robot_ : made_[index - 1].move.drop;
        std::vector<MadeMove> again = refined(inputs_, stage, robot, rest);
        if (again.size() < rest.size() || !inputs_.reach_goal(again.empty() ? stage : again.back().placed,
                                                              again.empty() ? robot : again.back().move.drop)) {
            return false;
        }
        made_.erase(made_.begin() + static_cast<std::ptrdiff_t>(index), made_.end());
        std::move(again.begin(), again.end(), std::back_inserter(made_));
        return true;
    }

    const SearchInputs& inputs_;
    const Stage& start_;
    const Stance& robot_;
    std::vector<MadeMove>& made_;
    bool keeps_rules_; ///< The robot can do no more than the guidance took it to.
};

} // namespace

std::vector<MadeMove> shortened(const SearchInputs& inputs, const Stage& start, const Stance& robot,
                                std::vector<MadeMove> moves) {
    // The plan's paths are still to be drawn.
    const Deadline& deadline = inputs.context.deadline;
    Context half{inputs.context.random, deadline.within(deadline.seconds_left() / 2), inputs.context.log};
    const SearchInputs limited{inputs.roles, inputs.settings, half, inputs.margin, inputs.caps};
    finishes_by(half.deadline, [&] { Shortener(limited, start, robot, moves).run(); });
    return moves;
}

} // namespace bridge3d::planner
