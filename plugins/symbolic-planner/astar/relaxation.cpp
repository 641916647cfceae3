#include "relaxation.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace bridge3d::astar {

Relaxation::Relaxation(const Task& task)
    : task_(task), first_slot_fact_(static_cast<Index>(task.nodes.size())),
      first_supply_fact_(first_slot_fact_ + static_cast<Index>(3 * task.slots.size())),
      fill_rules_(task.slots.size(), none) {
    for (Index node = 0; node < task.nodes.size(); ++node) {
        for (const Edge& exit : task.nodes[node].exits) {
            const Index site = task.nodes[exit.node].slot;
            add_rule(exit.node, node, site == none ? none : filled(site), exit.blockers, 0);
        }
    }
    for (Index index = 0; index < task.slots.size(); ++index) {
        const Slot& slot = task.slots[index];
        for (const Edge& access : slot.access) {
            add_rule(reach(index), access.node, none, access.blockers, 0);
        }
        if (slot.node != none && slot.group != none) {
            fill_rules_[index] = static_cast<Index>(rules_.size());
            add_rule(filled(index), reach(index), supply(slot.group), slot.crowd, slot.strands ? 2 : 1);
        }
    }
    first_trigger_.assign(supply(static_cast<Index>(task.groups.size())) + 2, 0);
    for (const Index fact : conditions_) {
        ++first_trigger_[fact + 2];
    }
    std::partial_sum(first_trigger_.begin(), first_trigger_.end(), first_trigger_.begin());
    triggers_.resize(conditions_.size());
    for (Index rule = 0; rule < rules_.size(); ++rule) {
        condition_counts_.push_back(rules_[rule].last - rules_[rule].first);
        for (Index condition = rules_[rule].first; condition < rules_[rule].last; ++condition) {
            triggers_[first_trigger_[conditions_[condition] + 1]++] = rule;
        }
    }
    supporter_.resize(first_trigger_.size() - 2);
    holder_.assign(supporter_.size(), none);
    next_block_.resize(task.blocks.size());
    // Facts are taken in order of cost, so one that no rule gives is queued at most once.
    queue_.resize(rules_.size() + supporter_.size());
}

void Relaxation::add_rule(Index effect, Index origin, Index second, const Indices& blockers, Index moves) {
    const auto first = static_cast<Index>(conditions_.size());
    conditions_.push_back(origin);
    if (second != none) {
        conditions_.push_back(second);
    }
    for (const Index blocker : blockers) {
        conditions_.push_back(clear(blocker));
    }
    rules_.push_back({effect, first, static_cast<Index>(conditions_.size()), moves});
}

inline void Relaxation::offer(Index fact, Index cost, Index rule) {
    if (cost < cost_[fact]) {
        cost_[fact] = cost;
        supporter_[fact] = rule;
        if (first_trigger_[fact] != first_trigger_[fact + 1] || holder_[fact] != none) {
            if (cost >= buckets_.size()) {
                buckets_.resize(cost + 1, none);
            }
            queue_[queued_] = {fact, buckets_[cost]};
            buckets_[cost] = queued_++;
        }
    }
}

/// A lower bound takes the costliest condition. Otherwise each one that does not hold yet adds a move to the trip.
inline void Relaxation::fire(Index rule, bool admissible) {
    const Rule& fired = rules_[rule];
    Index costliest = cost_[conditions_[fired.first]];
    Index along = costliest;
    for (Index condition = fired.first + 1; condition < fired.last; ++condition) {
        const Index cost = cost_[conditions_[condition]];
        costliest = std::max(costliest, cost);
        along += cost > 0 && !admissible && !is_supply(conditions_[condition]) ? 1 : 0;
    }
    offer(fired.effect, std::max(costliest, along) + (admissible ? std::min<Index>(fired.moves, 1) : fired.moves),
          rule);
}

void Relaxation::explore(const State& state, const Indices& banned, bool admissible) {
    work_ += supporter_.size() + conditions_.size();
    cost_.assign(supporter_.size(), none);
    waiting_ = condition_counts_;
    for (const Index slot : banned) {
        ++waiting_[fill_rules_[slot]];
    }
    queued_ = 0;
    const auto supply_from = [&](Index block, Index cost) {
        for (const Index group : task_.groups_of_kind[task_.kinds[block]]) {
            offer(supply(group), cost, none);
        }
    };
    for (Index block = 0; block < state.where.size(); ++block) {
        if (state.where[block] == none) {
            supply_from(block, 0);
        } else {
            next_block_[block] = std::exchange(holder_[reach(state.where[block])], block);
        }
    }
    for (const Index node : state.reached) {
        offer(node, 0, none);
    }
    for (Index slot = 0; slot < task_.slots.size(); ++slot) {
        offer(state.load[slot] > 0 ? filled(slot) : clear(slot), 0, none);
    }
    for (Index cost = 0; cost < buckets_.size(); ++cost) {
        while (buckets_[cost] != none) {
            const auto [fact, next] = queue_[buckets_[cost]];
            buckets_[cost] = next;
            if (cost_[fact] != cost) {
                continue;
            }
            for (Index trigger = first_trigger_[fact]; trigger < first_trigger_[fact + 1]; ++trigger) {
                if (--waiting_[triggers_[trigger]] == 0) {
                    fire(triggers_[trigger], admissible);
                }
            }
            for (Index block = holder_[fact]; block != none; block = next_block_[block]) {
                supply_from(block, cost);
                // One move may clear a slot and fill another, so a lower bound cannot count both.
                offer(clear(state.where[block]), cost + (admissible ? 0 : 1), none);
            }
        }
    }
    for (const Index slot : state.where) {
        if (slot != none) {
            holder_[reach(slot)] = none;
        }
    }
}

/// Each empty site on the way takes a move of its own.
Index Relaxation::sites_on_best_way(const State& state) const {
    Indices sites(task_.nodes.size(), none);
    Indices layer = state.reached;
    for (const Index node : layer) {
        sites[node] = 0;
    }
    for (Index count = 0; !layer.empty(); ++count) {
        Indices further;
        for (std::size_t next = 0; next < layer.size(); ++next) {
            for (const Edge& exit : task_.nodes[layer[next]].exits) {
                const Index site = task_.nodes[exit.node].slot;
                const bool is_empty = site != none && state.load[site] == 0;
                if (sites[exit.node] == none && cost_[exit.node] != none) {
                    sites[exit.node] = count + (is_empty ? 1 : 0);
                    (is_empty ? further : layer).push_back(exit.node);
                }
            }
        }
        layer = std::move(further);
    }
    return sites[task_.goal];
}

Index Relaxation::lower_bound(const State& state) {
    explore(state, {}, true);
    return cost_[task_.goal] == none ? none : std::max({Index{1}, cost_[task_.goal], sites_on_best_way(state)});
}

} // namespace bridge3d::astar
