#include "dead_ends.hpp"

#include "task.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace bridge3d::astar {
namespace {

/// By spot: those that a link or an access joins it to, either way.
std::vector<Indices> neighbours_in(const SymbolicProblem& problem) {
    std::vector<Indices> neighbours(problem.spots.size());
    const auto join = [&](std::size_t a, std::size_t b) {
        neighbours[a].push_back(static_cast<Index>(b));
        neighbours[b].push_back(static_cast<Index>(a));
    };
    for (const Link& link : problem.links) {
        join(link.from.index(), link.to.index());
    }
    for (std::size_t spot = 0; spot < problem.spots.size(); ++spot) {
        for (const Access& access : problem.spots[spot].access) {
            join(spot, access.from.index());
        }
    }
    return neighbours;
}

/// By region: a parking of its own that is always open, takes any block that can be placed, and is in nobody's way.
Indices open_parkings(const SymbolicProblem& problem, const std::vector<Indices>& neighbours) {
    std::vector<BlockId> placeable;
    std::vector<SpotId> in_the_way;
    for (const Spot& spot : problem.spots) {
        if (!std::ranges::includes(placeable, spot.accepts)) {
            std::ranges::set_union(std::exchange(placeable, {}), spot.accepts, std::back_inserter(placeable));
        }
        std::ranges::copy(spot.crowded_by, std::back_inserter(in_the_way));
        for (const Access& access : spot.access) {
            std::ranges::copy(access.blocked_by, std::back_inserter(in_the_way));
        }
    }
    for (const Link& link : problem.links) {
        std::ranges::copy(link.blocked_by, std::back_inserter(in_the_way));
    }
    std::ranges::sort(in_the_way);
    Indices parkings(problem.spots.size(), none);
    for (Index index = 0; index < problem.spots.size(); ++index) {
        const Spot& spot = problem.spots[index];
        if (spot.kind == SpotKind::parking && neighbours[index].size() == 1 && spot.access.size() == 1 &&
            problem.spots[spot.access.front().from.index()].kind == SpotKind::region &&
            spot.access.front().blocked_by.empty() && spot.crowded_by.empty() && spot.accepts == placeable &&
            !std::binary_search(in_the_way.begin(), in_the_way.end(), SpotId(index))) {
            parkings[spot.access.front().from.index()] = index;
        }
    }
    return parkings;
}

} // namespace

// Hopcroft and Tarjan's depth-first search for the vertices that cut a graph.
std::vector<bool> outside_dead_ends(const SymbolicProblem& problem) {
    const std::vector<Indices> neighbours = neighbours_in(problem);
    const Indices parkings = open_parkings(problem, neighbours);
    std::vector<bool> needed(problem.spots.size());
    needed[problem.goal.index()] = true;
    for (const SymbolicBlock& block : problem.blocks) {
        needed[block.spot.value_or(problem.goal).index()] = true;
    }
    struct Visit {
        Index spot;
        Index earliest;       ///< The least rank that its subtree is joined to.
        bool matters;         ///< Its subtree holds the goal or a block.
        std::size_t next = 0; ///< Among its neighbours.
    };
    std::vector<Visit> path;
    Indices kept; // In the order of their visits, so a subtree that has just been left is at the end.
    Indices ranks(problem.spots.size(), none);
    const auto enter = [&](Index spot) {
        ranks[spot] = static_cast<Index>(kept.size());
        kept.push_back(spot);
        path.push_back({spot, ranks[spot], needed[spot]});
    };
    for (enter(static_cast<Index>(problem.start.index())); !path.empty();) {
        if (Visit& visit = path.back(); visit.next < neighbours[visit.spot].size()) {
            const Index other = neighbours[visit.spot][visit.next++];
            visit.earliest = std::min(visit.earliest, ranks[other]);
            if (ranks[other] == none) {
                enter(other);
            }
            continue;
        }
        const Visit left = path.back();
        path.pop_back();
        if (!path.empty()) {
            Visit& parent = path.back();
            parent.earliest = std::min(parent.earliest, left.earliest);
            parent.matters = parent.matters || left.matters;
            if (!left.matters && left.earliest >= ranks[parent.spot] && parkings[parent.spot] != none &&
                parkings[parent.spot] != left.spot) {
                kept.resize(ranks[left.spot]);
            }
        }
    }
    for (const Index spot : kept) {
        needed[spot] = true;
    }
    return needed;
}

} // namespace bridge3d::astar
