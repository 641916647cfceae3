// Which crossings get bridges: those that lead on from the start, the cheapest to get to first.
#include "planner/guidance/sites.hpp"

#include <cmath>

namespace bridge3d {
namespace {

constexpr std::size_t unreached = 1U << 30U;

class BridgeBuilder {
public:
    BridgeBuilder(TaskModel& model, const ModelInputs& inputs, Context& context)
        : model_(model), survey_(inputs.survey), robot_(survey_.world.robot()), context_(context),
          geometric_(survey_.effort.geometric), thorough_(survey_.effort.level > 0), sites_(model, inputs, context),
          crossings_(survey_, model.problem.links), cost_(survey_.places.size(), unreached), ways_in_(cost_.size()) {
        if (sites_.goes_by_the_rules()) {
            std::vector<double> heights;
            for (const Tier& tier : sites_.tiers()) {
                heights.push_back(tier.height);
            }
            crossings_.limit_to_heights(std::move(heights));
        }
    }

    void run() {
        std::vector<std::vector<SpotId>> onward(survey_.places.size());
        for (const Link& link : model_.problem.links) {
            onward[link.from.index()].push_back(link.to);
        }
        reach(survey_.start, 0);
        while (!queue_.empty() && !context_.deadline.expired()) {
            const auto [cost, place] = *queue_.begin();
            queue_.erase(queue_.begin());
            for (const SpotId other : onward[place.index()]) {
                reach(other, cost);
            }
            if (!survey_.place(place).area.outline.empty() && !sites_.tiers().empty()) {
                bridge_from(place);
            }
        }
    }

private:
    void reach(SpotId place, std::size_t cost) {
        if (std::size_t& known = cost_[place.index()]; cost < known) {
            queue_.erase({known, place});
            known = cost;
            queue_.emplace(cost, place);
        }
    }

    /// Bridges between two raised places grow with the square of their number, so only the better ways into each place
    /// are kept: those that take few more blocks than the best.
    [[nodiscard]] bool is_worth(const Crossing& crossing, std::size_t blocks) const {
        const auto level = static_cast<std::size_t>(std::min(survey_.effort.level, 2));
        const bool onto_block = survey_.place(crossing.to).block.has_value();
        const std::size_t most_ways =
            std::max<std::size_t>(onto_block ? 1 : 2, (std::size_t{100} << (2 * level)) / cost_.size());
        const std::size_t slack = (4 * level) + (onto_block ? 0 : 1);
        return !geometric_ || crossing.ends_on_floor() ||
               (ways_in_[crossing.to.index()] < most_ways && (blocks == 1 || !onto_block || thorough_) &&
                cost_[crossing.from.index()] + blocks <= cost_[crossing.to.index()] + slack);
    }

    /// Where the heights allow a step and none is made, something stands between, and few blocks will help.
    [[nodiscard]] bool has_barrier(const Crossing& crossing) const {
        return (within_a_step(robot_, crossing.from_height, 0) &&
                !crossings_.connected(crossing.from, crossing.floor)) ||
               (within_a_step(robot_, 0, crossing.to_height) && !crossings_.connected(crossing.floor, crossing.to));
    }

    void bridge_from(SpotId place) {
        const std::size_t stones = !geometric_ || survey_.movable.size() < 2 ? 1 : 4 * (survey_.effort.level + 1);
        const double stride = sites_.longest_block() + robot_.max_gap;
        for (Crossing crossing : crossings_.from(place, robot_.max_gap + (static_cast<double>(stones) * stride))) {
            if (geometric_ && !thorough_ && has_barrier(crossing)) {
                continue;
            }

            const auto fewest =
                static_cast<std::size_t>(std::max(2.0, std::ceil((crossing.span - robot_.max_gap) / stride)));
            const bool wants_chains = stones > 1 && is_worth(crossing, fewest);
            const bool wants_singles = crossing.span <= robot_.max_gap + stride && is_worth(crossing, 1);
            if (wants_singles || wants_chains) {
                crossing.span = exact_span(survey_, crossing);
            }
            const std::size_t known = model_.problem.links.size();
            if (wants_singles) {
                sites_.add_single_blocks(crossing, geometric_ && !crossing.ends_on_floor() && floor_is_near(crossing));
            }
            if (wants_chains && is_worth(crossing, fewest)) {
                add_chains(crossing, crossing.span > robot_.max_gap ? stones : 12);
            }
            follow_links(crossing, known);
        }
    }

    /// Goes on over the links that a crossing has added.
    void follow_links(const Crossing& crossing, std::size_t first) {
        const std::vector<Link>& links = model_.problem.links;
        ways_in_[crossing.to.index()] += links.size() > first && !crossing.ends_on_floor() ? 1 : 0;
        for (std::size_t index = first; index < links.size(); ++index) {
            if (const Link& link = links[index]; link.to == crossing.to || link.to == crossing.floor) {
                reach(link.to, cost_[crossing.from.index()] + model_.key(link.from).position + 1);
            }
        }
    }

    /// The robot can go freely between an end and the floor, and the floor has room to walk round a block.
    [[nodiscard]] bool floor_is_near(const Crossing& crossing) const {
        const auto meets_floor = [&](SpotId end) {
            return end != crossing.floor && crossings_.connected(end, crossing.floor) &&
                   crossings_.connected(crossing.floor, end);
        };
        return !thorough_ && (meets_floor(crossing.from) || meets_floor(crossing.to)) &&

               signed_area(survey_.place(crossing.floor).area.outline) >
                   4 * sites_.longest_block() * sites_.longest_block();
    }

    void add_chains(const Crossing& crossing, std::size_t longest) {
        const auto [low, high] = std::minmax(crossing.from, crossing.to);
        if (!chained_.insert({low, high, crossing.floor}).second && robot_.max_step == robot_.max_drop) {

            return;
        }
        const ChainLimits limits{longest, std::size_t{4} << (2 * std::min(survey_.effort.level, 2)),
                                 floor_is_near(crossing)};
        for (const Chain& chain : chains_over(crossing, sites_.tiers(), robot_, limits)) {
            if (is_worth(crossing, chain.size())) {
                sites_.add_chain(crossing, chain);
            }
        }
    }

    TaskModel& model_;

    const Survey& survey_;
    const Robot& robot_;
    Context& context_;
    bool geometric_;
    bool thorough_;
    SiteMaker sites_;
    Crossings crossings_;

    std::vector<std::size_t> cost_; ///< By place: the fewest blocks on a way there.
    std::vector<std::size_t> ways_in_;
    std::set<std::pair<std::size_t, SpotId>> queue_;
    std::set<SiteKey> chained_; ///< The crossings that have chains in one direction.
};

} // namespace

void add_bridges(TaskModel& model, const ModelInputs& inputs, Context& context) {
    BridgeBuilder(model, inputs, context).run();
}

} // namespace bridge3d
