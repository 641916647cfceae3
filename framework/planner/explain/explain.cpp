#include "planner/explain/explain.hpp"

#include "planner/explain/best_way.hpp"
#include "planner/explain/suggestion.hpp"
#include "planner/guidance/poses.hpp"
#include "planner/guidance/stances.hpp"

namespace bridge3d {
namespace {

class Explainer {
public:
    Explainer(const Situation& start, const Roles& roles, Context& context)
        : start_(start), context_(context), survey_(survey_of(start, roles.manipulation, {}, context.deadline)),
          model_(model_of({survey_, roles, {}, {}}, context)), crossings_(survey_, survey_.links) {}

    Explanation run() {
        constexpr int ways = 40;
        for (int way = 0; way < ways; ++way) {
            prospects_ = prospects_of(model_, closed_);
            if (follow(best_way(survey_, model_, prospects_, crossings_, no_room_)) || context_.deadline.expired()) {
                break;
            }
        }

        std::set<SolidId> surfaces;
        for (std::size_t index = 0; index < survey_.places.size(); ++index) {
            if (prospects_.spots[index] && !survey_.places[index].block) {
                surfaces.insert(survey_.places[index].surface);
            }
        }
        result_.reached.assign(surfaces.begin(), surfaces.end());
        return std::move(result_);
    }

private:
    /// Notes the first gap of a way, and the blocks that all its gaps want. False if another way must be tried.
    bool follow(const std::vector<Hop>& hops) {
        result_ = {};
        spent_.clear();
        for (const Hop& hop : hops) {
            if (hop.kind == Hop::Kind::bridge && !build(hop)) {
                return false;
            }
            if (hop.kind == Hop::Kind::link || hop.kind == Hop::Kind::bridge) {
                continue;
            }
            const std::optional<Crossing>& crossing = hop.crossing;

            if (!result_.gap) {
                note_gap(hop, crossing);
            }
            if (!crossing) {
                result_.suggestions.clear();
                return true;
            }
            const std::vector<SuggestedBlock> boxes =
                blocks_to_cross(survey_, *crossing, start_.robot.at, result_.suggestions, context_.random);
            if (boxes.empty()) {
                result_.suggestions.clear();
                return !no_room_.insert({crossing->from, crossing->to, crossing->floor}).second;
            }
            if (result_.suggestions.empty()) {
                mark_gap_near(hop, xy(boxes.front().pose.at));
            }
            result_.suggestions.insert(result_.suggestions.end(), boxes.begin(), boxes.end());
        }
        return true;
    }

    /// Whether the block has a pose on the floor that leads from one end to the other, with the other blocks out of the
    /// way.
    [[nodiscard]] bool fits(BlockId block, SpotId floor, const std::vector<SpotId>& ends) {
        PoseWish wish{block, &survey_.movable.at(block), survey_.place(floor).surface, &survey_.place(floor).area};
        for (const SpotId end : ends) {
            if (end != floor && !survey_.place(end).area.outline.empty()) {
                wish.anchors.push_back(&survey_.place(end).area);
            }
        }
        wish.near = xy(survey_.place(floor).anchor);
        if (!bare_) {
            bare_ = survey_.world.bare();
        }
        PoseProposer proposer(*bare_, std::move(wish), false);
        for (int attempt = 0; attempt < 12 && !context_.deadline.expired(); ++attempt) {
            const std::optional<Pose> pose = proposer.next(context_.random);
            if (!pose) {
                return false;
            }
            const bool between_fixed =
                !ends.empty() && !survey_.place(ends.front()).block && !survey_.place(ends.back()).block;
            if (!between_fixed || connects(survey_, bare_->placed(block, *pose), ends.front(), ends.back())) {
                return true;
            }
        }
        return context_.deadline.expired();
    }

    /// Gives each site a block. One that cannot be taken along from the far side is spent.
    bool build(const Hop& hop) {
        std::set<BlockId> spent = spent_;
        for (std::size_t position = 0; position < hop.sites.size(); ++position) {
            const SpotId id = hop.sites[position];
            const SpotId beyond = position + 1 < hop.sites.size() ? hop.sites[position + 1] : hop.to;
            const Spot& site = model_.spot(id);
            const std::vector<SpotId> ends =
                hop.sites.size() == 1 ? std::vector{hop.from, hop.to} : std::vector<SpotId>();
            const auto block = std::find_if(site.accepts.begin(), site.accepts.end(), [&](BlockId candidate) {
                return prospects_.blocks.contains(candidate) && !spent.contains(candidate) &&
                       fits(candidate, model_.key(id).floor, ends);
            });
            if (block == site.accepts.end()) {
                closed_.insert(id);
                return false;
            }
            if (std::none_of(site.access.begin(), site.access.end(),
                             [&](const Access& access) { return access.from == beyond; })) {
                spent.insert(*block);
            }
        }
        spent_ = std::move(spent);
        return true;
    }

    void note_gap(const Hop& hop, const std::optional<Crossing>& crossing) {
        const World& world = survey_.world;
        const auto area_of = [&](SpotId spot) {
            const Place& place = survey_.place(spot);
            return place.area.outline.empty() ? Polygon{{xy(place.anchor)}, {}} : place.area;
        };
        const Segment link = shortest_link(area_of(hop.from), area_of(hop.to));
        const Stance from = stance_at(world, survey_.place(hop.from).surface, link.a);
        const Stance to = stance_at(world, survey_.place(hop.to).surface, link.b);
        result_.gap = {{from.on, to.on}, from.at, to.at};
        if (hop.blocker) {
            const BlockId block = *survey_.place(*hop.blocker).block;
            result_.gap->barrier = world.solid_of(block);
            result_.blocks.push_back(
                {block, survey_.movable.contains(block) ? BlockFault::out_of_reach : BlockFault::too_heavy});
        } else if (crossing) {
            note_blocks(*crossing);
        } else if (const Verdict hit = check_body(world, {from, to, Via::step})) {
            result_.gap->barrier = hit->solid;
        }
    }

    /// Of all the points where the two sides come closest, takes those by the suggested block.
    void mark_gap_near(const Hop& hop, const Vec2& point) {
        BlockingGap& gap = *result_.gap;
        const Vec2 to = nearest_boundary_point(survey_.place(hop.to).area, point);
        const Vec2 from = nearest_boundary_point(survey_.place(hop.from).area, to);
        if ((to - from).norm() <= xy(gap.to_point - gap.from_point).norm() + tolerance) {
            gap.from_point = stance_at(survey_.world, gap.gap.from, from).at;
            gap.to_point = stance_at(survey_.world, gap.gap.to, to).at;
        }
    }

    void note_blocks(const Crossing& crossing) {
        const std::vector<HeightRange> heights = heights_to_cross(crossing, survey_.world.robot());
        if (heights.empty()) {
            return;
        }
        const HeightRange highest = heights.front().most > heights.back().most ? heights.front() : heights.back();
        for (const SymbolicBlock& block : model_.problem.blocks) {
            const SolidId itself = survey_.world.solid_of(block.id);
            if (itself != result_.gap->gap.from && itself != result_.gap->gap.to) {
                result_.blocks.push_back({block.id, fault_of(block, highest, crossing)});
            }
        }
    }

    [[nodiscard]] BlockFault fault_of(const SymbolicBlock& block, const HeightRange& wanted, const Crossing& crossing) {
        if (block.height < wanted.least - tolerance) {
            return BlockFault::too_short;
        }
        if (block.height > wanted.most + tolerance) {
            return BlockFault::too_tall;
        }
        if (!survey_.movable.contains(block.id)) {
            return BlockFault::too_heavy;
        }
        if (!prospects_.blocks.contains(block.id)) {
            return BlockFault::out_of_reach;
        }
        if (spent_.contains(block.id)) {
            return BlockFault::needed_elsewhere;
        }
        // A block that is right in every other way falls short because the robot cannot reach to set it there.
        return fits(block.id, crossing.floor, {crossing.from, crossing.to}) ? unplaceable(crossing)
                                                                            : BlockFault::does_not_fit;
    }

    [[nodiscard]] BlockFault unplaceable(const Crossing& crossing) const {
        return heights_to_cross(crossing, survey_.world.robot()).size() > 1 ? BlockFault::needed_elsewhere
                                                                            : BlockFault::out_of_reach;
    }

    const Situation& start_;
    Context& context_;
    Survey survey_;
    TaskModel model_;
    Prospects prospects_;
    Crossings crossings_;
    std::optional<World> bare_;
    std::set<SiteKey> no_room_;
    std::set<SpotId> closed_;
    std::set<BlockId> spent_;
    Explanation result_;
};

} // namespace

std::optional<Explanation> explain(const Situation& start, const Roles& roles, Context& context) {
    Explanation explanation = Explainer(start, roles, context).run();
    return context.deadline.expired() ? std::nullopt : std::optional(std::move(explanation));
}

} // namespace bridge3d
