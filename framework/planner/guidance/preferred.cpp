#include "planner/guidance/preferred.hpp"

namespace bridge3d::planner {
namespace {

class PreferredOperators {
public:
    PreferredOperators(Evaluation& evaluation, Task& task, const Situation& now, Relaxation& relaxed, double margin)
        : evaluation_(evaluation), task_(task), ground_(task.ground), world_(now.world), relaxed_(relaxed),
          robot_at_(xy(now.robot.at)), margin_(margin) {}

    void run() {
        std::vector<const Achiever*> achievers;
        for (const Achiever& achiever : relaxed_.achievers) {
            if (achiever.bridge.last != nullptr && achiever.moves > 0) {
                achievers.push_back(&achiever);
            }
        }
        sort_by(achievers, [&](const Achiever* achiever) {
            return std::tuple(moves_by(*achiever), achiever->bridge.last->pushes, relaxed_.facts[achiever->to].to_go);
        });
        // A column that is begun comes before a new one.
        for (const Achiever* achiever : achievers) {
            if (moves_by(*achiever) <= evaluation_.moves.value_or(never) &&
                relaxed_.facts[achiever->to].kind == FactKind::raised) {
                add_raised(*achiever);
            }
        }
        for (std::size_t index = 0;
             index < achievers.size() && !task_.caps.stops(task_.caps.preferred, evaluation_.preferred.size());
             ++index) {
            add_operators(*achievers[index]);
        }
    }

private:
    /// How near the last pier must be to where the achiever leads.
    [[nodiscard]] double last_stride(const Achiever& achiever) const {
        const Fact& to = relaxed_.facts[achiever.to];
        if (to.kind != FactKind::pick) {
            return achiever.bridge.plank ? task_.materials[*achiever.bridge.plank].span : world_.robot().max_gap;
        }
        const double range =
            task_.arm.range(world_, *to.block, to.bank.low - achiever.bridge.last->top.high).value_or(0);
        return std::min(range, 1e3 * typical_reach(world_.robot())) -
               task_.materials.faces(*to.block).front().shape.inner_radius;
    }

    /// An achiever that leads to nothing that is known may still bring blocks in reach.
    [[nodiscard]] int moves_by(const Achiever& achiever) const {
        const Fact& to = relaxed_.facts[achiever.to];
        return std::min(relaxed_.through(achiever), evaluation_.moves.value_or(0) +
                                                        std::max(1, achiever.start + achiever.moves) +
                                                        (to.block && to.kind != FactKind::pick ? 1 : 0));
    }

    /// Between the fixed surfaces that the achiever lies between, where the relaxed plan knows them.
    [[nodiscard]] Gap gap_of(const Achiever& achiever) const {
        const Fact* from = &relaxed_.facts[achiever.from];
        while (world_.block_of(from->surface) && from->best_achiever) {
            from = &relaxed_.facts[relaxed_.achievers[*from->best_achiever].from];
        }
        const Fact* to = &relaxed_.facts[achiever.to];
        for (std::size_t hops = 0; hops < task_.blocks.size() && world_.block_of(to->surface) && to->next_achiever;
             ++hops) {
            to = &relaxed_.facts[relaxed_.achievers[*to->next_achiever].to];
        }
        return {from->surface, to->surface};
    }

    /// `later` pieces of the bridge come first. So does what is nearer to the goal.
    [[nodiscard]] PreferredOperator operator_for(const Achiever& achiever, bool is_raised, int later = 0) const {
        const Fact& to = relaxed_.facts[achiever.to];
        const double to_go = std::min(to.to_go, moves_by(achiever)) + later;
        return {.materials = &task_.materials,
                .purpose = {.gap = gap_of(achiever)},
                .moves = moves_by(achiever),
                .order = (is_raised ? 0 : 0.5) + (0.5 * to_go / (to_go + 8))};
    }

    void add_raised(const Achiever& achiever) {
        const Fact& to = relaxed_.facts[achiever.to];
        const bool is_beside = relaxed_.facts[achiever.from].block == to.block;
        if (!raised_.insert({achiever.to, is_beside}).second) {
            return;
        }
        const Robot& robot = world_.robot();
        const Solid& base = world_.solid(to.surface);
        // A stack that would tip under the robot needs a second base, level with the first.
        const bool tips =
            robot.can_span && least_width(base.footprint.outline) <
                                  2 * (robot.foot_radius + ((to.bank.high - base.bottom) * std::tan(robot.sway)));
        for (const Solid* other : tips ? world_.near(base.bounds.grown(robot.max_gap)) : std::vector<const Solid*>()) {
            if (other != &base && other->kind == SolidKind::block && std::abs(other->top - base.top) <= tolerance) {
                PreferredOperator across = operator_for(achiever, true);
                across.purpose.spans = true;
                across.purpose.supports = {base.id, other->id};
                across.purpose.anchors = {{&ground_[to.outline].shape, base.top},
                                          {&ground_[ground_.area_for(other->footprint)].shape, base.top}};
                add_column(std::move(across), *to.column, to.bank.area, base.top);
            }
        }
        PreferredOperator op = operator_for(achiever, !tips, tips ? achiever.moves : 0);
        op.purpose.supports = {to.surface};
        if (is_beside) {
            op.purpose.anchors = {onward_from(achiever.to)};
        }
        add_column(std::move(op), *to.column, to.bank.area, base.top);
    }

    void add_operators(const Achiever& achiever) {
        const Fact& from = relaxed_.facts[achiever.from];
        const Fact& to = relaxed_.facts[achiever.to];
        if (to.kind == FactKind::raised) {
            add_raised(achiever);
        }
        const std::vector<const Pier*> piers = achiever.bridge.piers();
        if (piers.empty() && achiever.bridge.plank && from.kind == FactKind::place && to.kind == FactKind::place) {
            PreferredOperator op = operator_for(achiever, false);
            op.purpose.spans = true;
            op.purpose.anchors = {anchor_at(ground_, from, 0, 0, margin_), anchor_at(ground_, to, 0, 0, margin_)};
            op.purpose.supports = {from.surface, to.surface};
            add(op, *achiever.bridge.plank, from.bank.area, from.bank.high);
        }
        if (!piers.empty()) {
            add_pier(achiever, piers, piers.size() - 1, operator_for(achiever, false));
        }
        if (piers.size() > 1) {
            add_pier(achiever, piers, 0, operator_for(achiever, false, achiever.moves));
        }
    }

    /// Where the relaxed plan goes next.
    [[nodiscard]] Anchor onward_from(std::size_t index) const {
        const std::optional<std::size_t> achiever = relaxed_.facts[index].next_achiever;
        const Fact* best = &relaxed_.facts[achiever ? relaxed_.achievers[*achiever].to : index];
        return anchor_at(ground_, *best, unlimited, margin_, margin_);
    }

    void add_pier(const Achiever& achiever, const std::vector<const Pier*>& piers, std::size_t index,
                  PreferredOperator op) {
        const Fact& from = relaxed_.facts[achiever.from];
        const Fact& to = relaxed_.facts[achiever.to];
        const Pier& pier = *piers[index];
        const Area& floor = ground_[pier.top.area];
        const bool is_last = index + 1 == piers.size();
        // Beside a bank that is its own floor, a pier could be anywhere. So it waits, if the other end can be begun.
        const Pier& other_end = is_last ? *piers.front() : *piers.back();
        if (piers.size() > 1 && (is_last ? to : from).outline == pier.top.area &&
            face_at_hand(other_end.column->tiers.front()) != nullptr) {
            return;
        }
        if (std::ranges::none_of(pier.column->tiers,
                                 [&](TierId tier) { return can_lay(tier, pier.top.area, floor.high); })) {
            return;
        }
        op.purpose.anchors.reserve(2);
        double widths = 0;
        for (const Pier* other : piers) {
            widths += other->column->width;
        }
        const double span = ground_.apart(from.outline, to.outline);
        const bool on_a_bank = pier.top.area == from.bank.area || pier.top.area == to.bank.area;
        const double gap =
            on_a_bank ? margin_ : std::max(margin_, (span - widths) / static_cast<double>(piers.size() + 1));
        const double others = widths - pier.column->width + (gap * static_cast<double>(piers.size()));
        if (from.outline != pier.top.area) {
            op.purpose.anchors.push_back(
                anchor_at(ground_, from, pier.extent - pier.column->length, index == 0 ? gap : others, margin_));
        }
        if (to.outline != pier.top.area) {
            op.purpose.anchors.push_back(anchor_at(ground_, to,
                                                   piers.back()->extent - pier.extent + last_stride(achiever),
                                                   is_last ? gap : others, margin_));
        }
        // The robot steps on and off a single block with its whole sole. The top of a stack may overhang.
        const bool is_single = pier.column->tiers.size() == 1 && from.outline == from.bank.area &&
                               to.outline == to.bank.area && to.kind == FactKind::place && from.kind == FactKind::place;
        for (Anchor& anchor : is_single ? std::span(op.purpose.anchors) : std::span<Anchor>()) {
            const double sole = world_.robot().max_gap - widest_gap(world_.robot());
            anchor.range = std::max(widest_gap(world_.robot()), anchor.range - sole);
            anchor.ideal = std::min(anchor.ideal, std::max(margin_, anchor.range - (2 * margin_)));
        }
        op.purpose.supports = floor.surfaces;
        if (pier.column->tiers.size() > 1) {
            add_column(std::move(op), *pier.column, pier.top.area, floor.high);
            return;
        }
        std::vector<TierId> tiers = relaxed_.substitutes(achiever, pier);
        sort_by(tiers, [&](TierId tier) { return std::pair(relaxed_.moves_to_lay(achiever, tier), detour(tier, to)); });
        task_.caps.trim(task_.caps.like_blocks, tiers);
        tiers.push_back(pier.column->tiers.front());
        const int fewest =
            std::min(relaxed_.moves_to_lay(achiever, tiers.front()), relaxed_.moves_to_lay(achiever, tiers.back()));
        for (const TierId tier : tiers) {
            op.moves = moves_by(achiever) - fewest + relaxed_.moves_to_lay(achiever, tier);
            add(op, tier, pier.top.area, floor.high);
        }
    }

    /// From the robot to the nearest block of a tier, and on to a fact, as the crow flies.
    [[nodiscard]] double detour(TierId tier, const Fact& to) const {
        double least = unlimited;
        for (const Face* face : task_.materials[tier].faces) {
            const Vec2& at = block_solid(world_, face->block).centre;
            least = std::min(least, (at - robot_at_).norm() + distance(ground_[to.outline].bounds, bounds(at)));
        }
        return least;
    }

    void add_column(PreferredOperator op, const Column& column, AreaId area, double base) {
        op.is_base = column.tiers.size() > 1;
        for (const TierId tier : column.tiers) {
            if (tier == column.tiers.front() || !task_.materials[tier].is_wedge) {
                add(op, tier, area, base);
            }
        }
    }

    [[nodiscard]] const Face* face_at_hand(TierId tier) const {
        const std::vector<const Face*>& faces = task_.materials[tier].faces;
        const auto face = std::ranges::find_if(faces, [&](const Face* one) {
            return evaluation_.blocks[one->block.index()].at_hand && world_.held().value_or(one->block) == one->block;
        });
        return face == faces.end() ? nullptr : *face;
    }

    [[nodiscard]] bool can_lay(TierId tier, AreaId area, double base) {
        const Face* face = face_at_hand(tier);
        return face != nullptr && relaxed_.in_range(face->block, area, base);
    }

    void add(const PreferredOperator& op, TierId tier, AreaId area, double base) {
        if (!can_lay(tier, area, base)) {
            return;
        }
        std::uint64_t key = hashed(hashed(tier.index(), area.index()), op.purpose.spans ? -base - 1 : base);
        for (const Anchor& anchor : op.purpose.anchors) {
            key +=
                hashed(hashed(anchor.area->outline.size(), anchor.area->outline[0].sum() + anchor.area->outline[1].x()),
                       anchor.range);
        }
        const auto [known, is_new] = preferred_.try_emplace(key, evaluation_.preferred.size());
        PreferredOperator& kept = is_new ? evaluation_.preferred.emplace_back() : evaluation_.preferred[known->second];
        if (is_new || std::pair(op.moves, op.order) < std::pair(kept.moves, kept.order)) {
            kept = op;
            kept.tier = tier;
        }
    }

    Evaluation& evaluation_;
    Task& task_;
    Ground& ground_;
    const World& world_;
    Relaxation& relaxed_;
    Vec2 robot_at_;
    double margin_;
    std::unordered_map<std::uint64_t, std::size_t> preferred_; ///< Their indices, by what they lay where.
    std::set<std::pair<std::size_t, bool>> raised_;
};

} // namespace

bool PreferredOperator::takes(const Face& face) const {
    return std::ranges::any_of(materials->faces(face.block),
                               [&](const Face& own) { return own.tier == tier && own.up == face.up; });
}

void add_preferred(Evaluation& evaluation, Task& task, const Situation& now, Relaxation& relaxed, double margin) {
    PreferredOperators(evaluation, task, now, relaxed, margin).run();
}

} // namespace bridge3d::planner
