#include "planner/guidance/evaluation.hpp"

#include "planner/guidance/preferred.hpp"

#include <bridge3d/resting.hpp>

namespace bridge3d::planner {
namespace {

/// Extracts the relaxed plan, as FF does, and notes what the robot has in reach.
class Evaluator {
public:
    Evaluator(Task& task, const Situation& now, double margin, const Target& target)
        : task_(task), ground_(task.ground), now_(now), world_(now.world), relaxed_(task, now, target),
          margin_(margin) {}

    Evaluation run() {
        evaluation_.blocks.resize(relaxed_.supplies.size());
        if (relaxed_.goal) {
            evaluation_.moves = relaxed_.facts[*relaxed_.goal].cost;
            follow_plan();
        }
        note_what_is_reached();
        note_blocks();
        add_preferred(evaluation_, task_, now_, relaxed_, margin_);
        return std::move(evaluation_);
    }

private:
    void follow_plan() {
        int clearings = 0;
        int shared = 0;
        std::vector<AreaId> floors;
        for (const Fact* at = &relaxed_.facts[*relaxed_.goal];;) {
            if (at->kind == FactKind::cleared) {
                ++clearings;
            } else if (at->block) {
                evaluation_.blocks[at->block->index()].in_use = true;
            }
            if (!at->best_achiever) {
                break;
            }
            const Achiever& achiever = relaxed_.achievers[*at->best_achiever];
            shared += achiever.guessed + (achiever.start > relaxed_.facts[achiever.from].cost ? 1 : 0);
            if (achiever.bridge.last != nullptr && achiever.bridge.last->column != nullptr) {
                shared += is_among(floors, achiever.bridge.last->top.area) ? 1 : 0;
                floors.push_back(achiever.bridge.last->top.area);
            }
            at = &relaxed_.facts[achiever.from];
            if (achiever.start == 0 && achiever.moves > 0) {
                evaluation_.structure = structure_of(achiever);
            }
        }
        evaluation_.fewest_moves = std::max({1, clearings, *evaluation_.moves - clearings - shared});
        for (const Achiever& achiever : relaxed_.achievers) {
            const Fact& to = relaxed_.facts[achiever.to];
            if (to.kind == FactKind::cleared && relaxed_.through(achiever) == evaluation_.moves) {
                evaluation_.blocks[to.block->index()].in_the_way = true;
            }
        }
    }

    [[nodiscard]] std::optional<Structure> structure_of(const Achiever& achiever) const {
        constexpr int fewest_blocks = 5;
        const Fact& from = relaxed_.facts[achiever.from];
        const Fact& to = relaxed_.facts[achiever.to];
        if (achiever.moves < fewest_blocks || achiever.bridge.last == nullptr || achiever.bridge.plank ||
            to.kind != FactKind::place) {
            return std::nullopt;
        }
        Structure structure{{},
                            {ground_[from.bank.area].surfaces,
                             {anchor_at(ground_, to, world_.robot().max_gap, margin_, margin_)},
                             false,
                             Gap{from.surface, to.surface}},
                            &task_.materials};
        for (const Pier* pier = achiever.bridge.last; pier->column != nullptr; pier = pier->before) {
            if (pier->plank || pier->top.area != from.bank.area) {
                return std::nullopt;
            }
            structure.columns.push_back(pier->column);
        }
        return structure;
    }

    void note_what_is_reached() {
        std::vector<AreaId> floors;
        for (const std::size_t index : relaxed_.settled) {
            const Fact& at = relaxed_.facts[index];
            if (at.cost > 0) {
                break;
            }
            const std::vector<RegionId>& regions = relaxed_.places[PlaceId(index)].regions;
            evaluation_.regions.insert(evaluation_.regions.end(), regions.begin(), regions.end());
            if (!at.block) {
                evaluation_.atoms.push_back(hashed(1, at.bank.area.index()));
                floors.push_back(at.bank.area);
            }
        }
        const auto block = std::ranges::find_if(task_.blocks, [&](BlockId id) {
            return task_.materials.lifts(id) && relaxed_.supplies[id.index()].at == 0;
        });
        if (block == task_.blocks.end()) {
            return;
        }
        std::vector<AreaId> seen;
        for (const SolidId id : task_.solids) {
            const Solid& solid = world_.solid(id);
            if (solid.kind == SolidKind::plane) {
                for (const AreaId area : ground_.areas_of(id)) {
                    if (!is_among(seen, area) && relaxed_.in_range(*block, seen.emplace_back(area), solid.top)) {
                        evaluation_.sites.push_back({{ground_[area].surfaces}, is_among(floors, area)});
                        add_spans_from(area);
                    }
                }
            } else if (solid.kind == SolidKind::block && world_.contains(id) && !is_sloped(solid) &&
                       storey_of(world_, solid) < world_.robot().max_stack &&
                       relaxed_.in_range(*block, ground_.area_for(solid.footprint), solid.top)) {
                evaluation_.sites.push_back({{{id}}});
            }
        }
    }

    /// A plank may be laid only to be built on, or to be stepped off.
    void add_spans_from(AreaId id) {
        const Area& near = ground_[id];
        double widest = 0;
        for (const Tier& tier : task_.materials.tiers()) {
            widest = std::max(widest, tier.span);
        }
        for (const AreaId other : widest > 0 ? ground_.floors_near(id, widest) : std::vector<AreaId>()) {
            const Area& far = ground_[other];
            if (std::abs(far.high - near.high) <= world_.robot().roughness + tolerance &&
                (other != id || !is_convex(near.shape))) {
                evaluation_.sites.push_back(
                    {{near.surfaces, {{&near.shape, near.high}, {&far.shape, far.high}}, true}, true});
            }
        }
    }

    void note_blocks() {
        for (const BlockId block : task_.blocks) {
            const Relaxation::Supply& supply = relaxed_.supplies[block.index()];
            BlockEvaluation& evaluation = evaluation_.blocks[block.index()];
            evaluation.at_hand = supply.at == 0;
            evaluation.stands_free = supply.stands_free;
            for (const BlockId over : supply.over) {
                evaluation_.blocks[over.index()].in_the_way |= supply.is_awaited || evaluation.in_the_way;
            }
            if (evaluation.at_hand) {
                evaluation_.atoms.push_back(hashed(2, block.index()));
            }
        }
    }

    Task& task_;
    Ground& ground_;
    const Situation& now_;
    const World& world_;
    Relaxation relaxed_;
    double margin_;
    Evaluation evaluation_;
};

} // namespace

Evaluation evaluation_of(Task& task, const Situation& now, double margin, const Target& target) {
    return Evaluator(task, now, margin, target).run();
}

} // namespace bridge3d::planner
