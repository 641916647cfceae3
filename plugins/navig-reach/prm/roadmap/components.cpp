#include "roadmap/components.hpp"

#include "roadmap/sampling.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include <numeric>
#include <queue>

namespace bridge3d::roadmap {

Components::Components(const MotionChecker& checker, const Solid& surface, std::shared_ptr<const Graph> graph,
                       double clearance)
    : graph_(std::move(graph)), clearance_(clearance), nodes_(graph_->nodes().size()), edges_(graph_->edges().size()) {
    find_components(checker, surface);
}

Components::Components(const MotionChecker& checker, const Solid& surface, const Components& before,
                       const std::vector<Box>& changes)
    : graph_(before.graph_), clearance_(before.clearance_), nodes_(before.nodes_), edges_(before.edges_) {
    const std::vector<Vec2>& points = graph_->nodes();
    for (const Box& change : changes) {
        for (std::size_t node = 0; node < nodes_.size(); ++node) {
            if (change.contains(points[node])) {
                nodes_[node] = State::untried;
            }
        }
        for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
            const auto& [a, b] = graph_->edges()[edge];
            if (edges_[edge] != State::untried && change.overlaps(bounds(Segment{points[a], points[b]}))) {
                edges_[edge] = State::untried;
            }
        }
    }
    find_components(checker, surface);
}

Node Components::root(Node node) { return boost::find_with_path_halving()(components_.data(), node); }

void Components::join(Node a, Node b) {
    const auto [first, second] = std::minmax({root(a), root(b)});
    components_[second] = first;
    --component_count_;
}

bool Components::is_clear(const MotionChecker& checker, const Solid& surface, std::size_t edge) {
    if (edges_[edge] == State::untried) {
        const auto& [a, b] = graph_->edges()[edge];
        const bool clear = nodes_[a] == State::clear && nodes_[b] == State::clear &&
                           checker.walks(surface, graph_->nodes()[a], graph_->nodes()[b]);
        edges_[edge] = clear ? State::clear : State::blocked;
    }
    return edges_[edge] == State::clear;
}

void Components::find_components(const MotionChecker& checker, const Solid& surface) {
    component_count_ = 0;
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
        if (nodes_[node] == State::untried) {
            checker.check_deadline(node + 1);
            nodes_[node] = checker.stands(surface, graph_->nodes()[node]) ? State::clear : State::blocked;
        }
        component_count_ += nodes_[node] == State::clear ? 1 : 0;
    }
    components_.resize(nodes_.size());
    std::iota(components_.begin(), components_.end(), 0);
    // The edges known to be clear come first, so that few of the others need trying.
    for (const State known : {State::clear, State::untried}) {
        for (std::size_t edge = 0; edge < edges_.size() && component_count_ > 1; ++edge) {
            if (edges_[edge] != known) {
                continue;
            }
            checker.check_deadline(edge + 1);
            if (const auto [a, b] = graph_->edges()[edge]; root(a) != root(b) && is_clear(checker, surface, edge)) {
                join(a, b);
            }
        }
    }
    if (component_count_ > 1) {
        for (const Solid* solid : checker.world.near(surface.bounds.grown(clearance_))) {
            if (solid->kind == SolidKind::block && solid->id != surface.id &&
                solid->top > surface.lowest_top + tolerance) {
                find_detours(checker, surface, *solid);
            }
        }
    }
    for (Node node = 0; node < components_.size(); ++node) {
        components_[node] = root(node);
    }
}

void Components::find_detours(const MotionChecker& checker, const Solid& surface, const Solid& block) {
    Random unused(0);
    const std::vector<Vec2> corners = chain_beside(block.footprint.outline, -clearance_, unlimited, unused);
    Detour open{}; // From the last corner that has an anchor, while the way is clear.
    // Up to twice round, for a detour that passes the first corner.
    for (std::size_t i = 0; i < 2 * corners.size() && component_count_ > 1; ++i) {
        const Vec2& corner = corners[i % corners.size()];
        if (!open.corners.empty() && checker.walks(surface, open.corners.back(), corner)) {
            open.corners.push_back(corner);
        } else if (i < corners.size()) {
            open.corners.clear();
        } else {
            return;
        }
        if (const std::optional<Node> next = anchor(checker, surface, corner)) {
            open.ends[1] = *next;
            if (!open.corners.empty() && root(open.ends[0]) != root(*next)) {
                join(open.ends[0], *next);
                detours_.push_back(open);
            }
            if (i >= corners.size()) {
                return;
            }
            open = {{*next, *next}, {corner}};
        }
    }
}

std::optional<Node> Components::anchor(const MotionChecker& checker, const Solid& surface, const Vec2& point) const {
    constexpr std::size_t most_tries = 24;
    const auto serves = [&](Node node) {
        return nodes_[node] == State::clear && checker.walks(surface, graph_->nodes()[node], point);
    };
    const auto closest = graph_->nearest(point, 1);
    if (!closest.empty() && serves(closest.front().second)) {
        return closest.front().second;
    }
    if (checker.stands(surface, point)) {
        for (const auto& [away, node] : graph_->nearest(point, most_tries)) {
            if (node != closest.front().second && serves(node)) {
                return node;
            }
        }
    }
    return std::nullopt;
}

std::vector<Vec2> Components::chain(const MotionChecker& checker, const Solid& surface, Node from, Node to) {
    // A* backwards from `to`. An edge is tried only when it comes off the queue, where a library's A* would try all.
    struct Entry {
        double estimate = 0;
        double cost = unlimited;
        Node node = 0;
        Node next = 0;
        std::uint32_t edge = 0;
        const Detour* detour = nullptr; ///< Taken instead of `edge`.
        bool operator<(const Entry& other) const { return estimate > other.estimate; }
    };
    const std::vector<Vec2>& points = graph_->nodes();
    std::vector<Entry> settled(points.size());
    std::priority_queue<Entry> queue;
    const auto settle = [&](const Entry& entry) {
        settled[entry.node] = entry;
        const auto offer = [&](const Edge& ends, std::uint32_t edge, const Detour* detour) {
            if (const Node other = ends[ends[0] == entry.node ? 1 : 0]; settled[other].cost == unlimited) {
                const double cost = entry.cost + (points[other] - points[entry.node]).norm();
                queue.push({cost + (points[other] - points[from]).norm(), cost, other, entry.node, edge, detour});
            }
        };
        for (const std::uint32_t edge : graph_->edges_at(entry.node)) {
            offer(graph_->edges()[edge], edge, nullptr);
        }
        for (const Detour& detour : detours_) {
            if (detour.ends[0] == entry.node || detour.ends[1] == entry.node) {
                offer(detour.ends, 0, &detour);
            }
        }
    };
    settle({.cost = 0, .node = to});
    while (settled[from].cost == unlimited) {
        const Entry entry = queue.top();
        queue.pop();
        if (settled[entry.node].cost == unlimited &&
            (entry.detour != nullptr || is_clear(checker, surface, entry.edge))) {
            settle(entry);
        }
    }
    std::vector<Vec2> chain{points[from]};
    for (Node node = from; node != to; node = settled[node].next) {
        if (const Detour* detour = settled[node].detour) {
            const auto first = chain.insert(chain.end(), detour->corners.begin(), detour->corners.end());
            if (detour->ends[0] != node) {
                std::reverse(first, chain.end());
            }
        }
        chain.push_back(points[settled[node].next]);
    }
    return chain;
}

} // namespace bridge3d::roadmap
