#include "roadmap/graph.hpp"

#include <numeric>

namespace bridge3d::roadmap {

Graph::Graph(std::vector<Vec2> nodes, std::vector<Edge> edges, std::size_t neighbours)
    : nodes_(std::move(nodes)), edges_(std::move(edges)), first_incident_(nodes_.size() + 1) {
    const Box box = bounds(nodes_);
    long_axis_ = box.max_x - box.min_x >= box.max_y - box.min_y ? 0 : 1;
    along_axis_.reserve(nodes_.size());
    for (Node node = 0; node < nodes_.size(); ++node) {
        along_axis_.emplace_back(nodes_[node][long_axis_], node);
    }
    std::ranges::sort(along_axis_);

    for (Node node = 0; node < nodes_.size(); ++node) {
        for (const auto& [away, other] : nearest(nodes_[node], neighbours + 1)) {
            if (other != node) {
                edges_.push_back({node, other});
            }
        }
    }
    for (Edge& edge : edges_) {
        edge = {std::min(edge[0], edge[1]), std::max(edge[0], edge[1])};
    }
    const auto key = [](const Edge& edge) { return (std::uint64_t{edge[0]} << 32U) | edge[1]; };
    std::ranges::sort(edges_, [&](const Edge& a, const Edge& b) { return key(a) < key(b); });
    edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());

    for (const auto& [a, b] : edges_) {
        ++first_incident_[a];
        ++first_incident_[b];
    }
    std::partial_sum(first_incident_.begin(), first_incident_.end(), first_incident_.begin());
    incident_.resize(2 * edges_.size());
    for (std::uint32_t index = 0; index < edges_.size(); ++index) {
        for (const Node end : edges_[index]) {
            incident_[--first_incident_[end]] = index;
        }
    }
}

std::vector<std::pair<double, Node>> Graph::nearest(const Vec2& point, std::size_t count) const {
    std::vector<std::pair<double, Node>> found;
    found.reserve(count + 1);
    const double here = point[long_axis_];
    auto right = std::lower_bound(along_axis_.begin(), along_axis_.end(), std::pair(here, Node{0}));
    auto left = right;
    while (left != along_axis_.begin() || right != along_axis_.end()) {
        const bool go_left =
            right == along_axis_.end() || (left != along_axis_.begin() && here - left[-1].first < right->first - here);
        const auto& [position, node] = go_left ? *--left : *right++;
        const double furthest = found.size() == count ? found.back().first : unlimited;
        if ((position - here) * (position - here) >= furthest) {
            break;
        }
        if (const std::pair entry((nodes_[node] - point).squaredNorm(), node); entry.first < furthest) {
            found.insert(std::upper_bound(found.begin(), found.end(), entry), entry);
            found.resize(std::min(found.size(), count));
        }
    }
    return found;
}

} // namespace bridge3d::roadmap
