#include "planner/guidance/bridges.hpp"

#include <ranges>

namespace bridge3d::planner {
namespace {

/// The last pier of a bridge that is on its first bank's own floor. Those up to it lead no further from the bank.
const Pier* last_on(const Pier& pier, AreaId bank) {
    const Pier* found = &pier;
    while (found->top.area != bank) {
        found = found->before;
    }
    return found;
}

} // namespace

std::vector<const Pier*> Bridge::piers() const {
    std::vector<const Pier*> found;
    found.reserve(last->moves);
    for (const Pier* pier = last; pier->before != nullptr; pier = pier->before) {
        found.insert(found.begin(), pier);
    }
    return found;
}

std::size_t Bridge::uses(TierId tier) const {
    std::size_t count = plank == tier ? 1 : 0;
    for (const Pier* pier = last; pier->before != nullptr; pier = pier->before) {
        count += std::ranges::count(pier->column->tiers, tier) + (pier->plank == tier ? 1 : 0);
    }
    return count;
}

Bridges::Bridges(const World& world, Ground& ground, const Materials& materials, Stock stock, Caps& caps)
    : robot_(world.robot()), step_over_(step_over_height(world)), ground_(ground), materials_(materials),
      stock_(std::move(stock)), caps_(caps) {}

double Bridges::stride(std::optional<TierId> plank) const { return plank ? materials_[*plank].span : robot_.max_gap; }

double Bridges::widest_stride() const { return stock_.planks.empty() ? robot_.max_gap : stride(stock_.planks.front()); }

bool Bridges::joins(const Bank& from, const Bank& to, bool by_plank) const {
    if (by_plank) {
        return std::max(from.high, to.high) - std::min(from.low, to.low) <= (2 * robot_.roughness) + tolerance;
    }
    return to.low - from.high <= robot_.max_step + tolerance && from.low - to.high <= robot_.max_drop + tolerance;
}

bool Bridges::clears(const Bank& from, const Bank& to) const {
    return ground_.barrier(from.area, to.area) <= std::max(from.high, to.high) + step_over_ + tolerance;
}

bool Bridges::has_blocks_for(const Pier& pier) const {
    const auto lacking = [&](TierId tier) {
        const std::size_t uses = Bridge{&pier}.uses(tier);
        return uses - std::min(uses, stock_.counts[tier.index()]);
    };
    const Pier& before = *pier.before;
    const TierId bottom = pier.column->tiers.front();
    // From a stone, the robot can take up the one before and set it down ahead.
    if (pier.column->tiers.size() == 1 && before.column != nullptr && before.column->tiers.size() == 1 && !pier.plank &&
        (stock_.counts[bottom.index()] > 1 || before.column != pier.column) && !materials_[bottom].only_on) {
        return !caps_.stops(caps_.row_length, lacking(bottom) + 2);
    }
    return std::ranges::none_of(pier.column->tiers, lacking) && (!pier.plank || lacking(*pier.plank) == 0);
}

std::vector<const Pier*>& Bridges::bucket_of(PierTree& tree, const Pier& pier) const {
    return tree
        .buckets[hashed(pier.top.area.index(), std::ceil(2 * pier.column->height / (robot_.max_step + tolerance)))];
}

bool Bridges::is_dominated(const Pier& pier, const Bank& bank, const std::vector<const Pier*>& bucket) const {
    const auto climb = [&](const Pier& one) { return std::abs(one.top.high - bank.high); };
    const auto is_wedge = [](const Pier& one) { return one.top.low < one.top.high; };
    const auto beyond = [&](const Pier& one) { return one.extent - last_on(one, bank.area)->extent; };
    const double extent = beyond(pier);
    const auto is_as_far = [&](const Pier& other) {
        return pier.top.area == bank.area ||
               (other.extent + tolerance >= pier.extent && beyond(other) + tolerance >= extent);
    };
    std::size_t better = 0;
    std::size_t in_row = 0;
    for (const Pier* other : std::views::reverse(bucket)) {
        if (other == &pier || other->moves > pier.moves || (other->pushes && !pier.pushes)) {
            continue;
        }
        if (other->column == pier.column) {
            if (is_as_far(*other) || (other->moves < pier.moves && caps_.stops(caps_.row_length, ++in_row))) {
                return true;
            }
        } else if (!is_wedge(pier) && climb(*other) >= climb(pier) && is_as_far(*other) &&
                   caps_.stops(caps_.like_piers, ++better)) {
            return true;
        }
    }
    return false;
}

void Bridges::expand(PierTree& tree, const Pier& pier) {
    const Bank& bank = tree.bank;
    const double widest = widest_stride();
    const double extent = pier.extent - last_on(pier, bank.area)->extent;
    const Box zone = ground_[bank.area].bounds.grown(extent + widest + tolerance);
    for (const AreaId floor : ground_.floors_near(pier.top.area, widest, materials_.least_floor())) {
        const double base = ground_[floor].high;
        const double lowest = pier.top.low - std::max(robot_.max_drop, robot_.roughness) - base - tolerance;
        const double highest = pier.top.high + robot_.max_step + robot_.roughness + tolerance - base;
        if (highest < 0 || !zone.overlaps(ground_[floor].bounds)) {
            continue;
        }
        const double gap =
            std::max(ground_.apart(pier.top.area, floor), ground_.apart(bank.area, floor, extent + widest) - extent);
        auto first = std::ranges::lower_bound(stock_.columns, lowest, {}, &Column::height);
        // The columns that climb the most come first, since they dominate the others.
        for (auto last = stock_.columns.end(); first != last && gap <= widest + tolerance;) {
            const Column& column =
                first->height + std::prev(last)->height < 2 * (bank.high - base) ? *first++ : *--last;
            if (column.low > highest || materials_[column.tiers.front()].only_on.value_or(floor) != floor) {
                continue;
            }
            const Bank top{floor, base + column.low, base + column.height};
            if (gap <= robot_.max_gap + tolerance && joins(pier.top, top, false)) {
                open(tree, {&pier, &column, std::nullopt, top});
            }
            for (const TierId plank : stock_.planks) {
                if (joins(pier.top, top, true) && gap <= stride(plank) + tolerance) {
                    open(tree, {&pier, &column, plank, top});
                }
            }
        }
    }
}

void Bridges::open(PierTree& tree, Pier pier) {
    const Pier& before = *pier.before;
    const Column& column = *pier.column;
    pier.extent = before.extent + stride(pier.plank) + (pier.plank ? column.side : column.length);
    pier.moves = before.moves + static_cast<int>(column.tiers.size()) + (pier.plank ? 1 : 0);
    pier.pushes = before.pushes || materials_[column.tiers.front()].only_on;
    std::vector<const Pier*>& bucket = bucket_of(tree, pier);
    if (!is_dominated(pier, tree.bank, bucket) && clears(before.top, pier.top) && has_blocks_for(pier)) {
        pier.lost = pier.plank ? 0 : before.lost + materials_[column.tiers.back()].lost;
        bucket.push_back(&tree.found.emplace_back(pier));
        tree.open.emplace(std::tuple(pier.moves, pier.pushes, tree.expanded, pier.top.high), bucket.back());
    }
}

Bridges::PierTree& Bridges::tree_from(const Bank& bank, int most_moves) {
    const auto [entry, is_new] = trees_.try_emplace(hashed(hashed(bank.area.index(), bank.low), bank.high));
    PierTree& tree = entry->second;
    if (is_new) {
        tree.bank = bank;
        tree.open.emplace(std::tuple(0, false, 0, 0),
                          &tree.found.emplace_back(Pier{.top = bank, .lost = robot_.max_gap - widest_gap(robot_)}));
    }
    const Cap& cap = ground_[bank.area].surfaces.empty() ? caps_.block_piers : caps_.piers;
    for (;;) {
        const int next_moves = tree.open.empty() ? never : tree.open.begin()->second->moves;
        // A pier is expanded only when what follows it may be next.
        if (tree.expanded < tree.piers.size() && tree.piers[tree.expanded]->moves < std::min(next_moves, most_moves)) {
            expand(tree, *tree.piers[tree.expanded++]);
            continue;
        }
        if (tree.open.empty() || next_moves > most_moves) {
            return tree;
        }
        const Pier& pier = *tree.open.extract(tree.open.begin()).mapped();
        if (pier.column == nullptr || !is_dominated(pier, bank, bucket_of(tree, pier))) {
            tree.piers.push_back(&pier);
            tree.range = std::max(tree.range, pier.extent + widest_stride());
        }
        if (caps_.stops(cap, tree.piers.size() - std::min(tree.piers.size(), stock_.columns.size() / 4))) {
            tree.open.clear();
            tree.expanded = tree.piers.size();
        }
    }
}

const std::vector<Bridge>& Bridges::between(PierTree& tree, const Bank& to) {
    const auto [entry, is_new] =
        tree.bridges.try_emplace(hashed(hashed(hashed(to.area.index(), to.low), to.high), tree.piers.size()));
    std::vector<Bridge>& found = entry->second;
    if (!is_new) {
        return found;
    }
    // Bridges with pushes may well take more moves than they seem to, so they crowd out no others.
    std::array<int, 2> most_moves{never, never};
    std::array<std::size_t, 2> counts{};
    std::optional<double> span;
    for (const Pier* pier : tree.piers) {
        const std::size_t kind = pier->pushes ? 1 : 0;
        if (pier->moves > std::min(most_moves[0], most_moves[kind]) || !joins(pier->top, to, false) ||
            caps_.stops(caps_.bridges, counts[kind])) {
            continue;
        }
        span = span ? span : ground_.apart(tree.bank.area, to.area, tree.range);
        const Pier* start = last_on(*pier, tree.bank.area);
        const double short_by = *span - (pier->extent - start->extent);
        if (short_by > widest_stride() + tolerance) {
            continue;
        }
        const double gap = std::max(short_by, ground_.apart(pier->top.area, to.area, widest_stride())) - tolerance;
        if (gap > widest_stride() || !clears(pier->top, to)) {
            continue;
        }
        const auto add = [&](const Bridge& bridge) {
            found.push_back(bridge);
            ++counts[kind];
            most_moves[kind] = bridge.moves() > 0 ? std::min(most_moves[kind], bridge.moves() + 1) : never;
        };
        const double lost = std::max(0.0, pier->lost - start->lost + tree.piers.front()->lost);
        const bool is_step = std::max(gap, short_by + lost - tolerance) <= robot_.max_gap;
        if (is_step) {
            add({pier});
        }
        for (const TierId plank : stock_.planks) {
            const Bridge bridge{pier, plank};
            // Under a plank, a pier lies square to the way.
            const double slant = pier->column == nullptr || pier->plank ? 0 : pier->column->length - pier->column->side;
            if (!is_step && std::max(gap, short_by + slant) <= stride(plank) && joins(pier->top, to, true) &&
                bridge.uses(plank) <= stock_.counts[plank.index()]) {
                add(bridge);
            }
        }
    }
    return found;
}

} // namespace bridge3d::planner
