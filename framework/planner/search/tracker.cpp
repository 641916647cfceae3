#include "planner/search/tracker.hpp"

#include "planner/moves/stances.hpp"

#include <bit>
#include <utility>

namespace bridge3d::planner {

Tracker::Tracker(const SearchInputs& inputs, Tree& tree, std::function<Task&()> task)
    : inputs_(inputs), tree_(tree), task_(std::move(task)),
      guide_(inputs.roles, inputs.settings.geometric, inputs.margin) {}

bool Tracker::start() {
    due_ = !ask_at(Tree::root, inputs_.settings.geometric) || due_;
    return guidance_.kind == AdviceKind::plan;
}

bool Tracker::ask_at(NodeId node, bool with_hints) {
    const Stage stage = tree_.stage(node);
    guidance_ = guide_.advise(task_(), {stage.world, tree_.robot(node)}, *stage.view, with_hints, inputs_.context);
    demoted_.clear();
    if (guidance_.kind != AdviceKind::plan) {
        nodes_.drop_plan();
        return is_uniform();
    }
    due_ = false;
    nodes_.start_plan(node);
    check_end(node);
    return true;
}

NodeId Tracker::sample_node() { return nodes_.sample(tree_.size(), inputs_.settings.p_plan, inputs_.context.random); }

bool Tracker::revise_if_due(NodeId node) {
    // Without re-planning, the search still looks for a first plan.
    const bool allowed = inputs_.settings.replan || guidance_.kind != AdviceKind::plan;
    if (!due_ || !allowed || is_uniform()) {
        return false;
    }
    if (wait_ > 0) {
        --wait_;
        return false;
    }
    if (ask_at(node) || (node != Tree::root && next_wait_ < 8 && ask_at(Tree::root))) {
        return true;
    }
    if (guide_.use_own_steps(tree_.stage(Tree::root).world) && ask_at(Tree::root)) {
        return true;
    }
    // Nothing is ruled out for good. Asking less and less often leaves most of the time to the tree.
    if (guide_.has_nogoods()) {
        guide_.forget();
        next_wait_ = std::min<std::size_t>(next_wait_, 4);
    }
    refine_navigation();
    wait_ = next_wait_;
    next_wait_ = std::min<std::size_t>(2 * next_wait_, 256);
    return false;
}

const PlannedMove* Tracker::planned_at(NodeId node) const {
    const std::optional<std::size_t> step = nodes_.plan_step(node);
    return step && *step < guidance_.moves.size() && !demoted_.contains(node) ? &guidance_.moves[*step] : nullptr;
}

void Tracker::advance(NodeId parent, NodeId child) {
    nodes_.advance(parent, child);
    check_end(child);
}

/// A node that has made all of Π and is not at the goal shows that Π was wrong.
void Tracker::check_end(NodeId node) {
    if (nodes_.plan_step(node) == guidance_.moves.size()) {
        due_ = true;
        if (!refine_navigation() && !bar_failed_step(tree_.stage(node), tree_.robot(node), guidance_.to_goal)) {
            wait_ = std::min<std::size_t>(failures_, 64);
        }
    }
}

void Tracker::demote(NodeId node, MoveFailure failure) {
    const PlannedMove& move = *planned_at(node);
    const bool is_trip = failure == MoveFailure::cannot_grasp || failure == MoveFailure::cannot_carry;
    // The move gets another chance with a finer roadmap.
    if (is_trip && refine_navigation()) {
        return;
    }
    demoted_.insert(node);
    if (!std::ranges::binary_search(nodes_.frontier(), node)) {
        return;
    }
    due_ = true;
    const Stage stage = tree_.stage(node);
    bool barred = is_trip && bar_failed_step(stage, tree_.robot(node), move.to_pick);
    if (!barred && failure == MoveFailure::cannot_carry && !move.to_place.empty()) {
        const Stage carrying = holding(stage, move.triplet.block, inputs_.roles.navigation, inputs_.context);
        const Terrain terrain(carrying.world);
        const Landmark& first = move.to_place.front();
        if (const auto region = nearest_region(terrain, first.surface, first.near)) {
            barred =
                bar_failed_step(carrying, stance_near(terrain, *region, {first.near, inputs_.margin}), move.to_place);
        }
    }
    if (!barred) {
        guide_.learn(stage.world, move.triplet, failure);
    }
}

/// Failures 1, 2, 4, 8 and so on refine, so that the roadmap grows no faster than the effort that is spent.
bool Tracker::refine_navigation() {
    if (!std::has_single_bit(++failures_) || !inputs_.roles.navigation.refine(inputs_.context)) {
        return false;
    }
    tree_.renew_views();
    refined_ = true;
    return true;
}

bool Tracker::bar_failed_step(const Stage& stage, Stance robot, const std::vector<Landmark>& way) {
    const Terrain terrain(stage.world);
    for (std::size_t index = 1; index < way.size(); ++index) {
        const Landmark& next = way[index];
        const auto region = nearest_region(terrain, next.surface, next.near);
        if (!region) {
            return false;
        }
        const std::optional<Stance> arrival = inputs_.reach(stage, robot, middle_of(terrain, *region));
        if (!arrival) {
            guide_.learn_barred({way[index - 1].surface, next.surface});
            return true;
        }
        robot = *arrival;
    }
    return false;
}

} // namespace bridge3d::planner
