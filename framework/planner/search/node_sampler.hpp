#pragma once

#include "planner/search/tree.hpp"

#include <map>

namespace bridge3d::planner {

/// PlanStep, and the mass function f_V that favours the nodes furthest along Π.
class NodeSampler {
public:
    /// A new Π starts at this node, and no other has a step.
    void start_plan(NodeId node) {
        steps_ = {{node, 0}};
        frontier_ = {node};
    }
    /// No Π: every node is as likely as any other.
    void drop_plan() {
        steps_.clear();
        frontier_.clear();
    }
    /// `child` realises the next step of Π from `parent`.
    void advance(NodeId parent, NodeId child);

    [[nodiscard]] std::optional<std::size_t> plan_step(NodeId node) const;
    /// V_max, sorted.
    [[nodiscard]] const std::vector<NodeId>& frontier() const { return frontier_; }
    [[nodiscard]] NodeId sample(std::size_t tree_size, double p_plan, Random& random) const;

private:
    std::map<NodeId, std::size_t> steps_;
    std::vector<NodeId> frontier_;
};

} // namespace bridge3d::planner
