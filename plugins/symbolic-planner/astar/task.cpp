#include "task.hpp"

#include "dead_ends.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <deque>
#include <map>

namespace bridge3d::astar {
namespace {

template <class Item> void sort_unique(std::vector<Item>& items) {
    std::ranges::sort(items);
    items.erase(std::unique(items.begin(), items.end()), items.end());
}

bool is_open(const std::vector<Edge>& ways, Index node) {
    return std::binary_search(ways.begin(), ways.end(), Edge{node, {}});
}

class Compiler {
public:
    explicit Compiler(const SymbolicProblem& problem)
        : problem_(problem), is_needed_(outside_dead_ends(problem)), node_of_(problem.spots.size(), none),
          slot_of_(problem.spots.size(), none) {}

    Task run() {
        merge_regions();
        add_slots();
        add_ways();
        add_blocks();
        fix_idle_blocks();
        drop_detours();
        drop_useless_tops();
        classify_slots();
        measure_to_goal();
        return std::move(task_);
    }

private:
    [[nodiscard]] bool is_region(SpotId spot) const {
        return is_needed_[spot.index()] && problem_.spots[spot.index()].kind == SpotKind::region;
    }

    void merge_regions() {
        std::vector<std::pair<SpotId, SpotId>> open;
        for (const Link& link : problem_.links) {
            if (link.blocked_by.empty() && is_region(link.from) && is_region(link.to)) {
                open.emplace_back(link.from, link.to);
            }
        }
        sort_unique(open);
        boost::disjoint_sets_with_storage<> joined(problem_.spots.size());
        for (const auto& [from, to] : open) {
            if (std::binary_search(open.begin(), open.end(), std::pair(to, from))) {
                joined.union_set(from.index(), to.index());
            }
        }
        for (std::size_t spot = 0; spot < problem_.spots.size(); ++spot) {
            if (is_region(SpotId(spot))) {
                Index& node = node_of_[joined.find_set(spot)];
                node = node == none ? add_node(none) : node;
                node_of_[spot] = node;
            }
        }
    }

    Index add_node(Index slot) {
        task_.nodes.push_back({slot});
        return static_cast<Index>(task_.nodes.size() - 1);
    }

    void add_slots() {
        for (std::size_t index = 0; index < problem_.spots.size(); ++index) {
            const Spot& spot = problem_.spots[index];
            if (spot.kind != SpotKind::region && is_needed_[index]) {
                slot_of_[index] = static_cast<Index>(task_.slots.size());
                node_of_[index] = spot.kind == SpotKind::site ? add_node(slot_of_[index]) : none;
                task_.slots.push_back({SpotId(index), spot.position, spot.kind == SpotKind::parking, node_of_[index]});
            }
        }
        task_.start = node_of_[problem_.start.index()];
        task_.goal = node_of_[problem_.goal.index()];
    }

    [[nodiscard]] Indices slots_of(const std::vector<SpotId>& spots) const {
        Indices slots;
        for (const SpotId spot : spots) {
            if (slot_of_[spot.index()] != none) {
                slots.push_back(slot_of_[spot.index()]);
            }
        }
        return slots;
    }

    void add_ways() {
        for (const Link& link : problem_.links) {
            const Index from = node_of_[link.from.index()];
            const Index to = node_of_[link.to.index()];
            if (from != none && to != none && from != to) {
                task_.nodes[from].exits.push_back({to, slots_of(link.blocked_by)});
            }
        }
        for (Node& node : task_.nodes) {
            sort_unique(node.exits);
        }
        for (Slot& slot : task_.slots) {
            const Spot& spot = problem_.spots[slot.spot.index()];
            for (const Access& access : spot.access) {
                if (const Index from = node_of_[access.from.index()]; from != none && from != slot.node) {
                    slot.access.push_back({from, slots_of(access.blocked_by)});
                }
            }
            sort_unique(slot.access);
            slot.crowd = slots_of(spot.crowded_by);
        }
    }

    void add_blocks() {
        for (const SymbolicBlock& block : problem_.blocks) {
            task_.blocks.push_back(block.id);
            task_.initial.push_back(block.spot ? slot_of_[block.spot->index()] : none);
        }
        std::map<std::vector<BlockId>, Index> groups;
        std::vector<Indices> accepted_by(task_.blocks.size());
        for (Slot& slot : task_.slots) {
            const std::vector<BlockId>& accepts = problem_.spots[slot.spot.index()].accepts;
            if (accepts.empty()) {
                continue;
            }
            const auto [group, is_new] = groups.try_emplace(accepts, static_cast<Index>(groups.size()));
            slot.group = group->second;
            for (std::size_t block = 0; is_new && block < task_.blocks.size(); ++block) {
                if (std::binary_search(accepts.begin(), accepts.end(), task_.blocks[block])) {
                    accepted_by[block].push_back(slot.group);
                }
            }
        }
        task_.groups_of_kind = accepted_by;
        sort_unique(task_.groups_of_kind);
        task_.groups.assign(groups.size(), std::vector<bool>(task_.groups_of_kind.size()));
        for (const Indices& accepting : accepted_by) {
            const auto kind = std::lower_bound(task_.groups_of_kind.begin(), task_.groups_of_kind.end(), accepting);
            task_.kinds.push_back(static_cast<Index>(kind - task_.groups_of_kind.begin()));
            for (const Index group : accepting) {
                task_.groups[group][task_.kinds.back()] = true;
            }
        }
    }

    /// A step from one site to another adds nothing where the robot can go by way of the floor.
    void drop_detours() {
        for (Node& node : task_.nodes) {
            if (node.slot == none) {
                continue;
            }
            const std::vector<Edge> exits = node.exits;
            std::erase_if(node.exits, [&](const Edge& exit) {
                return task_.nodes[exit.node].slot != none && std::ranges::any_of(exits, [&](const Edge& via) {
                           return via.blockers.empty() && task_.nodes[via.node].slot == none &&
                                  is_open(task_.nodes[via.node].exits, exit.node);
                       });
            });
        }
    }

    [[nodiscard]] std::vector<Indices> predecessors() const {
        std::vector<Indices> sources(task_.nodes.size());
        for (Index node = 0; node < task_.nodes.size(); ++node) {
            for (const Edge& exit : task_.nodes[node].exits) {
                sources[exit.node].push_back(node);
            }
        }
        return sources;
    }

    /// Standing on a site is of no use if the robot can do all the same things from wherever it came.
    void drop_useless_tops() {
        const std::vector<Indices> sources = predecessors();
        std::vector<Indices> handled(task_.nodes.size());
        for (Index slot = 0; slot < task_.slots.size(); ++slot) {
            for (const Edge& access : task_.slots[slot].access) {
                handled[access.node].push_back(slot);
            }
        }
        std::vector<bool> dropped(task_.nodes.size());
        for (Slot& slot : task_.slots) {
            const Index top = slot.node;
            const auto does_as_well = [&](Index source) {
                const std::vector<Edge>& exits = task_.nodes[top].exits;
                return task_.nodes[source].slot == none &&
                       std::ranges::all_of(exits,
                                           [&](const Edge& exit) {
                                               return exit.node == source ||
                                                      is_open(task_.nodes[source].exits, exit.node);
                                           }) &&
                       is_open(task_.nodes[source].exits, top) && std::ranges::all_of(handled[top], [&](Index other) {
                           return is_open(task_.slots[other].access, source);
                       });
            };
            if (top != none && top != task_.start && top != task_.goal &&
                std::ranges::all_of(sources[top], does_as_well)) {
                dropped[top] = true;
                slot.node = none;
            }
        }
        const auto is_dropped = [&](const Edge& way) { return dropped[way.node]; };
        for (Index node = 0; node < task_.nodes.size(); ++node) {
            std::erase_if(task_.nodes[node].exits, [&](const Edge& way) { return dropped[node] || is_dropped(way); });
        }
        for (Slot& slot : task_.slots) {
            std::erase_if(slot.access, is_dropped);
        }
    }

    /// By slot: whether a block there is in the way of anything.
    [[nodiscard]] std::vector<bool> obstructing() const {
        std::vector<bool> matters(task_.slots.size());
        const auto note = [&](const Indices& slots) {
            for (const Index slot : slots) {
                matters[slot] = true;
            }
        };
        for (const Node& node : task_.nodes) {
            std::ranges::for_each(node.exits, [&](const Edge& way) { note(way.blockers); });
        }
        for (const Slot& slot : task_.slots) {
            std::ranges::for_each(slot.access, [&](const Edge& way) { note(way.blockers); });
            note(slot.crowd);
        }
        return matters;
    }

    /// A block is best left where it is, if it is in nobody's way, holds no other's place, and can only be parked.
    /// So its slot loses all access.
    void fix_idle_blocks() {
        const std::vector<bool> matters = obstructing();
        for (Index block = 0; block < task_.blocks.size(); ++block) {
            const Index home = task_.initial[block];
            const auto takes_it = [&](const Slot& slot) {
                return !slot.parking && slot.group != none && task_.groups[slot.group][task_.kinds[block]];
            };
            if (home != none && !matters[home] && !task_.slots[home].parking && task_.slots[home].group == none &&
                std::ranges::count(task_.initial, home) == 1 && std::ranges::none_of(task_.slots, takes_it)) {
                task_.slots[home].access.clear();
            }
        }
    }

    /// A block that is in nobody's way and that nobody stands on could as well lie on any slot with the same access.
    void classify_slots() {
        const std::vector<bool> matters = obstructing();
        std::map<std::vector<Edge>, Index> classes;
        for (Index index = 0; index < task_.slots.size(); ++index) {
            Slot& slot = task_.slots[index];
            const bool inert = !matters[index] && slot.node == none && (slot.parking || slot.group == none);
            slot.symmetry_class = inert ? classes.try_emplace(slot.access, index).first->second : index;
        }
    }

    void measure_to_goal() {
        const std::vector<Indices> sources = predecessors();
        task_.nodes[task_.goal].to_goal = 0;
        for (std::deque<Index> queue{task_.goal}; !queue.empty(); queue.pop_front()) {
            const Node& node = task_.nodes[queue.front()];
            const Index further = node.to_goal + (node.slot == none ? 0 : 1);
            for (const Index source : sources[queue.front()]) {
                if (further < task_.nodes[source].to_goal) {
                    task_.nodes[source].to_goal = further;
                    queue.push_back(source);
                }
            }
        }
        for (Slot& slot : task_.slots) {
            for (const Edge& access : slot.access) {
                slot.to_goal = std::min(slot.to_goal, task_.nodes[access.node].to_goal);
            }
            if (slot.node != none) {
                slot.pinned = is_pinned(slot);
                slot.strands = strands(slot, sources[slot.node]);
            }
        }
    }

    [[nodiscard]] bool is_pinned(const Slot& slot) const {
        const Node& top = task_.nodes[slot.node];
        return top.to_goal != none && std::ranges::none_of(slot.access, [&](const Edge& access) {
                   const Index to_goal = task_.nodes[access.node].to_goal;
                   return to_goal < top.to_goal || (to_goal == top.to_goal && is_open(top.exits, access.node));
               });
    }

    [[nodiscard]] bool strands(const Slot& slot, const Indices& sources) const {
        const auto is_site = [&](Index node) { return task_.nodes[node].slot != none; };
        const auto leads_on = [&](const Edge& exit) { return exit.node == slot.node || !is_site(exit.node); };
        return std::ranges::none_of(sources, is_site) && std::ranges::none_of(slot.access, [&](const Edge& access) {
                   const std::vector<Edge>& exits = task_.nodes[access.node].exits;
                   return is_site(access.node) || std::ranges::any_of(exits, leads_on);
               });
    }

    const SymbolicProblem& problem_;
    std::vector<bool> is_needed_; ///< By spot.
    Indices node_of_;
    Indices slot_of_;
    Task task_;
};

} // namespace

Task compile(const SymbolicProblem& problem) { return Compiler(problem).run(); }

} // namespace bridge3d::astar
