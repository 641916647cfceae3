#include "task.hpp"

#include <bridge3d/symbolic_rules.hpp>

#include <algorithm>
#include <bit>
#include <map>

namespace bridge3d::bfs {
namespace {

Word place_of(const SymbolicBlock& block) { return block.spot ? static_cast<Word>(block.spot->index()) : in_hand; }

auto is_in(const SpotSet& set) {
    return [&set](SpotId spot) { return set.has(spot.index()); };
}

/// The spots on which a block can be in the way of something.
SpotSet hindrances(const SymbolicProblem& problem) {
    SpotSet found(problem.spots.size());
    const auto add_all = [&](const std::vector<SpotId>& spots) {
        for (const SpotId spot : spots) {
            found.add(spot.index());
        }
    };
    for (const Link& link : problem.links) {
        add_all(link.blocked_by);
    }
    for (const Spot& spot : problem.spots) {
        add_all(spot.crowded_by);
        for (const Access& access : spot.access) {
            add_all(access.blocked_by);
        }
    }
    return found;
}

/// No shortest plan moves a block that is in nobody's way and can fill no other site.
bool worth_moving(const SymbolicProblem& problem, const SymbolicBlock& block, const std::vector<SpotId>& targets,
                  const SpotSet& in_the_way) {
    if (!block.spot || in_the_way.has(block.spot->index())) {
        return true;
    }
    const auto& accepted = problem.spots[block.spot->index()].accepts;
    const bool room_wanted = problem.spots[block.spot->index()].kind == SpotKind::site &&
                             std::ranges::any_of(accepted, [&](BlockId id) { return id != block.id; });
    return room_wanted || std::ranges::any_of(targets, [&](SpotId target) {
               return target != *block.spot && problem.spots[target.index()].kind == SpotKind::site;
           });
}

} // namespace

Task::Task(const SymbolicProblem& problem)
    : problem_(problem), always_filled_(problem.spots.size()), exits_(problem.spots.size()) {
    for (const Link& link : problem.links) {
        exits_[link.from.index()].push_back(&link);
    }
    sort_into_kinds();
}

void Task::sort_into_kinds() {
    std::map<BlockId, std::vector<SpotId>> targets;
    for (std::size_t spot = 0; spot < problem_.spots.size(); ++spot) {
        for (const BlockId block : problem_.spots[spot].accepts) {
            targets[block].emplace_back(spot);
        }
    }
    const SpotSet in_the_way = hindrances(problem_);
    std::map<std::vector<SpotId>, std::vector<SymbolicBlock>> alike;
    for (const SymbolicBlock& block : problem_.blocks) {
        if (worth_moving(problem_, block, targets[block.id], in_the_way)) {
            alike[targets[block.id]].push_back(block);
        } else {
            always_filled_.add(block.spot->index());
        }
    }
    for (auto& [spots, blocks] : alike) {
        std::ranges::stable_sort(blocks, [](const auto& a, const auto& b) { return place_of(a) < place_of(b); });
        kinds_.push_back({blocks_.size(), blocks_.size() + blocks.size(), spots});
        blocks_.insert(blocks_.end(), blocks.begin(), blocks.end());
    }
}

Arrangement Task::first_arrangement() const {
    Arrangement arrangement(blocks_.size());
    std::ranges::transform(blocks_, arrangement.begin(), place_of);
    return arrangement;
}

void Task::fill(const Arrangement& arrangement, SpotSet& filled) const {
    filled = always_filled_;
    for (const Word spot : arrangement) {
        if (spot != in_hand) {
            filled.add(spot);
        }
    }
}

bool Task::has_room(SpotId spot, const SpotSet& filled) const {
    const Spot& target = problem_.spots[spot.index()];
    return symbolic_rules::has_room(target.kind, spot, target.crowded_by, is_in(filled));
}

bool Task::stand_by(SpotId spot, const SpotSet& reach, const SpotSet& filled, SpotSet& to) const {
    bool found = false;
    for (const Access& access : problem_.spots[spot.index()].access) {
        if (!reach.has(access.from.index()) ||
            !symbolic_rules::can_handle(spot, access.from, access.blocked_by, is_in(filled))) {
            continue;
        }
        if (!found) {
            std::ranges::fill(to.words(), 0);
            found = true;
        }
        to.add(access.from.index());
    }
    return found;
}

void Task::spread(SpotSet& reach, const SpotSet& filled) {
    for (std::size_t word = 0; word < reach.words().size(); ++word) {
        for (Word bits = reach.words()[word]; bits != 0; bits &= bits - 1) {
            pending_.push_back((word * 32) + std::countr_zero(bits));
        }
    }
    while (!pending_.empty()) {
        const std::size_t from = pending_.back();
        pending_.pop_back();
        for (const Link* link : exits_[from]) {
            const std::size_t to = link->to.index();
            if (!reach.has(to) &&
                symbolic_rules::can_follow(problem_.spots[to].kind, link->to, link->blocked_by, is_in(filled))) {
                reach.add(to);
                pending_.push_back(to);
            }
        }
    }
}

} // namespace bridge3d::bfs
