#pragma once

#include <bridge3d/geometry.hpp>

#include <array>
#include <cstdint>
#include <span>

namespace bridge3d::roadmap {

using Node = std::uint32_t;
using Edge = std::array<Node, 2>;

/// The nodes of one surface and the walks between them that are worth trying, wherever the blocks are.
class Graph {
public:
    /// Each node gets an edge to its `neighbours` nearest, besides the edges given.
    Graph(std::vector<Vec2> nodes, std::vector<Edge> edges, std::size_t neighbours);

    [[nodiscard]] const std::vector<Vec2>& nodes() const { return nodes_; }
    [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }
    /// Indices into `edges()`.
    [[nodiscard]] std::span<const std::uint32_t> edges_at(Node node) const {
        return std::span(incident_).subspan(first_incident_[node], first_incident_[node + 1] - first_incident_[node]);
    }
    /// Up to `count` nodes with their squared distances, the nearest first.
    [[nodiscard]] std::vector<std::pair<double, Node>> nearest(const Vec2& point, std::size_t count) const;

private:
    std::vector<Vec2> nodes_;
    std::vector<Edge> edges_;
    std::vector<std::uint32_t> first_incident_;
    std::vector<std::uint32_t> incident_;
    int long_axis_ = 0;
    std::vector<std::pair<double, Node>> along_axis_; ///< Sorted.
};

} // namespace bridge3d::roadmap
