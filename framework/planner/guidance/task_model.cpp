#include "planner/guidance/task_model.hpp"

#include "planner/guidance/stances.hpp"

namespace bridge3d {
namespace {

Spot spot_for(const ModelInputs& inputs, SpotId id) {
    const Place& place = inputs.survey.place(id);
    if (!place.block) {
        return {SpotKind::region, place.surface, place.anchor};
    }
    const Solid& block = inputs.survey.solid(id);
    Spot spot{SpotKind::site, plane_under(inputs.survey.world, block).value_or(place.surface),
              with_z(block.centre, block.bottom)};
    for (const Access& access : place.access) {
        if (!inputs.tree.stuck.contains(*place.block) && !inputs.layout.out_of_grasp.contains({id, access.from})) {
            spot.access.push_back(access);
        }
    }
    return spot;
}

void add_parking(TaskModel& model, const ModelInputs& inputs, SpotId floor) {
    const Place& place = inputs.survey.place(floor);
    const SiteKey key{floor, floor, floor};
    Spot spot{SpotKind::parking, place.surface, place.anchor};
    const Effort& effort = inputs.survey.effort;
    double room = 0;
    for (const SolidId plane : level_with(inputs.survey.world, place.surface, place.bounds.grown(tolerance))) {
        room += signed_area(plane == place.surface ? place.area.outline
                                                   : inputs.survey.world.solid(plane).footprint.outline);
    }
    for (const auto& [block, shape] : inputs.survey.movable) {
        // At first, blocks are parked only where they leave room for more.
        const bool roomy = !effort.geometric || effort.level > 0 || room > 3 * shape.area;
        if (roomy && inputs.might_fit(shape, place.surface) && inputs.allows(key, {block, place.surface})) {
            spot.accepts.push_back(block);
        }
    }
    if (!spot.accepts.empty()) {
        spot.access.push_back({floor});
        add_distant_access(spot, inputs, key, place.bounds);
        model.add(std::move(spot), key);
    }
}

void apply_crowding(TaskModel& model, const LayoutLessons& lessons) {
    for (std::size_t site = 0; site < model.keys.size(); ++site) {
        std::vector<SpotId>& crowd = model.problem.spots[model.place_count + site].crowded_by;
        for (const auto& [key, block] : lessons.crowded_by_block) {
            if (key == model.keys[site]) {
                crowd.push_back(block);
            }
        }
        for (const auto& [key, rival] : lessons.crowded_by_site) {
            for (std::size_t other = 0; key == model.keys[site] && other < model.keys.size(); ++other) {
                if (other != site && model.keys[other] == rival) {
                    crowd.emplace_back(model.place_count + other);
                }
            }
        }
    }
}

void add_names(SymbolicProblem& problem, const World& world) {
    problem.surface_names.reserve(world.solid_count());
    for (std::size_t index = 0; index < world.solid_count(); ++index) {
        problem.surface_names.push_back(world.name(SolidId(index)));
    }
    problem.block_names.assign(problem.surface_names.begin() + static_cast<std::ptrdiff_t>(world.fixed_count()),
                               problem.surface_names.end());
}

} // namespace

bool ModelInputs::might_fit(const BlockShape& shape, SolidId plane) const {
    if (!survey.effort.geometric) {
        return true;
    }
    auto size = plane_sizes.find(plane);
    if (size == plane_sizes.end()) {
        const Polygon& footprint = survey.world.solid(plane).footprint;
        size = plane_sizes.try_emplace(plane, area(footprint), least_width(footprint.outline)).first;
    }
    return shape.area <= size->second.first * (1 + 1e-4) && shape.width <= size->second.second + (4 * tolerance);
}

bool ModelInputs::allows(const SiteKey& key, const Triplet& triplet) const {
    return !layout.refused.contains({key, triplet.block}) && !tree.excluded.contains(undirected(triplet));
}

void add_distant_access(Spot& spot, const ModelInputs& inputs, const SiteKey& key, const Box& zone) {
    const Survey& survey = inputs.survey;
    const BlockId block = spot.accepts.front();
    const ManipReach& arm = inputs.roles.manipulation;
    const bool anywhere = arm.range(survey.world, block, 0) == unlimited;
    if (!anywhere && (!survey.effort.geometric || survey.effort.level == 0)) {
        return;
    }
    const double base = survey.solid(key.floor).top;
    for (std::size_t index = 0; index < survey.places.size(); ++index) {
        const SpotId from(index);
        const Place& place = survey.place(from);
        const bool is_judged =
            from == key.from || from == key.to || distance(place.bounds, zone) > 2 * survey.world.robot().reach;
        if ((!anywhere && is_judged) || place.block || place.area.outline.empty() ||
            inputs.layout.out_of_reach.contains({key, block, from}) ||
            std::any_of(spot.access.begin(), spot.access.end(), [&](const Access& old) { return old.from == from; })) {
            continue;
        }
        const std::optional<double> range = range_from(survey.world, arm, survey.solid(from), block, base);
        if (range == unlimited ||
            (range && distance(place.bounds, zone) <= *range &&
             distance(place.area, survey.place(key.floor).area) + survey.movable.at(block).inner_radius <= *range)) {
            spot.access.push_back({from});
        }
    }
}

TaskModel model_of(const ModelInputs& inputs, Context& context) {
    const Survey& survey = inputs.survey;
    TaskModel model{.place_count = survey.places.size()};
    SymbolicProblem& problem = model.problem;
    problem.start = survey.start;
    problem.goal = survey.goal;
    problem.spots.reserve(4 * survey.places.size());
    for (std::size_t index = 0; index < survey.places.size(); ++index) {
        problem.spots.push_back(spot_for(inputs, SpotId(index)));
        if (const std::optional<BlockId> block = survey.places[index].block) {
            problem.blocks.push_back({*block, SpotId(index), survey.world.scene().blocks[block->index()].height});
        }
    }
    if (const std::optional<BlockId> held = survey.world.held()) {
        problem.blocks.push_back({*held, std::nullopt, survey.movable.at(*held).height});
    }
    std::sort(problem.blocks.begin(), problem.blocks.end(),
              [](const SymbolicBlock& a, const SymbolicBlock& b) { return a.id < b.id; });
    for (const Link& link : survey.links) {
        if (!inputs.tree.barred.contains({survey.place(link.from).surface, survey.place(link.to).surface}) ||
            link.to == survey.goal) {
            problem.links.push_back(link);
        }
    }
    add_bridges(model, inputs, context);
    for (std::size_t index = 0; index < survey.places.size(); ++index) {
        if (survey.solid(SpotId(index)).kind == SolidKind::plane && !survey.places[index].area.outline.empty()) {
            add_parking(model, inputs, SpotId(index));
        }
    }
    apply_crowding(model, inputs.layout);
    add_names(problem, survey.world);
    return model;
}

} // namespace bridge3d
