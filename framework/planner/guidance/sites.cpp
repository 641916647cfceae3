#include "planner/guidance/sites.hpp"

namespace bridge3d {

SiteMaker::SiteMaker(TaskModel& model, const ModelInputs& inputs, Context& context)
    : model_(model), inputs_(inputs), survey_(inputs.survey), robot_(survey_.world.robot()), context_(context),
      by_the_rules_(survey_.effort.geometric &&
                    (survey_.effort.level == 0 || inputs.roles.navigation.keeps_scene_rules(survey_.world))) {
    sort_into_tiers();
}

void SiteMaker::sort_into_tiers() {
    std::map<double, std::vector<BlockId>> by_height;
    for (const auto& [block, shape] : survey_.movable) {
        by_height[shape.height].push_back(block);
        longest_ = std::max(longest_, shape.length);
    }

    for (auto& [height, blocks] : by_height) {
        Tier tier{height, 0, 0, unlimited};
        for (const BlockId block : blocks) {
            const BlockShape& shape = survey_.movable.at(block);
            const double range = inputs_.roles.manipulation.range(survey_.world, block, -height).value_or(0);
            const double gap = std::clamp(range - shape.outer_radius, 0.0, robot_.max_gap);
            tier.range = std::max(tier.range, range);
            tier.longest = std::max(tier.longest, shape.length);
            tier.sure_stride = std::min(tier.sure_stride, shape.width + gap);
        }

        tiers_.push_back(tier);
        tier_blocks_.push_back(std::move(blocks));
    }
}

SiteMaker::Neighbour SiteMaker::end_of(const Crossing& crossing, bool alone) const {
    const bool overhangs = survey_.solid(crossing.from).bottom > survey_.solid(crossing.floor).top + tolerance;
    const double gap = std::max(0.0, crossing.from_gap - (1.1 * body_radius(robot_)));
    return {crossing.from, crossing.from_height, overhangs ? -unlimited : gap, crossing.from,
            alone ? crossing.span : 0};
}

SiteMaker::Relation SiteMaker::relation(const SiteKey& key, BlockId block, const BlockShape& shape,
                                        const Neighbour& neighbour) const {
    const bool blocks_body = shape.height > neighbour.height + robot_.ground_clearance + tolerance;
    const double least =
        std::max(shape.inner_radius + std::max(neighbour.gap, blocks_body ? robot_.radius : -unlimited),
                 neighbour.span - robot_.max_gap - shape.outer_radius);
    const auto range = inputs_.roles.manipulation.range(survey_.world, block, -neighbour.height);
    return {
        within_a_step(robot_, neighbour.height, shape.height), within_a_step(robot_, shape.height, neighbour.height),
        range && *range + tolerance >= least && !inputs_.layout.out_of_reach.contains({key, block, neighbour.side})};
}

bool SiteMaker::admitted(const SiteKey& key, const Crossing& crossing, BlockId block) const {
    const Gap gap{survey_.place(crossing.from).surface, survey_.place(crossing.to).surface};
    const SolidId plane = survey_.place(crossing.floor).surface;
    const SolidId itself = survey_.world.solid_of(block);
    return itself != gap.from && itself != gap.to && inputs_.might_fit(survey_.movable.at(block), plane) &&
           inputs_.allows(key, {block, plane, gap}) &&
           inputs_.roles.candidate.admits(survey_.world, {gap, block, plane, key.length}, context_);
}

/// What the block allows as a bridge of its own, if it is one.
std::optional<SiteMaker::Relations> SiteMaker::as_single(const SiteKey& key, const Crossing& crossing, BlockId block,
                                                         const BlockShape& shape) const {
    const bool climbs = within_a_step(robot_, crossing.from_height, shape.height) &&
                        within_a_step(robot_, shape.height, crossing.to_height);
    if (by_the_rules_ && (!climbs || crossing.span > shape.length + (2 * robot_.max_gap) + tolerance)) {
        return std::nullopt;
    }
    if (!admitted(key, crossing, block)) {
        return std::nullopt;
    }
    if (!survey_.effort.geometric || !climbs) {
        const bool back = admitted(key, crossing.reversed(), block);
        return Relations{Relation{true, back, false}, Relation{back, true, false}, Relation{false, false, true}};
    }
    return Relations{relation(key, block, shape, end_of(crossing)),
                     relation(key, block, shape, end_of(crossing.reversed())),
                     relation(key, block, shape, {crossing.floor, 0, 0, crossing.floor})};
}

/// Blocks that allow the same things share a site.
void SiteMaker::add_single_blocks(const Crossing& crossing, bool floor_is_near) {
    const SiteKey key{std::min(crossing.from, crossing.to), std::max(crossing.from, crossing.to), crossing.floor, 1};
    const bool reverse_done = !done_.insert(key).second;
    std::vector<std::pair<Relations, std::vector<BlockId>>> groups;
    for (const auto& [block, shape] : survey_.movable) {
        // A block that meets the floor is already offered as a bridge from the floor.
        const bool walkable =
            floor_is_near && within_a_step(robot_, 0, shape.height) && within_a_step(robot_, shape.height, 0);
        const std::optional<Relations> relations = walkable ? std::nullopt : as_single(key, crossing, block, shape);
        if (!relations || (reverse_done && (*relations)[0].off && (*relations)[1].onto)) {
            continue;
        }
        auto group =
            std::find_if(groups.begin(), groups.end(), [&](const auto& known) { return known.first == *relations; });
        if (group == groups.end()) {
            group = groups.insert(group, {*relations, {}});
        }
        group->second.push_back(block);
    }
    for (auto& [relations, blocks] : groups) {
        add_site(key, crossing, {end_of(crossing), end_of(crossing.reversed()), {crossing.floor, 0, 0, crossing.floor}},
                 relations, std::move(blocks));
    }
}

void SiteMaker::add_chain(const Crossing& crossing, const Chain& chain) {
    std::size_t variant = 0;
    for (const std::vector<std::size_t>& tiers : chain) {
        variant = (variant * tiers_.size()) + tiers.front();
    }
    const auto key_at = [&](std::size_t position) {
        return SiteKey{crossing.from, crossing.to, crossing.floor, chain.size(), position, variant};
    };
    std::vector<std::vector<BlockId>> accepted(chain.size());
    for (std::size_t position = 0; position < chain.size(); ++position) {
        for (const std::size_t tier : chain[position]) {
            std::copy_if(tier_blocks_[tier].begin(), tier_blocks_[tier].end(), std::back_inserter(accepted[position]),
                         [&](BlockId block) { return admitted(key_at(position), crossing, block); });
        }
        if (accepted[position].empty()) {
            return;
        }
        std::sort(accepted[position].begin(), accepted[position].end());
    }
    const std::size_t first = model_.problem.spots.size();
    const auto site_at = [&](std::size_t position, SpotId side) {
        const std::size_t highest = *std::max_element(chain[position].begin(), chain[position].end());
        return Neighbour{SpotId(first + position), tiers_[highest].height, 0, side};
    };
    for (std::size_t position = 0; position < chain.size(); ++position) {
        const Neighbours neighbours{position == 0 ? end_of(crossing, false) : site_at(position - 1, crossing.from),
                                    position + 1 == chain.size() ? end_of(crossing.reversed(), false)
                                                                 : site_at(position + 1, crossing.to),
                                    Neighbour{crossing.floor, 0, 0, crossing.floor}};
        Relations relations;
        for (const BlockId block : accepted[position]) {
            for (std::size_t side = 0; side < neighbours.size(); ++side) {
                const bool handled = relations[side].handled;
                relations[side] = relation(key_at(position), block, survey_.movable.at(block), neighbours[side]);
                relations[side].handled = relations[side].handled || handled;
            }
        }
        if (position > 0) {
            relations[0].onto = relations[0].off = false; // The site before has added these links.
        }
        add_site(key_at(position), crossing, neighbours, relations, std::move(accepted[position]));
    }
}

void SiteMaker::add_site(const SiteKey& key, const Crossing& crossing, const Neighbours& neighbours,
                         const Relations& relations, std::vector<BlockId> blocks) {
    const Place& floor = survey_.place(crossing.floor);
    const double around = longest_ + crossing.span + robot_.max_gap;
    const Box zone = common_part(
        common_part(survey_.place(crossing.from).bounds.grown(around), survey_.place(crossing.to).bounds.grown(around)),
        floor.bounds.grown(robot_.radius));
    const Vec3 middle((zone.min_x + zone.max_x) / 2, (zone.min_y + zone.max_y) / 2, floor.anchor.z());
    Spot spot{SpotKind::site, floor.surface, middle,
              Gap{survey_.place(crossing.from).surface, survey_.place(crossing.to).surface}, std::move(blocks)};
    const SpotId site(model_.problem.spots.size());
    for (std::size_t side = neighbours.size(); side-- > 0;) {
        const SpotId other = neighbours[side].spot;
        const bool repeats_floor = side < 2 && other == crossing.floor;
        const Relation& floors = relations[2];
        if (relations[side].onto && !(repeats_floor && floors.onto)) {
            model_.problem.links.push_back({other, site});
        }
        if (relations[side].off && !(repeats_floor && floors.off)) {
            model_.problem.links.push_back({site, other});
        }
        if (relations[side].handled && !(repeats_floor && floors.handled)) {
            spot.access.push_back({other});
        }
    }
    add_distant_access(spot, inputs_, key, zone);
    model_.add(std::move(spot), key);
}

} // namespace bridge3d
