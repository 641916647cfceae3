#include "roadmap/roadmap.hpp"

#include <bridge3d/terrain.hpp>

namespace bridge3d::roadmap {
namespace {

/// A longer line of derived roadmaps is cut, which bounds both recursion and what a roadmap keeps alive.
constexpr std::size_t most_ancestors = 24;

bool may_step(const World& world, const Solid& from, const Solid& to) {
    if (from.id == to.id) {
        const Ring& outline = from.footprint.outline;
        return step_over_height(world) > 0 || !from.footprint.holes.empty() ||
               (outline.size() > 3 && convex_hull(outline).size() < outline.size());
    }
    return is_within_a_step(world.robot(), from, to);
}

} // namespace

void Level::trim() {
    const std::size_t kept = std::max<std::size_t>(2 * most_ancestors, 1024U >> sampling.level);
    if (users.size() < 2 * kept) {
        return;
    }
    std::erase_if(users, [](const std::weak_ptr<Roadmap>& user) { return user.expired(); });
    for (; users.size() > kept; users.pop_front()) {
        users.front().lock()->cache_.reset();
    }
}

Roadmap::Roadmap(std::shared_ptr<Level> level, World world)
    : level_(std::move(level)), world_(std::move(world)), sampling_(level_->sampling) {
    const BodyTraits body = level_->collision->traits(world_);
    sampling_.body_radius = body.radius;
    loaded_ = body.includes_load && world_.held();
}

std::shared_ptr<Roadmap> Roadmap::derive(const World& next, BlockId changed) {
    auto child = std::make_shared<Roadmap>(level_, next);
    const bool same_body = !loaded_ && !child->loaded_ && child->sampling_.body_radius == sampling_.body_radius;
    if (same_body && depth_ < most_ancestors) {
        child->parent_ = shared_from_this();
        child->changed_ = next.solid_of(changed);
        child->depth_ = depth_ + 1;
    }
    return child;
}

Roadmap::Cache& Roadmap::cache() {
    if (!cache_) {
        cache_ = std::make_unique<Cache>();
        level_->users.push_back(weak_from_this());
    }
    return *cache_;
}

const std::shared_ptr<Components>& Roadmap::components(SolidId surface, const Deadline& deadline) {
    std::shared_ptr<Components>& slot = cache().components[surface];
    if (!slot) {
        slot = make_components(surface, deadline);
    }
    return slot;
}

std::shared_ptr<Components> Roadmap::make_components(SolidId surface, const Deadline& deadline) {
    const Solid& solid = world_.solid(surface);
    const double sole = world_.robot().foot_radius;
    const double clearance = std::max(sampling_.body_radius, sole) + sampling_.pad(world_.robot());
    // Whether a block bears the robot, and so part of a sole, changes with the load.
    if (!parent_ || surface == changed_ || sole > 0 ||
        (sampling_.has_footing_rules && solid.kind == SolidKind::block)) {
        return std::make_shared<Components>(checker(deadline), solid, graph(solid, deadline), clearance);
    }
    std::vector<Box> changes;
    for (const World* world : {&parent_->world_, &world_}) {
        const Solid& block = world->solid(changed_);
        const Box zone = block.bounds.grown(clearance);
        if (world->contains(changed_) && block.top > solid.lowest_top + tolerance && zone.overlaps(solid.bounds)) {
            changes.push_back(zone);
        }
    }
    const std::shared_ptr<Components>& before = parent_->components(surface, deadline);
    return changes.empty() ? before : std::make_shared<Components>(checker(deadline), solid, *before, changes);
}

std::shared_ptr<const Graph> Roadmap::graph(const Solid& surface, const Deadline& deadline) {
    std::shared_ptr<const Graph> of_block;
    std::shared_ptr<const Graph>& slot =
        surface.kind == SolidKind::block ? of_block : level_->by_body_radius[sampling_.body_radius].graphs[surface.id];
    if (!slot) {
        const Terrain terrain(surface.kind == SolidKind::block ? world_ : level_->bare);
        slot = std::make_shared<Graph>(
            sample_graph({level_->bare, *level_->collision, deadline}, surface, sampling_,
                         sampling_.has_footing_rules ? terrain.regions(surface.id) : std::vector<Polygon>()));
    }
    return slot;
}

std::vector<Exit>& Roadmap::exits(SolidId surface) {
    const auto [entry, is_new] = cache().exits.try_emplace(surface);
    if (is_new) {
        const Robot& robot = world_.robot();
        const Solid& from = world_.solid(surface);
        for (const Solid* to : world_.near(from.bounds.grown(robot.max_gap + tolerance))) {
            if (may_step(world_, from, *to)) {
                entry->second.push_back({.to = to->id});
            }
        }
    }
    return entry->second;
}

void Roadmap::open(SolidId from, Exit& exit) {
    if (!exit.tracks) {
        exit.tracks = tracks({from, exit.to});
        if (sampling_.has_footing_rules) {
            auto all = std::make_shared<std::vector<Segment>>(*exit.tracks);
            const Terrain terrain(world_);
            for (const Passage& passage : terrain.steps(from, exit.to)) {
                all->push_back({xy(passage.leave), xy(passage.land)});
            }
            exit.tracks = std::move(all);
        }
        exit.states.resize(exit.tracks->size());
    }
}

Tracks Roadmap::tracks(const Gap& gap) {
    const bool fixed = !world_.block_of(gap.from) && !world_.block_of(gap.to);
    if (!fixed && !sampling_.has_footing_rules && parent_ && changed_ != gap.from && changed_ != gap.to) {
        return parent_->tracks(gap);
    }
    Tracks& slot = fixed ? level_->by_body_radius[sampling_.body_radius].tracks[gap] : cache().tracks[gap];
    if (!slot) {
        slot = std::make_shared<std::vector<Segment>>(
            sample_steps(world_, world_.solid(gap.from), world_.solid(gap.to), sampling_));
    }
    return slot;
}

} // namespace bridge3d::roadmap
