#include "planner/guidance/task_model.hpp"

#include "planner/moves/stances.hpp"

#include <bridge3d/resting.hpp>

#include <boost/pending/disjoint_sets.hpp>

namespace bridge3d::planner {
namespace {

class Modeller {
public:
    Modeller(const ModelInputs& inputs, Context& context)
        : inputs_(inputs), context_(context), task_(inputs.task), ground_(task_.ground), world_(inputs.now.world),
          robot_(world_.robot()), terrain_(world_), places_(task_, world_), spots_(places_.size()),
          zones_(places_.size()), by_the_rules_(inputs.geometric && inputs.own_steps == nullptr) {}

    TaskModel run() {
        add_places();
        add_blocks();
        const std::optional<PlaceId> start = places_.of(inputs_.now.robot);
        problem_.start =
            start ? spots_[start->index()] : add({SpotKind::region, inputs_.now.robot.on, inputs_.now.robot.at});
        const std::vector<PlaceId> goals = places_.at_goal();
        problem_.goal = add({SpotKind::region, goals.empty() ? inputs_.now.robot.on : places_[goals.front()].surface,
                             world_.scene().goal.at});
        for (const PlaceId goal : goals) {
            problem_.links.push_back({spots_[goal.index()], problem_.goal});
        }
        add_steps();
        std::vector<PlaceId> reached = start ? std::vector{*start} : std::vector<PlaceId>();
        for (std::size_t next = 0; next < reached.size(); ++next) {
            Cutoff::check();
            std::vector<PlaceId> onward = steps_[reached[next].index()];
            add_sites_from(reached[next], onward);
            for (const PlaceId place : onward) {
                if (!is_among(reached, place)) {
                    reached.push_back(place);
                }
            }
        }
        add_parkings();
        for (std::size_t index = 0; index < world_.solid_count(); ++index) {
            problem_.surface_names.push_back(world_.name(SolidId(index)));
        }
        for (const Block& block : world_.scene().blocks) {
            problem_.block_names.push_back(block.name);
        }
        return std::move(model_);
    }

private:
    /// What a block on a site allows towards each end of the gap, and towards its floor.
    struct Side {
        bool onto = false;
        bool off = false;
        bool handled = false;
        auto operator<=>(const Side&) const = default;
    };
    using Sides = std::array<Side, 3>;

    struct Crossing {
        PlaceId from;
        PlaceId to;
        AreaId floor;
        Triplet triplet;
    };

    SpotId add(Spot spot) {
        problem_.spots.push_back(std::move(spot));
        return SpotId(problem_.spots.size() - 1);
    }
    [[nodiscard]] bool is_fixed(PlaceId place) const { return !world_.block_of(places_[place].surface); }
    [[nodiscard]] Stance stance_in(PlaceId place) const { return middle_of(terrain_, places_[place].regions.front()); }

    void add_places() {
        for (const PlaceId place : places_.ids()) {
            if (is_fixed(place)) {
                spots_[place.index()] = add({SpotKind::region, places_[place].surface, stance_in(place).at});
                by_area_[places_[place].bank.area].push_back(place);
            }
        }
    }

    void add_blocks() {
        std::map<BlockId, SpotId> sites;
        for (const BlockId block : task_.blocks) {
            const Solid& solid = block_solid(world_, block);
            problem_.blocks.push_back({block, std::nullopt, world_.shape(block).height});
            if (world_.held() != block) {
                const std::vector<SolidId> supports = supports_of(world_, solid);
                sites[block] = add({SpotKind::site, supports.empty() ? solid.id : supports.front(),
                                    with_z(solid.centre, solid.bottom)});
                problem_.blocks.back().spot = sites[block];
                for (const PlaceId top : places_.on(solid.id)) {
                    spots_[top.index()] = sites[block];
                }
            }
            if (task_.materials.lifts(block)) {
                movable_.push_back(&task_.materials.faces(block).front());
                longest_ = std::max(longest_, movable_.back()->shape.length);
            }
        }
        for (const auto& [block, site] : sites) {
            std::vector<SpotId> over;
            for (const BlockId higher : blocks_on(world_, world_.solid_of(block))) {
                over.push_back(sites.contains(higher) ? sites.at(higher) : site);
            }
            if (task_.materials.lifts(block) && !inputs_.nogoods.stuck.contains(block)) {
                add_access(problem_.spots[site.index()], block_solid(world_, block), over);
            }
        }
    }

    void add_access(Spot& spot, const Solid& block, const std::vector<SpotId>& over) {
        const bool anywhere = task_.arm.range(world_, *world_.block_of(block.id), 0) == unlimited;
        for (const Solid* surface : solids_around(world_, task_.arm, block)) {
            const bool is_level =
                surface->kind != SolidKind::block && std::abs(surface->top - block.bottom) <= tolerance;
            for (std::uint32_t part = 0; part < places_.on(surface->id).size(); ++part) {
                const SpotId from = spots_[places_.on(surface->id)[part].index()];
                if (std::ranges::none_of(spot.access, [&](const Access& old) { return old.from == from; }) &&
                    (anywhere ? surface->kind != SolidKind::block
                              : (inputs_.geometric || is_level) &&
                                    handling_stance(terrain_, task_.arm, block, {surface->id, part}, {block.centre}))) {
                    spot.access.insert(is_level ? spot.access.begin() : spot.access.end(), {from, over});
                }
            }
        }
    }

    void add_steps() {
        for (const PlaceId from : places_.ids()) {
            steps_.push_back(places_.steps_from(from, [&](PlaceId to) {
                return spots_[to.index()] != spots_[from.index()] &&
                       !inputs_.nogoods.barred.contains({places_[from].surface, places_[to].surface});
            }));
            if (inputs_.own_steps != nullptr) {
                add_own_steps(from);
            }
            for (const PlaceId to : steps_.back()) {
                problem_.links.push_back({spots_[from.index()], spots_[to.index()]});
                if (to < from && is_fixed(from) && is_fixed(to) && is_among(steps_[to.index()], from)) {
                    zones_.union_set(from.index(), to.index());
                }
            }
        }
    }

    void add_own_steps(PlaceId from) {
        const double range = 4 * (robot_.max_gap + typical_reach(robot_));
        for (const PlaceId to : places_.ids()) {
            if (ground_.apart(places_[from].outline, places_[to].outline, range) < unlimited &&
                !terrain_.connects(places_[from].regions.front(), places_[to].regions.front()) &&
                !task_.caps.stops(task_.caps.own_steps, questions_++) &&
                inputs_.own_steps->reach({stance_in(from), stance_in(to)}, context_).outcome == Reach::reachable) {
                steps_.back().push_back(to);
            }
        }
    }

    /// Of the surfaces of an area, the one that is nearest to another area.
    [[nodiscard]] SolidId surface_towards(AreaId area, AreaId other) {
        const auto [known, is_new] = nearest_.try_emplace({area, other}, ground_[area].surfaces.front());
        if (!is_new || ground_[area].surfaces.size() == 1) {
            return known->second;
        }
        std::vector<SolidId> surfaces = ground_[area].surfaces;
        sort_by(surfaces, [&](SolidId id) { return distance(world_.solid(id).footprint, ground_[other].shape); });
        return known->second = surfaces.front();
    }

    [[nodiscard]] Vec2 midway(AreaId from, AreaId to) {
        const auto [known, is_new] = links_.try_emplace({from, to});
        if (is_new) {
            known->second = shortest_link(ground_[from].shape, ground_[to].shape);
        }
        return (known->second.a + known->second.b) / 2;
    }

    void add_sites_from(PlaceId from, std::vector<PlaceId>& onward) {
        const Place& origin = places_[from];
        const double stride = robot_.max_gap * (by_the_rules_ ? 1 : 2);
        const double longest = (2 * (stride + body_radius(robot_))) + longest_;
        if (!is_fixed(from) || movable_.empty() || ground_[origin.bank.area].surfaces.empty()) {
            return;
        }
        std::vector<PlaceId> targets;
        for (const Solid* solid : world_.near(ground_[origin.outline].bounds.grown(longest))) {
            for (const PlaceId to : places_.on(solid->id)) {
                if (!ground_[places_[to].bank.area].surfaces.empty() && !is_among(targets, to) &&
                    !is_among(steps_[from.index()], to) &&
                    zones_.find_set(from.index()) != zones_.find_set(to.index()) &&
                    ground_.apart(origin.outline, places_[to].outline, longest) < unlimited) {
                    targets.push_back(to);
                }
            }
        }
        const double highest = by_the_rules_ ? origin.bank.high + robot_.max_step : unlimited;
        const double smallest = by_the_rules_ ? task_.materials.least_floor() : 0;
        for (const PlaceId to : targets) {
            const AreaId far = places_[to].bank.area;
            for (const AreaId floor : ground_.floors_near(origin.bank.area, stride, smallest, highest)) {
                const auto is_of_use = [&](const Face* face) {
                    return !by_the_rules_ || climbs({from, to, floor}, *face);
                };
                if (std::ranges::none_of(movable_, is_of_use) || ground_.apart(far, floor, stride) == unlimited) {
                    continue;
                }
                const Gap gap{surface_towards(origin.bank.area, far), surface_towards(far, origin.bank.area)};
                if (add_sites(
                        {from, to, floor, {{}, surface_towards(floor, floor == far ? origin.outline : far), gap}})) {
                    onward.push_back(to);
                    const std::vector<PlaceId> below = floor_places({from, to, floor});
                    onward.insert(onward.end(), below.begin(), below.end());
                }
            }
        }
    }

    [[nodiscard]] std::vector<PlaceId> floor_places(const Crossing& crossing) {
        for (const PlaceId end : {crossing.from, crossing.to}) {
            if (places_[end].bank.area == crossing.floor) {
                return {end};
            }
        }
        std::vector<PlaceId> found = by_area_[crossing.floor];
        std::erase_if(found, [&](PlaceId place) {
            return ground_.apart(places_[place].outline, places_[crossing.to].outline, robot_.max_gap + longest_) ==
                   unlimited;
        });
        return found;
    }

    [[nodiscard]] bool admits(Triplet triplet, BlockId block, bool backwards) const {
        Cutoff::check();
        triplet.block = block;
        const Gap gap = backwards ? Gap{triplet.gap->to, triplet.gap->from} : *triplet.gap;
        return !inputs_.nogoods.excluded.contains(undirected(triplet)) &&
               inputs_.roles.candidate.admits(world_, {gap, block, triplet.plane}, context_);
    }

    /// By the heights alone, so `handled` is left false.
    [[nodiscard]] Side steps_towards(const Bank& bank, double top) const {
        const double height = bank.nearest_height(top);
        return {within_a_step(robot_, height, top), within_a_step(robot_, top, height)};
    }

    [[nodiscard]] Side side_towards(const Bank& bank, const Face& face, double base) const {
        const double top = base + face.shape.height;
        const double height = bank.nearest_height(top);
        const double least =
            face.shape.inner_radius + (top > height + robot_.ground_clearance + tolerance ? robot_.radius : 0);
        Side side = steps_towards(bank, top);
        side.handled = task_.arm.range(world_, face.block, base - height).value_or(-1) + tolerance >= least;
        return side;
    }

    /// Whether the block's top is a step from both sides, by the heights alone.
    [[nodiscard]] bool climbs(const Crossing& crossing, const Face& face) const {
        const double top = ground_[crossing.floor].high + face.shape.height;
        return steps_towards(places_[crossing.from].bank, top).onto &&
               steps_towards(places_[crossing.to].bank, top).off;
    }

    /// Empty if the block is no bridge there.
    [[nodiscard]] std::optional<Sides> sides_of(const Crossing& crossing, const Face& face, double span) {
        const double base = ground_[crossing.floor].high;
        const Bank& from = places_[crossing.from].bank;
        const Bank& to = places_[crossing.to].bank;
        const bool leads = climbs(crossing, face) && span <= face.shape.length + (2 * robot_.max_gap) + tolerance;
        if ((by_the_rules_ && (!leads || !face.tier || face.shape.area > 1.01 * ground_[crossing.floor].size)) ||
            !admits(crossing.triplet, face.block, false)) {
            return std::nullopt;
        }
        if (inputs_.geometric && leads) {
            return Sides{side_towards(from, face, base), side_towards(to, face, base),
                         side_towards({crossing.floor, base, base}, face, base)};
        }
        const bool back = admits(crossing.triplet, face.block, true);
        return Sides{Side{true, back, false}, Side{back, true, false}, Side{false, false, true}};
    }

    /// Blocks that allow the same things share a site. False if none is a bridge there.
    bool add_sites(const Crossing& crossing) {
        const AreaId from = places_[crossing.from].outline;
        const AreaId to = places_[crossing.to].outline;
        const double span = ground_.apart(places_[crossing.from].bank.area, places_[crossing.to].bank.area);
        const bool reverse_done = done_.contains({crossing.to, crossing.from, crossing.floor});
        done_.insert({crossing.from, crossing.to, crossing.floor});
        std::map<Sides, std::vector<const Face*>> groups;
        for (const Face* face : movable_) {
            if (const auto sides = sides_of(crossing, *face, span);
                sides && !(reverse_done && (*sides)[0].off && (*sides)[1].onto)) {
                groups[*sides].push_back(face);
            }
        }
        for (const auto& [sides, faces] : groups) {
            const SpotId site = add({SpotKind::site, crossing.triplet.plane,
                                     with_z(midway(from, to), ground_[crossing.floor].high), crossing.triplet.gap});
            Purpose purpose{ground_[crossing.floor].surfaces, {}, false, crossing.triplet.gap};
            for (const PlaceId below : floor_places(crossing)) {
                join(site, below, sides[2]);
            }
            for (const auto& [end, side] : {std::pair(crossing.from, sides[0]), std::pair(crossing.to, sides[1])}) {
                join(site, end, side);
                if (places_[end].outline != crossing.floor) {
                    purpose.anchors.push_back(
                        {&ground_[places_[end].outline].shape, places_[end].bank.high, robot_.max_gap,
                         std::max(inputs_.margin, std::min(widest_gap(robot_) - 2 * inputs_.margin,
                                                           (span - faces.front()->shape.width) / 2))});
                }
            }
            accept(site, faces, std::move(purpose));
        }
        return !groups.empty();
    }

    void join(SpotId site, PlaceId place, const Side& side) {
        const SpotId other = spots_[place.index()];
        const auto link = [&](SpotId from, SpotId to) {
            constexpr std::ptrdiff_t recent = 8;
            if (std::none_of(problem_.links.end() - std::min(recent, std::ssize(problem_.links)), problem_.links.end(),
                             [&](const Link& old) { return old.from == from && old.to == to; })) {
                problem_.links.push_back({from, to});
            }
        };
        if (side.onto) {
            link(other, site);
        }
        if (side.off) {
            link(site, other);
        }
        if (side.handled) {
            allow_from(site, other);
        }
    }

    void allow_from(SpotId spot, SpotId from) {
        std::vector<Access>& access = problem_.spots[spot.index()].access;
        if (std::ranges::none_of(access, [&](const Access& old) { return old.from == from; })) {
            access.push_back({from});
        }
    }

    void accept(SpotId spot, const std::vector<const Face*>& faces, Purpose purpose) {
        for (const Face* face : faces) {
            problem_.spots[spot.index()].accepts.push_back(face->block);
        }
        model_.purposes[spot] = std::make_shared<const Purpose>(std::move(purpose));
        if (task_.arm.range(world_, faces.front()->block, 0) != unlimited) {
            return;
        }
        for (const PlaceId place : places_.ids()) {
            if (is_fixed(place)) {
                allow_from(spot, spots_[place.index()]);
            }
        }
    }

    void add_parkings() {
        for (const auto& [floor, places] : by_area_) {
            if (!ground_[floor].is_floor) {
                continue;
            }
            for (const PlaceId place : places) {
                std::vector<const Face*> faces = movable_;
                std::erase_if(faces, [&, area = floor](const Face* face) {
                    return (inputs_.geometric && face->shape.area > 1.01 * ground_[area].size) ||
                           inputs_.nogoods.excluded.contains({face->block, places_[place].surface});
                });
                if (!faces.empty()) {
                    const SpotId region = spots_[place.index()];
                    const SpotId spot = add({.kind = SpotKind::parking,
                                             .surface = places_[place].surface,
                                             .position = problem_.spots[region.index()].position,
                                             .access = {{region}}});
                    accept(spot, faces, {ground_[floor].surfaces});
                }
            }
        }
    }

    const ModelInputs& inputs_;
    Context& context_;
    Task& task_;
    Ground& ground_;
    const World& world_;
    const Robot& robot_;
    Terrain terrain_;
    Places places_;
    TaskModel model_;
    SymbolicProblem& problem_ = model_.problem;
    std::vector<SpotId> spots_;                 ///< By place.
    std::vector<std::vector<PlaceId>> steps_;   ///< By place.
    boost::disjoint_sets_with_storage<> zones_; ///< The robot goes back and forth over fixed ground within each.
    bool by_the_rules_;                         ///< A block that the scene's own robot could not use is left out.
    std::map<AreaId, std::vector<PlaceId>> by_area_;
    std::vector<const Face*> movable_;
    double longest_ = 0;
    std::set<std::tuple<PlaceId, PlaceId, AreaId>> done_;
    std::map<std::pair<AreaId, AreaId>, SolidId> nearest_;
    std::map<std::pair<AreaId, AreaId>, Segment> links_;
    std::size_t questions_ = 0;
};

} // namespace

TaskModel model_of(const ModelInputs& inputs, Context& context) { return Modeller(inputs, context).run(); }

} // namespace bridge3d::planner
