#include "planner/search/tree.hpp"

#include <ranges>

namespace bridge3d::planner {

Stage next_stage(const Stage& stage, World world, BlockId changed, NavigReach& navigation, Context& context) {
    std::shared_ptr<const NavigView> view = stage.view->derive(world, changed, context);
    if (!view) {
        view = navigation.view(world, context);
    }
    return {std::move(world), std::move(view)};
}

Stage holding(const Stage& stage, BlockId block, NavigReach& navigation, Context& context) {
    return stage.world.held() == block ? stage
                                       : next_stage(stage, stage.world.lifted(block), block, navigation, context);
}

MadeMove made_from(const Stage& stage, const Move& move, NavigReach& navigation, Context& context) {
    const Stage without = holding(stage, move.block, navigation, context);
    Stage placed = next_stage(without, world_after(without.world, move), move.block, navigation, context);
    return {move, move.pushed ? stage : without, std::move(placed)};
}

Tree::Tree(const Situation& start, NavigReach& navigation, Context& context)
    : navigation_(navigation), context_(context), start_{start.world, navigation.view(start.world, context)},
      nodes_{{root, {.drop = start.robot}}} {}

const MadeMove* Tree::cached(NodeId node) {
    const auto found = std::ranges::find_if(cache_, [&](const Cached& entry) { return entry.node == node; });
    if (found == cache_.end()) {
        return nullptr;
    }
    cache_.splice(cache_.begin(), cache_, found);
    return &found->made;
}

const MadeMove& Tree::remember(NodeId node, MadeMove made) {
    // A stage takes room in step with the scene's size.
    const std::size_t capacity = std::clamp<std::size_t>(30000 / start_.world.solid_count(), 8, 64);
    cache_.push_front({node, std::move(made)});
    if (cache_.size() > capacity) {
        cache_.pop_back();
    }
    return cache_.front().made;
}

const MadeMove& Tree::made(NodeId node) {
    std::vector<NodeId> missing;
    const MadeMove* known = nullptr;
    for (; node != root && (known = cached(node)) == nullptr; node = nodes_[node.index()].parent) {
        missing.push_back(node);
    }
    for (const NodeId next : std::views::reverse(missing)) {
        known = &remember(next, made_from(known != nullptr ? known->placed : start_, nodes_[next.index()].move,
                                          navigation_, context_));
    }
    return cache_.front().made;
}

Stage Tree::stage(NodeId node) { return node == root ? start_ : made(node).placed; }

NodeId Tree::add(NodeId parent, MadeMove made) {
    const NodeId node(nodes_.size());
    nodes_.push_back({parent, made.move});
    remember(node, std::move(made));
    return node;
}

std::vector<MadeMove> Tree::branch(NodeId node) {
    std::vector<NodeId> nodes;
    for (; node != root; node = nodes_[node.index()].parent) {
        nodes.push_back(node);
    }
    std::vector<MadeMove> moves;
    for (const NodeId next : std::views::reverse(nodes)) {
        moves.push_back(made(next));
    }
    return moves;
}

void Tree::renew_views() {
    cache_.clear();
    start_.view = navigation_.view(start_.world, context_);
}

} // namespace bridge3d::planner
