#include "planner/explain/frontier.hpp"

#include "planner/best_first/best_first.hpp"
#include "planner/guidance/relaxation.hpp"

namespace bridge3d::planner {
namespace {

/// Finds the way to the goal that needs the least help, as in minimum constraint removal.
class ConstraintRemoval {
public:
    ConstraintRemoval(Task& task, const Situation& start, const Places& places)
        : task_(task), ground_(task.ground), world_(start.world), robot_(world_.robot()), terrain_(world_),
          places_(places) {}

    /// Dijkstra's search over the places, in which only blocked edges cost anything.
    std::vector<BlockedEdge> run(const std::vector<PlaceId>& sources) {
        std::vector<double> costs(places_.size(), unlimited);
        std::vector<std::pair<PlaceId, std::optional<BlockedEdge>>> arrivals(places_.size());
        std::set<std::pair<double, PlaceId>> queue;
        const auto offer = [&](PlaceId from, PlaceId to, double cost, std::optional<BlockedEdge> edge) {
            if (cost < costs[to.index()]) {
                queue.erase({std::exchange(costs[to.index()], cost), to});
                queue.emplace(cost, to);
                arrivals[to.index()] = {from, std::move(edge)};
            }
        };
        for (const PlaceId source : sources) {
            offer(source, source, 0, std::nullopt);
        }
        const std::vector<PlaceId> goals = goal_places();
        while (!queue.empty() && !is_among(goals, queue.begin()->second)) {
            Cutoff::count(16 * places_.size());
            const auto [cost, from] = queue.extract(queue.begin()).value();
            for (const PlaceId to :
                 places_.steps_from(from, [&, at = cost](PlaceId one) { return costs[one.index()] > at; })) {
                offer(from, to, cost, std::nullopt);
            }
            if (world_.block_of(places_[from].surface)) {
                continue;
            }
            for (const PlaceId to : places_.ids()) {
                const double range = is_among(goals, to) ? unlimited : 12 * (robot_.max_gap + robot_.radius);
                if (costs[to.index()] > cost && !world_.block_of(places_[to].surface) &&
                    ground_.apart(places_[from].outline, places_[to].outline, range) < unlimited) {
                    const BlockedEdge edge = edge_between(places_[from], places_[to]);
                    // Beyond the first edge, nothing is known against a block that can be moved.
                    const bool is_open = cost > 0 && has_movable_barrier(edge);
                    offer(from, to, cost + removal_cost(edge), is_open ? std::nullopt : std::optional(edge));
                }
            }
        }
        std::vector<BlockedEdge> edges;
        if (queue.empty()) {
            return edges;
        }
        for (PlaceId at = queue.begin()->second; arrivals[at.index()].first != at; at = arrivals[at.index()].first) {
            if (arrivals[at.index()].second) {
                edges.insert(edges.begin(), *arrivals[at.index()].second);
            }
        }
        if (places_.at_goal().empty()) {
            const BlockedEdge last = edge_to_goal(places_[queue.begin()->second]);
            if (edges.empty() || !has_movable_barrier(last)) {
                edges.push_back(last);
            }
        }
        return edges;
    }

private:
    [[nodiscard]] bool has_movable_barrier(const BlockedEdge& edge) const {
        const std::optional<BlockId> block = edge.gap.barrier ? world_.block_of(*edge.gap.barrier) : std::nullopt;
        return block && task_.can_move(world_, *block);
    }

    /// Where the robot cannot stand at the goal, the place that is nearest to it.
    [[nodiscard]] std::vector<PlaceId> goal_places() const {
        std::vector<PlaceId> goals = places_.at_goal();
        double least = goals.empty() ? unlimited : 0;
        const Vec3& goal = world_.scene().goal.at;
        for (const PlaceId id : places_.ids()) {
            const Place& place = places_[id];
            const double away = distance(ground_[place.outline].shape, xy(goal)) +
                                std::abs(place.bank.nearest_height(goal.z()) - goal.z());
            if (away < least && !world_.block_of(place.surface)) {
                least = away;
                goals = {id};
            }
        }
        return goals;
    }

    [[nodiscard]] BlockedEdge edge_to_goal(const Place& place) const {
        const Vec3& goal = world_.scene().goal.at;
        const std::vector<SolidId> under = world_.bare().surfaces_under(goal);
        const Stance there{goal, under.empty() ? place.surface : under.front()};
        const Vec2 nearest = nearest_boundary_point(terrain_.area(place.regions.front()), xy(goal));
        BlockedEdge edge{place, place, {{place.surface, there.on}, stance_at(world_, place.surface, nearest).at, goal}};
        if (const Verdict hit = check_body(world_, {there, there})) {
            edge.gap.barrier = hit->solid;
        }
        return edge;
    }

    [[nodiscard]] BlockedEdge edge_between(const Place& from, const Place& to) const {
        BlockedEdge edge{from, to, {}, 0, ground_.apart(from.bank.area, to.bank.area), unlimited};
        std::pair<Stance, Stance> ends;
        for (const RegionId one : from.regions) {
            for (const RegionId other : to.regions) {
                if (distance(world_.solid(one.surface).bounds, world_.solid(other.surface).bounds) >= edge.stride) {
                    continue;
                }
                const Segment link = middle_link(terrain_.area(one), terrain_.area(other));
                if (const double stride = (link.b - link.a).norm(); stride < edge.stride) {
                    edge.stride = stride;
                    ends = {stance_at(world_, one.surface, link.a), stance_at(world_, other.surface, link.b)};
                }
            }
        }
        edge.gap = {{ends.first.on, ends.second.on}, ends.first.at, ends.second.at};
        edge.gap.barrier = block_between(from, to, ends);
        // Where a block alone is in the way, the ends differ in height only by what a ramp rises beside it.
        edge.rise = edge.gap.barrier ? 0 : ends.second.at.z() - ends.first.at.z();
        // A surface is not in its own way, though a step that is too high would meet its slope.
        if (const Verdict hit = check_body(world_, {ends.first, ends.second, Via::step});
            hit && !edge.gap.barrier && hit->solid != ends.first.on && hit->solid != ends.second.on) {
            edge.gap.barrier = hit->solid;
        }
        const double lower = std::min(ends.first.at.z(), ends.second.at.z());
        for (const AreaId floor : ground_.floors_near(from.bank.area, robot_.max_gap)) {
            const double height = ground_[floor].high;
            const bool is_end = floor == from.bank.area || floor == to.bank.area;
            if (height <= lower + tolerance && ground_.apart(floor, to.bank.area, robot_.max_gap) < unlimited &&
                (!edge.floor || is_end || height > ground_[*edge.floor].high)) {
                edge.floor = floor;
            }
        }
        return edge;
    }

    /// A block without which the robot would get from one to the other.
    [[nodiscard]] std::optional<SolidId> block_between(const Place& from, const Place& to,
                                                       const std::pair<Stance, Stance>& ends) const {
        const double near = robot_.max_gap + (2 * body_radius(robot_));
        const bool might_step = within_a_step(robot_, ends.first.at.z(), ends.second.at.z()) ||
                                is_sloped(world_.solid(ends.first.on)) || is_sloped(world_.solid(ends.second.on));
        for (const Solid* solid : world_.near(
                 common_part(ground_[from.outline].bounds.grown(near), ground_[to.outline].bounds.grown(near)))) {
            if (solid->kind != SolidKind::block || !might_step ||
                distance(solid->footprint, ground_[from.outline].shape) > near ||
                distance(solid->footprint, ground_[to.outline].shape) > near) {
                continue;
            }
            const Terrain without(world_.without(*world_.block_of(solid->id)));
            if (!leads_to(terrain_, ends.first, ends.second) && leads_to(without, ends.first, ends.second)) {
                return solid->id;
            }
        }
        return std::nullopt;
    }

    /// Of the shortest links, one that keeps away from corners where it can.
    static Segment middle_link(const Polygon& from, const Polygon& to) {
        const Segment shortest = shortest_link(from, to);
        const Vec2 far = nearest_boundary_point(to, nearest_boundary_point(from, centroid(to.outline)));
        const Vec2 near = nearest_boundary_point(from, far);
        return (far - near).norm() <= (shortest.b - shortest.a).norm() + tolerance ? Segment{near, far} : shortest;
    }

    /// Roughly in blocks. What no block mends counts for far more.
    [[nodiscard]] double removal_cost(const BlockedEdge& edge) const {
        const double limit = std::max(edge.rise > 0 ? robot_.max_step : robot_.max_drop, axis_radius);
        const double blocks = std::max(1.0, std::ceil(std::abs(edge.rise) / limit) - 1) +
                              (edge.span / (3 * (robot_.max_gap + robot_.radius)));
        if (edge.gap.barrier && world_.block_of(*edge.gap.barrier)) {
            return blocks / 2;
        }
        const bool is_walled =
            edge.gap.barrier && world_.solid(*edge.gap.barrier).top > edge.gap.from_point.z() + robot_.max_step;
        const bool is_overhead =
            edge.stride <= tolerance && world_.solid(edge.gap.gap.to).bottom > edge.gap.from_point.z();
        return blocks + (is_walled || is_overhead ? 100 : 0) + (edge.floor ? 0 : 50);
    }

    Task& task_;
    Ground& ground_;
    const World& world_;
    const Robot& robot_;
    Terrain terrain_;
    const Places& places_;
};

} // namespace

Frontier find_frontier(Task& task, const Situation& start, Random& random, const Deadline& until) {
    const Relaxation relaxed(task, start);
    BestFirst search(task, start, start.world.robot().max_gap / 10, random);
    std::set<AreaId> relaxed_areas;
    for (const std::size_t index : relaxed.settled) {
        if (!relaxed.facts[index].block) {
            relaxed_areas.insert(relaxed.facts[index].bank.area);
        }
    }
    std::set<AreaId> areas;
    const bool is_dead_end = !search.first_evaluation().moves;
    std::set<SolidId> surfaces;
    for (std::size_t seen = 0;; static_cast<void>(search.step())) {
        for (; seen < search.size(); ++seen) {
            const Terrain terrain(search.world(seen));
            for (const RegionId region : search.regions(seen)) {
                if (!start.world.block_of(region.surface)) {
                    surfaces.insert(region.surface);
                    areas.insert(
                        task.ground.area_at(region.surface, interior_point(terrain.area(region))).value_or(AreaId()));
                }
            }
        }
        if (areas.size() >= relaxed_areas.size() || search.is_exhausted() || until.expired() ||
            task.caps.stops(task.caps.remedy_worlds,
                            search.effort() / std::max<std::size_t>(relaxed_areas.size(), 1))) {
            break;
        }
    }
    Frontier frontier{.reached = {surfaces.begin(), surfaces.end()}, .is_dead_end = is_dead_end};
    std::ranges::copy_if(task.blocks, std::back_inserter(frontier.in_reach),
                         [&](BlockId block) { return relaxed.supplies[block.index()].at < never; });
    std::vector<PlaceId> sources;
    for (const std::size_t index : relaxed.settled) {
        const Fact& at = relaxed.facts[index];
        if (index < relaxed.places.size() && !at.block &&
            (is_dead_end || at.cost == 0 || areas.contains(at.bank.area)) &&
            !is_among(relaxed.places.at_goal(), PlaceId(index))) {
            sources.emplace_back(index);
        }
    }
    frontier.edges = ConstraintRemoval(task, start, relaxed.places).run(sources);
    return frontier;
}

std::vector<Stretch> heights_to_cross(const BlockedEdge& edge, const Ground& ground) {
    constexpr int most_blocks = 12;
    const Robot& robot = ground.bare().robot();
    if (!edge.floor) {
        return {};
    }
    const double from = edge.gap.from_point.z() - ground[*edge.floor].high;
    const double to = edge.gap.to_point.z() - ground[*edge.floor].high;
    const double over = edge.gap.barrier ? ground.bare().solid(*edge.gap.barrier).top - ground[*edge.floor].high : 0;
    const Stretch single{std::max({from - robot.max_drop, to - robot.max_step, over}),
                         std::min(from + robot.max_step, to + robot.max_drop)};
    if (single.first <= single.last + tolerance && single.last > tolerance) {
        return {single};
    }
    const double limit = to > from ? robot.max_step : robot.max_drop;
    const double steps = std::ceil((std::abs(to - from) - tolerance) / limit);
    std::vector<Stretch> heights;
    for (int step = 1; !edge.gap.barrier && steps <= most_blocks + 1 && step < steps; ++step) {
        const double height = from + ((to - from) * step / steps);
        const double slack = std::max(0.0, limit - (std::abs(to - from) / steps)) / 2;
        heights.push_back({height - slack, height + slack});
    }
    return heights;
}

} // namespace bridge3d::planner
