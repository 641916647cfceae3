#include "transitions.hpp"

#include <algorithm>

namespace bridge3d::astar {
namespace {

std::uint64_t splitmix(std::uint64_t high, std::uint64_t low) {
    std::uint64_t bits = ((high << 32U) | low) + 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
}

} // namespace

Transitions::Transitions(const Task& task) : task_(task), is_reached_(task.nodes.size()) {
    restore(task.initial, std::span(&task.start, 1));
    spread();
}

void Transitions::restore(std::span<const Index> where, std::span<const Index> reached) {
    state_.where.assign(where.begin(), where.end());
    state_.reached.assign(reached.begin(), reached.end());
    state_.load.assign(task_.slots.size(), 0);
    for (const Index slot : where) {
        if (slot != none) {
            ++state_.load[slot];
        }
    }
    mark_reached();
}

void Transitions::mark_reached() {
    std::ranges::fill(is_reached_, 0);
    for (const Index node : state_.reached) {
        is_reached_[node] = 1;
    }
    work_ += is_reached_.size() / 4;
}

void Transitions::spread() {
    mark_reached();
    for (std::size_t next = 0; next < state_.reached.size(); ++next) {
        for (const Edge& exit : task_.nodes[state_.reached[next]].exits) {
            const Index site = task_.nodes[exit.node].slot;
            const SpotKind kind = site == none ? SpotKind::region : SpotKind::site;
            if (is_reached_[exit.node] == 0 && symbolic_rules::can_follow(kind, site, exit.blockers, filled())) {
                is_reached_[exit.node] = 1;
                state_.reached.push_back(exit.node);
            }
            ++work_;
        }
    }
}

/// Narrows the robot down to where it can handle a slot's block.
bool Transitions::go_to(Index slot) {
    state_.reached.clear();
    for (const Edge& access : task_.slots[slot].access) {
        if (is_usable(slot, access) && (state_.reached.empty() || state_.reached.back() != access.node)) {
            state_.reached.push_back(access.node);
        }
    }
    return !state_.reached.empty();
}

bool Transitions::apply(const Transfer& transfer) {
    if (const Index source = state_.where[transfer.block]; source != none) {
        if (!go_to(source)) {
            return false;
        }
        --state_.load[source];
        spread();
    }
    const Slot& target = task_.slots[transfer.slot];
    const SpotKind kind = target.parking ? SpotKind::parking : SpotKind::site;
    if (!symbolic_rules::has_room(kind, transfer.slot, target.crowd, filled()) || !go_to(transfer.slot)) {
        return false;
    }
    state_.where[transfer.block] = transfer.slot;
    ++state_.load[transfer.slot];
    spread();
    return true;
}

Index Transitions::held() const {
    const auto found = std::find(state_.where.begin(), state_.where.end(), none);
    return found == state_.where.end() ? none : static_cast<Index>(found - state_.where.begin());
}

std::uint64_t Transitions::hash() const {
    std::uint64_t sum = 0;
    for (Index block = 0; block < state_.where.size(); ++block) {
        const Index slot = state_.where[block];
        sum += splitmix(task_.kinds[block], slot == none ? none : task_.slots[slot].symmetry_class);
    }
    for (const Index node : state_.reached) {
        sum += splitmix(none, node);
    }
    return sum;
}

std::vector<Transfer> trimmed(const Task& task, std::vector<Transfer> plan) {
    Transitions transitions(task);
    for (std::size_t index = 0; index < plan.size();) {
        const auto rest = plan.begin() + static_cast<std::ptrdiff_t>(index);
        const State before = transitions.state();
        const bool spare =
            transitions.held() == none &&
            std::all_of(rest + 1, plan.end(), [&](const Transfer& move) { return transitions.apply(move); }) &&
            transitions.is_done();
        transitions.restore(before.where, before.reached);
        if (spare) {
            plan.erase(rest);
        } else {
            transitions.apply(plan[index++]);
        }
    }
    return plan;
}

} // namespace bridge3d::astar
