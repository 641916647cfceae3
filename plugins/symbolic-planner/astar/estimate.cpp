#include "estimate.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace bridge3d::astar {

/// The best way is chosen as if blocks were plentiful. Where one proves scarce, the ways around its site are tried.
Index Estimator::relaxed_plan(const State& state) {
    constexpr std::size_t most_detours = 6;
    banned_.clear();
    Index best = plan_around_banned(state);
    Index best_rank = best + shortages_;
    std::size_t best_bans = 0;
    for (Index length = best; length != none && costliest_site_ != none && banned_.size() < most_detours;) {
        banned_.push_back(costliest_site_);
        length = plan_around_banned(state);
        if (length == none && banned_.size() == 1) {
            indispensable_[banned_.front()] = true;
        }
        if (length == none || length + shortages_ > best_rank) {
            break;
        }
        if (length + shortages_ < best_rank) {
            best = length;
            best_rank = length + shortages_;
            best_bans = banned_.size();
        }
    }
    banned_.resize(best_bans);
    return best;
}

void Estimator::recall(const State& state, std::span<const Index> banned) {
    banned_.assign(banned.begin(), banned.end());
    plan_around_banned(state);
}

Index Estimator::plan_around_banned(const State& state) {
    facts_.explore(state, banned_);
    costliest_site_ = none;
    costliest_excess_ = 0;
    fills_.clear();
    clearances_.clear();
    if (facts_.cost(task_.goal) == none) {
        return none;
    }
    marks_.assign(facts_.count(), Mark::unused);
    spent_.assign(task_.blocks.size(), none);
    shortages_ = 0;
    use(state, task_.goal, true);
    const auto only_cleared = std::ranges::count_if(clearances_, [&](Index slot) {
        return std::ranges::none_of(fills_, [&](const Transfer& fill) {
            return fill.block != none && state.where[fill.block] == slot && goes_straight(slot, fill.slot);
        });
    });
    return std::max<Index>(1, static_cast<Index>(fills_.size() + only_cleared) + shortages_);
}

/// Whether a block that is in the way can be taken to a site at once, with no other move between.
bool Estimator::goes_straight(Index source, Index target) const {
    return facts_.cost(facts_.reach(target)) <= facts_.cost(facts_.clear(source));
}

bool Estimator::is_promising(Index slot) const {
    const Index node = task_.slots[slot].node;
    return node != none && facts_.cost(node) != none && task_.nodes[node].to_goal != none &&
           facts_.cost(node) + task_.nodes[node].to_goal <= facts_.cost(task_.goal) + 1;
}

/// Adds to the relaxed plan all that a fact needs. Blocks on the way to the goal are placed `permanently`.
void Estimator::use(const State& state, Index fact, bool permanently) {
    if (facts_.cost(fact) == 0 || facts_.is_supply(fact) || marks_[fact] != Mark::unused) {
        return;
    }
    marks_[fact] = Mark::pending;
    const Index slot = facts_.slot_of(fact);
    if (slot != none && fact == facts_.clear(slot)) {
        use(state, facts_.reach(slot), permanently);
        clearances_.push_back(slot);
    } else {
        for (const Index condition : facts_.conditions_of(fact)) {
            use(state, condition, permanently);
        }
        if (slot != none && fact == facts_.filled(slot)) {
            shortages_ += task_.slots[slot].strands ? 1 : 0;
            assign_block(state, slot, permanently);
        }
    }
    marks_[fact] = Mark::used;
}

/// The moves that a fact would add to the relaxed plan, or `limit` if they are as many or it needs what is pending.
Index Estimator::extra_moves(Index fact, Index limit) {
    if (facts_.cost(fact) == 0 || facts_.is_supply(fact) || marks_[fact] == Mark::used) {
        return 0;
    }
    if (facts_.cost(fact) == none || marks_[fact] == Mark::pending) {
        return limit;
    }
    ++work_;
    if (const Index slot = facts_.slot_of(fact); slot != none && fact == facts_.clear(slot)) {
        return limit <= 1 ? limit : 1 + extra_moves(facts_.reach(slot), limit - 1);
    }

    // Following the first condition alone counts each move once: the others are on the same spot.
    const std::span<const Index> conditions = facts_.conditions_of(fact);
    Index moves = 0;
    for (const Index other : conditions.subspan(1)) {
        if (!facts_.is_supply(other) && facts_.cost(other) > 0 && marks_[other] != Mark::used) {
            moves += marks_[other] == Mark::pending ? limit : 1;
        }
    }
    return moves >= limit ? limit : moves + extra_moves(conditions.front(), limit - moves);
}

/// The block that is cheapest to get, and then the nearest. One that is in the way anyway is better than free.
Index Estimator::best_block(const State& state, Index slot, bool permanently, bool even_if_taken) {
    constexpr Index most_moves = 1000;
    Index best = none;
    std::tuple<Index, bool, double> least{most_moves, false, 0};
    work_ += task_.blocks.size();
    for (Index block = 0; block < task_.blocks.size(); ++block) {
        const Index at = state.where[block];
        const bool is_blocker = at != none && marks_[facts_.clear(at)] == Mark::used;
        const Index assigned = spent_[block] != none                                 ? spent_[block]
                               : at != none && task_.slots[at].pinned && !is_blocker ? at
                                                                                     : none;
        const bool taken = assigned != none;
        // A block that leads on can be borrowed for a side trip, but not carried past the site that it is meant for.
        if (!task_.accepts(slot, block) ||
            (taken && !even_if_taken && (permanently || task_.slots[slot].to_goal < task_.slots[assigned].to_goal))) {
            continue;
        }
        if (at == none) {
            return block;
        }
        const Index moves =
            is_blocker && !taken && goes_straight(at, slot) ? 0 : 1 + extra_moves(facts_.reach(at), std::get<0>(least));
        const std::tuple rank{moves, taken, (task_.slots[at].position - task_.slots[slot].position).squaredNorm()};
        if (rank < least) {
            least = rank;
            best = block;
        }
    }
    return best;
}

void Estimator::assign_block(const State& state, Index slot, bool permanently) {
    Index block = best_block(state, slot, permanently);
    Index fetched = block;
    const std::size_t moves_before = fills_.size() + clearances_.size() + (2 * std::size_t{shortages_});
    // An earlier site may be able to do with another block, and give up its own.
    for (std::size_t earlier = 0; block == none && permanently && earlier < fills_.size(); ++earlier) {
        Transfer& fill = fills_[earlier];
        if (fill.block != none && spent_[fill.block] == fill.slot && task_.accepts(slot, fill.block) &&
            task_.slots[fill.slot].group != task_.slots[slot].group) {
            fetched = best_block(state, fill.slot, true);
            if (fetched != none && state.where[fetched] != none &&
                facts_.cost(facts_.reach(state.where[fetched])) >= facts_.cost(facts_.filled(fill.slot))) {
                fetched = none; // It may lie beyond that very site.
            }
            if (fetched != none) {
                block = std::exchange(fill.block, fetched);
                spent_[fetched] = fill.slot;
                spent_[block] = none;
            }
        }
    }
    if (fetched == none) {
        ++shortages_;
        block = fetched = best_block(state, slot, false, true);
    }
    if (fetched != none) {
        if (permanently && task_.slots[slot].pinned && spent_[block] == none) {
            spent_[block] = slot;
        }
        if (state.where[fetched] != none) {
            use(state, facts_.reach(state.where[fetched]), false);
        }
    }
    const std::size_t excess = fills_.size() + clearances_.size() + (2 * std::size_t{shortages_}) - moves_before;
    if (excess > costliest_excess_ && !indispensable_[slot]) {
        costliest_excess_ = excess;
        costliest_site_ = slot;
    }
    fills_.push_back({block, slot});
}

} // namespace bridge3d::astar
