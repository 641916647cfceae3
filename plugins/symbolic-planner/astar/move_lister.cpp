#include "move_lister.hpp"

#include <algorithm>
#include <tuple>

namespace bridge3d::astar {

constexpr std::size_t nearest_parkings = 3;

/// One block of each kind and class that the robot can get to, the nearest to a point.
Indices MoveLister::blocks_at_hand(const Vec3& point) const {
    if (const Index block = transitions_.held(); block != none) {
        return {block};
    }
    std::vector<std::tuple<Index, Index, double, Index>> ranked;
    for (Index block = 0; block < state_.where.size(); ++block) {
        const Slot& slot = task_.slots[state_.where[block]];
        if (std::ranges::any_of(slot.access,
                                [&](const Edge& way) { return transitions_.is_usable(state_.where[block], way); })) {
            ranked.emplace_back(task_.kinds[block], slot.symmetry_class, (slot.position - point).norm(), block);
        }
    }
    std::ranges::sort(ranked);
    Indices blocks;
    for (std::size_t i = 0; i < ranked.size(); ++i) {
        if (i == 0 || std::get<0>(ranked[i]) != std::get<0>(ranked[i - 1]) ||
            std::get<1>(ranked[i]) != std::get<1>(ranked[i - 1])) {
            blocks.push_back(std::get<3>(ranked[i]));
        }
    }
    return blocks;
}

bool MoveLister::might_go(Index block, Index slot) const {
    return task_.accepts(slot, block) &&
           (task_.slots[slot].parking || state_.load[slot] == 0 || state_.where[block] == slot);
}

std::vector<Transfer> MoveLister::all() const {
    std::vector<Transfer> transfers;
    for (const Index block : blocks_at_hand(Vec3::Zero())) {
        for (Index slot = 0; slot < task_.slots.size(); ++slot) {
            if (might_go(block, slot)) {
                transfers.push_back({block, slot});
            }
        }
    }
    return transfers;
}

/// The nearest parkings first. Lifting a block may open the way to one that is not at hand yet.
void MoveLister::add_parkings(Index block, std::size_t count, bool only_at_hand,
                              std::vector<Transfer>& transfers) const {
    const Index source = state_.where[block];
    std::vector<std::pair<double, Index>> parkings;
    for (Index slot = 0; slot < task_.slots.size(); ++slot) {
        if (task_.slots[slot].parking && slot != source && might_go(block, slot) &&
            (!only_at_hand || estimator_.is_at_hand(slot))) {
            parkings.emplace_back(
                source == none ? 0 : (task_.slots[slot].position - task_.slots[source].position).norm(), slot);
        }
    }
    std::ranges::sort(parkings);
    for (std::size_t i = 0; i < std::min(count, parkings.size()); ++i) {
        transfers.push_back({block, parkings[i].second});
    }
}

std::vector<Transfer> MoveLister::helpful(Index tier) const {
    const Indices& in_the_way = estimator_.clearances();
    const auto is_in_the_way = [&](Index block) {
        return state_.where[block] == none ||
               std::find(in_the_way.begin(), in_the_way.end(), state_.where[block]) != in_the_way.end();
    };
    const auto is_at_hand = [&](Index block) {
        return transitions_.held() == none ? estimator_.is_at_hand(state_.where[block]) : block == transitions_.held();
    };
    const Indices blocks = blocks_at_hand(
        estimator_.fills().empty() ? Vec3(0, 0, 0) : task_.slots[estimator_.fills().front().slot].position);
    std::vector<Transfer> transfers;
    std::vector<Transfer> substitutes;
    std::vector<bool> planned(task_.slots.size());
    std::vector<bool> wanted(task_.groups_of_kind.size());
    for (const Transfer& fill : estimator_.fills()) {
        planned[fill.slot] = true;
        const bool ready = fill.block != none && is_at_hand(fill.block);
        if (ready && tier == 0 && estimator_.is_at_hand(fill.slot)) {
            transfers.push_back(fill);
        }
        if (ready && tier == 1 && !wanted[task_.kinds[fill.block]]) {
            wanted[task_.kinds[fill.block]] = true;
            add_parkings(fill.block, task_.slots.size(), true, transfers);
        }
    }
    for (const Index block : blocks) {
        const bool blocker = is_in_the_way(block);
        const Index usual_tier = !blocker && task_.slots[state_.where[block]].pinned ? 1 : 0;
        for (Index slot = 0; slot < task_.slots.size(); ++slot) {
            const bool useful = planned[slot] ? tier == usual_tier : tier == 1 && estimator_.is_promising(slot);
            if (useful && might_go(block, slot) && (blocker || estimator_.is_at_hand(slot))) {
                (blocker ? transfers : substitutes).push_back({block, slot});
            }
        }
        if (blocker) {
            add_parkings(block, nearest_parkings, tier == 0, transfers);
        }
    }
    transfers.insert(transfers.end(), substitutes.begin(), substitutes.end());
    return transfers;
}

} // namespace bridge3d::astar
