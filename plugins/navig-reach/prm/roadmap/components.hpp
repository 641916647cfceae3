#pragma once

#include "roadmap/graph.hpp"
#include "roadmap/motion_checker.hpp"

#include <memory>

namespace bridge3d::roadmap {

/// A surface's graph in one world: which nodes and edges are clear, and so which nodes are connected. An edge is tried
/// only once it matters. Worlds that differ only away from the surface share it.
class Components {
public:
    /// `clearance` is how far from a block the body can just pass it.
    Components(const MotionChecker& checker, const Solid& surface, std::shared_ptr<const Graph> graph,
               double clearance);
    /// Those of another world, with all that passes through `changes` tried again.
    Components(const MotionChecker& checker, const Solid& surface, const Components& before,
               const std::vector<Box>& changes);

    [[nodiscard]] std::uint32_t count() const { return component_count_; }
    /// For a node that is clear.
    [[nodiscard]] std::uint32_t of(Node node) const { return components_[node]; }
    /// The nearest node from which the robot can walk straight to a point, if one of the nearest few will do.
    [[nodiscard]] std::optional<Node> anchor(const MotionChecker& checker, const Solid& surface,
                                             const Vec2& point) const;
    /// The shortest chain of clear edges and detours between two nodes of one component, ends included.
    [[nodiscard]] std::vector<Vec2> chain(const MotionChecker& checker, const Solid& surface, Node from, Node to);

private:
    enum class State : std::uint8_t { untried, clear, blocked };
    /// A walk close round a block, between two nodes that no edges connect.
    struct Detour {
        Edge ends;
        std::vector<Vec2> corners;
    };

    Node root(Node node);
    void join(Node a, Node b);
    bool is_clear(const MotionChecker& checker, const Solid& surface, std::size_t edge);
    void find_components(const MotionChecker& checker, const Solid& surface);
    void find_detours(const MotionChecker& checker, const Solid& surface, const Solid& block);

    std::shared_ptr<const Graph> graph_;
    double clearance_;
    std::vector<Detour> detours_;
    std::vector<State> nodes_;
    std::vector<State> edges_;
    std::vector<std::uint32_t> components_;
    std::uint32_t component_count_ = 0;
};

} // namespace bridge3d::roadmap
