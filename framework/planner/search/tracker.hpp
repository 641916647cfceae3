#pragma once

#include "planner/search/node_sampler.hpp"
#include "planner/search/sample_move.hpp"

#include <set>

namespace bridge3d::planner {

/// The symbolic plan Π that the tree is following: how far each node has got along it, and when to revise it.
class Tracker {
public:
    /// `task` gives the one that is current.
    Tracker(const SearchInputs& inputs, Tree& tree, std::function<Task&()> task);

    /// Asks for the first Π. False if there is none.
    bool start();

    [[nodiscard]] const std::vector<PlannedMove>& plan() const { return guidance_.moves; }
    [[nodiscard]] const std::vector<Hint>& hints() const { return guidance_.hints; }
    [[nodiscard]] bool chooses_blocks() const { return guidance_.chooses_blocks; }

    /// f_V.
    [[nodiscard]] NodeId sample_node();
    /// Section IV-C: after a failure, a new Π from this node, or failing that from the root. True if there is one.
    bool revise_if_due(NodeId node);

    /// S_plan(v); null if it is empty.
    [[nodiscard]] const PlannedMove* planned_at(NodeId node) const;
    /// A goal test that failed may hold now, since the navigation plugin has been refined.
    [[nodiscard]] bool views_are_new() const { return refined_; }
    [[nodiscard]] bool is_uniform() const { return guidance_.kind == AdviceKind::uniform; }

    /// The planned move from `parent` has been made, and has not reached the goal.
    void advance(NodeId parent, NodeId child);
    /// The planned move from this node has failed.
    void demote(NodeId node, MoveFailure failure);

    /// After a trip has failed. True if the navigation plugin now tries harder.
    bool refine_navigation();

    [[nodiscard]] std::size_t queries() const { return guide_.queries(); }

private:
    bool ask_at(NodeId node, bool with_hints = false);
    void check_end(NodeId node);
    /// Finds the first step of a trip that the robot does not make, and bars it.
    bool bar_failed_step(const Stage& stage, Stance robot, const std::vector<Landmark>& way);

    const SearchInputs& inputs_;
    Tree& tree_;
    std::function<Task&()> task_;
    Guide guide_;
    Guidance guidance_;
    NodeSampler nodes_;
    std::set<NodeId> demoted_;
    bool due_ = false;
    bool refined_ = false;
    std::size_t wait_ = 0; ///< Iterations until the next query, after one that gave no plan.
    std::size_t next_wait_ = 1;
    std::size_t failures_ = 0;
};

} // namespace bridge3d::planner
