#include "planner/search/node_sampler.hpp"

namespace bridge3d::planner {

void NodeSampler::advance(NodeId parent, NodeId child) {
    const std::size_t step = steps_[child] = steps_.at(parent) + 1;
    const std::size_t furthest = steps_.at(frontier_.front());
    if (step > furthest) {
        frontier_.clear();
    }
    if (step >= furthest) {
        frontier_.push_back(child);
    }
}

std::optional<std::size_t> NodeSampler::plan_step(NodeId node) const {
    const auto found = steps_.find(node);
    return found == steps_.end() ? std::nullopt : std::optional(found->second);
}

NodeId NodeSampler::sample(std::size_t tree_size, double p_plan, Random& random) const {
    if (!frontier_.empty() && (frontier_.size() == tree_size || random.chance(p_plan))) {
        return frontier_[random.below(frontier_.size())];
    }
    std::size_t index = random.below(tree_size - frontier_.size());
    for (const NodeId skipped : frontier_) {
        index += skipped.index() <= index ? 1 : 0;
    }
    return NodeId(index);
}

} // namespace bridge3d::planner
