#pragma once

#include "planner/search/node_sampler.hpp"
#include "planner/search/sample_move.hpp"

#include <set>

namespace bridge3d {

/// The symbolic plan Π that the tree is following: how far each node has got along it, and when to revise it.
class Course {
public:
    Course(const Workbench& bench, Tree& tree);

    /// Asks for the first Π. False if there is none.
    bool start();

    /// f_V. While a fresh sketch keeps working, its next move is tried without a draw.
    [[nodiscard]] NodeId sample_node();
    /// Section IV-C: after a failure, a new Π from this node, or failing that from the root. True if there is one.
    bool revise_if_due(NodeId node);

    /// S_plan(v); null if it is empty.
    [[nodiscard]] const PlannedMove* planned_at(NodeId node) const;
    [[nodiscard]] bool is_on_sketch(NodeId node) const { return sketch_tip_ == node; }
    /// A goal test that failed may hold now, since the navigation plugin has been refined.
    [[nodiscard]] bool views_are_new() const { return refined_; }
    [[nodiscard]] bool is_uniform() const { return guidance_.kind == AdviceKind::uniform; }

    /// The planned move from `parent` has been made, and has not reached the goal.
    void advance(NodeId parent, NodeId child, bool as_sketched);
    /// The planned move from this node has failed.
    void demote(NodeId node, Setback setback);

    [[nodiscard]] std::size_t queries() const { return guide_.queries(); }

private:
    bool ask_at(NodeId node);
    void check_end(NodeId node);
    bool refine_navigation();
    /// Finds the first step of a trip that the robot does not make, and bars it.
    bool bar_failed_step(const Stage& stage, Stance robot, const std::vector<Landmark>& way);

    const Workbench& bench_;
    Tree& tree_;
    Guide guide_;
    Guidance guidance_;
    NodeSampler nodes_;
    std::set<NodeId> demoted_;
    std::optional<NodeId> sketch_tip_;
    bool due_ = false;
    bool refined_ = false;
    std::size_t wait_ = 0; ///< Iterations until the next query, after one that gave no plan.
    std::size_t next_wait_ = 1;
    std::size_t debt_ = 0; ///< Iterations that the tree is owed for advice that took many queries.
    std::size_t setbacks_ = 0;
};

} // namespace bridge3d
