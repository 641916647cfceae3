#include "grounding.hpp"

#include <algorithm>

namespace bridge3d::llm {
namespace {

/// How well a spot suits a move: 0 for not at all, and more for a closer match.
int fit(const Spot& spot, const ProposedMove& move) {
    if (spot.surface != move.plane || !std::binary_search(spot.accepts.begin(), spot.accepts.end(), move.block)) {
        return 0;
    }
    if (move.gaps.empty()) {
        return spot.kind == SpotKind::parking ? 2 : 1;
    }
    int best = 0;
    for (const Gap& gap : move.gaps) {
        const auto has_end = [&](SolidId end) { return spot.gap && (spot.gap->from == end || spot.gap->to == end); };
        const bool same = spot.gap == gap || spot.gap == Gap{gap.to, gap.from};
        // One bridge may serve several planes on the near side, and be listed under another of them.
        const bool same_far_side =
            (gap.to != move.plane && has_end(gap.to)) || (gap.from != move.plane && has_end(gap.from));
        best = std::max(best, same ? 2 : static_cast<int>(same_far_side));
    }
    return best;
}

/// The spots that suit the move best; if `generous`, followed by those that bridge nearly the same gap.
std::vector<SpotId> spots_for(const SymbolicProblem& problem, const ProposedMove& move, bool generous) {
    std::vector<SpotId> spots;
    for (int wanted = 2; wanted > 0 && (spots.empty() || (generous && !move.gaps.empty())); --wanted) {
        for (std::size_t index = 0; index < problem.spots.size(); ++index) {
            if (fit(problem.spots[index], move) == wanted) {
                spots.emplace_back(index);
            }
        }
    }
    return spots;
}

std::string move_in_words(const SymbolicProblem& problem, const ProposedMove& move) {
    const auto& names = problem.surface_names;
    const std::string gap =
        move.gaps.empty() ? "none" : names[move.gaps[0].from.index()] + '-' + names[move.gaps[0].to.index()];
    return '(' + problem.block_names[move.block.index()] + ", " + names[move.plane.index()] + ", " + gap + ')';
}

struct Choice {
    const ProposedMove* move;
    std::vector<SpotId> spots;
};

/// Depth first, within a bounded number of replays.
class SpotChooser {
public:
    SpotChooser(const SymbolicProblem& problem, const std::vector<Choice>& choices, const Deadline& deadline)
        : problem_(problem), choices_(choices), deadline_(deadline) {}

    Grounded best() {
        extend();
        return best_;
    }

private:
    void extend() {
        const SymbolicReplay played = replay(problem_, moves_);
        if (played.routes.size() < moves_.size()) {
            return;
        }
        const bool arrives = moves_.size() == choices_.size() && !played.to_goal.empty();
        if (arrives || moves_.size() > best_.sound_moves) {
            best_ = {moves_, moves_.size(), arrives};
        }
        if (moves_.size() == choices_.size()) {
            return;
        }
        const Choice& next = choices_[moves_.size()];
        for (const SpotId spot : next.spots) {
            if (best_.arrives || replays_left_ == 0 || deadline_.expired()) {
                return;
            }
            --replays_left_;
            moves_.push_back({next.move->block, spot});
            extend();
            moves_.pop_back();
        }
    }

    const SymbolicProblem& problem_;
    const std::vector<Choice>& choices_;
    const Deadline& deadline_;
    std::size_t replays_left_ = 4 * max_moves;
    std::vector<SymbolicMove> moves_;
    Grounded best_;
};

Grounded grounded(const SymbolicProblem& problem, const Proposal& proposal, bool generous, const Deadline& deadline) {
    std::vector<std::string> warnings = proposal.warnings;
    std::vector<Choice> choices;
    for (std::size_t index = 0; index < std::min(proposal.moves.size(), max_moves); ++index) {
        const ProposedMove& move = proposal.moves[index];
        if (std::vector<SpotId> spots = spots_for(problem, move, generous); !spots.empty()) {
            choices.push_back({&move, std::move(spots)});
        } else {
            warnings.push_back(move_in_words(problem, move) + " is not among the placements that might work");
        }
    }
    Grounded found = SpotChooser(problem, choices, deadline).best();
    if (found.sound_moves < choices.size()) {
        warnings.push_back(move_in_words(problem, *choices[found.sound_moves].move) +
                           " cannot be done at that point of the plan");
    } else if (!found.arrives) {
        warnings.emplace_back("its moves do not lead to the goal");
    }
    for (std::size_t index = found.sound_moves; index < choices.size(); ++index) {
        found.moves.push_back({choices[index].move->block, choices[index].spots.front()});
    }
    found.warnings = std::move(warnings);
    return found;
}

} // namespace

Grounded ground(const SymbolicProblem& problem, const Proposal& proposal, const Deadline& deadline) {
    Grounded strict = grounded(problem, proposal, false, deadline);
    if (strict.arrives) {
        return strict;
    }
    Grounded generous = grounded(problem, proposal, true, deadline);
    return generous.arrives ? std::move(generous) : std::move(strict);
}

} // namespace bridge3d::llm
