#include "planner/search/triplet_sampler.hpp"

#include "planner/guidance/task_model.hpp"
#include "planner/moves/pushes.hpp"

namespace bridge3d::planner {

TripletSet triplets_of(Task& task, const Situation& start, const Roles& roles, Context& context) {
    const World& world = start.world;
    TripletSet set;
    for (const BlockId block : block_ids(world)) {
        if (world.held() == block || roles.manipulation.lifts(world, block) || can_push(world, block)) {
            set.blocks.push_back(block);
        }
    }
    for (std::size_t index = 0; index < world.solid_count(); ++index) {
        const Solid& solid = world.solid(SolidId(index));
        if (solid.kind == SolidKind::plane || (solid.kind == SolidKind::block && can_stack(world))) {
            set.planes.push_back(solid.id);
        }
    }
    const Nogoods none;
    const TaskModel model = model_of({task, start, roles, none, false}, context);
    std::map<std::pair<SolidId, Gap>, std::set<BlockId>> bridges;
    for (const Spot& spot : model.problem.spots) {
        if (spot.gap) {
            const Triplet triplet = undirected({{}, spot.surface, spot.gap});
            bridges[{triplet.plane, *triplet.gap}].insert(spot.accepts.begin(), spot.accepts.end());
        }
    }
    for (const auto& [where, blocks] : bridges) {
        set.bridges.push_back({where.first, where.second, {blocks.begin(), blocks.end()}});
    }
    return set;
}

std::optional<Triplet> TripletSampler::sample(const std::optional<Triplet>& planned, bool uniform, Random& random) {
    const double others = settings_.weight_bridging + settings_.weight_temporary;
    if (planned && random.chance(settings_.weight_planned / (settings_.weight_planned + others))) {
        return planned;
    }
    if (!set_) {
        set_ = build_();
        for (const TripletSet::Bridges& bridges : set_->bridges) {
            counts_.push_back((counts_.empty() ? 0 : counts_.back()) + bridges.blocks.size());
        }
    }
    const std::size_t bridging = counts_.empty() ? 0 : counts_.back();
    const std::size_t temporary = set_->blocks.size() * set_->planes.size();
    if (temporary == 0) {
        return std::nullopt;
    }
    const double share = uniform ? static_cast<double>(bridging) / static_cast<double>(bridging + temporary)
                                 : settings_.weight_bridging / others;
    if (bridging > 0 && random.chance(share)) {
        const std::size_t draw = random.below(bridging);
        const auto after = std::ranges::upper_bound(counts_, draw);
        const TripletSet::Bridges& bridges = set_->bridges[after - counts_.begin()];
        return Triplet{bridges.blocks[*after - draw - 1], bridges.plane, bridges.gap};
    }
    const BlockId block = set_->blocks[random.below(set_->blocks.size())];
    return Triplet{block, set_->planes[random.below(set_->planes.size())]};
}

} // namespace bridge3d::planner
