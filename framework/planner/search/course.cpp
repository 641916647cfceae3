#include "planner/search/course.hpp"

#include "planner/guidance/stances.hpp"

#include <bit>
#include <utility>

namespace bridge3d {

namespace {

constexpr std::size_t free_queries = 8;
constexpr std::size_t iterations_a_query = 10;

} // namespace

Course::Course(const Workbench& bench, Tree& tree)
    : bench_(bench), tree_(tree), guide_(bench.roles, {bench.settings.geometric, bench.settings.replan, bench.margin}) {
}

bool Course::start() {
    due_ = !ask_at(Tree::root) || due_;
    return guidance_.kind == AdviceKind::plan;
}

bool Course::ask_at(NodeId node) {
    const Stage stage = tree_.stage(node, bench_.context);
    const std::size_t queries = guide_.queries();
    guidance_ = guide_.advise({stage.world, tree_.robot(node)}, node.index(), *stage.view, bench_.context);
    // Should this advice fail too, the tree gets about as much time as the advice took.
    debt_ += iterations_a_query * (std::max(guide_.queries() - queries, free_queries) - free_queries);
    demoted_.clear();
    sketch_tip_.reset();
    tree_.doubt_moves();
    if (guidance_.kind != AdviceKind::plan) {
        nodes_.drop_plan();
        return is_uniform();
    }
    due_ = false;
    nodes_.start_plan(node);
    if (!guidance_.moves.empty() && guidance_.moves.front().sketch) {
        sketch_tip_ = node;
    }
    check_end(node);
    return true;
}

NodeId Course::sample_node() {
    return sketch_tip_ ? *sketch_tip_ : nodes_.sample(tree_.size(), bench_.settings.p_plan, bench_.context.random);
}

bool Course::revise_if_due(NodeId node) {
    // Without re-planning, the search still looks for a first plan.
    const bool allowed = bench_.settings.replan || guidance_.kind != AdviceKind::plan;
    wait_ += due_ ? std::exchange(debt_, 0) : 0;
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
    while (!bench_.context.deadline.expired() && guide_.try_harder()) {
        if (ask_at(Tree::root)) {
            return true;
        }
    }
    // Nothing is ruled out for good. Asking less and less often leaves most of the time to the tree.
    if (guide_.has_lessons()) {
        guide_.forget();
        next_wait_ = std::min<std::size_t>(next_wait_, 4);
    }
    refine_navigation();
    wait_ = next_wait_;
    next_wait_ = std::min<std::size_t>(2 * next_wait_, 256);
    return false;
}

const PlannedMove* Course::planned_at(NodeId node) const {
    const std::optional<std::size_t> step = nodes_.plan_step(node);
    return step && *step < guidance_.moves.size() && !demoted_.contains(node) ? &guidance_.moves[*step] : nullptr;
}

void Course::advance(NodeId parent, NodeId child, bool as_sketched) {
    nodes_.advance(parent, child);
    const PlannedMove* next = planned_at(child);
    sketch_tip_ = as_sketched && next != nullptr && next->sketch ? std::optional(child) : std::nullopt;
    check_end(child);
}

/// A node that has made all of Π and is not at the goal shows that Π was wrong.
void Course::check_end(NodeId node) {
    if (nodes_.plan_step(node) == guidance_.moves.size()) {
        due_ = true;
        if (!refine_navigation() &&
            !bar_failed_step(tree_.stage(node, bench_.context), tree_.robot(node), guidance_.to_goal)) {
            wait_ = std::min<std::size_t>(setbacks_, 64);
        }
    }
}

void Course::demote(NodeId node, Setback setback) {
    const PlannedMove& move = *planned_at(node);
    sketch_tip_.reset();
    const bool is_trip = setback == Setback::cannot_grasp || setback == Setback::cannot_carry;
    // The move gets another chance with a finer roadmap.
    if (setback != Setback::no_room && (is_trip || move.sketch) && refine_navigation()) {
        return;
    }
    demoted_.insert(node);
    if (!std::binary_search(nodes_.frontier().begin(), nodes_.frontier().end(), node)) {
        return;
    }
    due_ = true;
    const Stage stage = tree_.stage(node, bench_.context);
    bool barred = is_trip && bar_failed_step(stage, tree_.robot(node), move.to_pick);
    if (!barred && setback == Setback::cannot_carry && !move.to_place.empty()) {
        const Stage carrying = holding(stage, move.triplet.block, bench_.roles.navigation, bench_.context);
        const Terrain terrain(carrying.world);
        const Landmark& first = move.to_place.front();
        if (const auto region = nearest_region(terrain, first.surface, first.near)) {
            barred =
                bar_failed_step(carrying, stance_near(terrain, *region, {first.near, bench_.margin}), move.to_place);
        }
    }
    if (!barred) {
        guide_.learn(stage.world, move.triplet, setback);
    }
}

/// Setbacks 1, 2, 4, 8 and so on refine, so that the roadmap grows no faster than the effort that is spent.
bool Course::refine_navigation() {
    if (!std::has_single_bit(++setbacks_) || !bench_.roles.navigation.refine(bench_.context)) {
        return false;
    }
    tree_.renew_views(bench_.context);
    refined_ = true;
    return true;
}

bool Course::bar_failed_step(const Stage& stage, Stance robot, const std::vector<Landmark>& way) {
    const Terrain terrain(stage.world);
    for (std::size_t index = 1; index < way.size(); ++index) {
        const Landmark& next = way[index];
        const auto region = nearest_region(terrain, next.surface, next.near);
        if (!region) {
            return false;
        }
        const Stance target = stance_at(stage.world, next.surface, interior_point(terrain.area(*region)));
        const std::optional<Stance> arrival = bench_.reach(stage, robot, target);
        if (!arrival) {
            guide_.learn_barred({way[index - 1].surface, next.surface});
            return true;
        }
        robot = *arrival;
    }
    return false;
}

} // namespace bridge3d
