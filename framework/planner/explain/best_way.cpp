#include "planner/explain/best_way.hpp"

#include "planner/explain/suggestion.hpp"

#include <queue>

namespace bridge3d {
namespace {

// What is missing counts for far more than what has to be done.
constexpr double move_cost = 1;
constexpr double stuck_cost = 1e3;
constexpr double wanted_block_cost = 2e3;
constexpr double leap_cost = 1e6;

bool can_be_filled(const TaskModel& model, SpotId id, const Prospects& prospects) {
    const Spot& site = model.spot(id);
    return !prospects.closed.contains(id) && std::any_of(site.accepts.begin(), site.accepts.end(), [&](BlockId block) {
        return prospects.blocks.contains(block);
    }) && std::any_of(site.access.begin(), site.access.end(), [&](const Access& access) {
        return prospects.spots[access.from.index()];
    });
}

class WayFinder {
public:
    WayFinder(const Survey& survey, const TaskModel& model, const Prospects& prospects)
        : survey_(survey), model_(model), prospects_(prospects), costs_(model.problem.spots.size(), unlimited),
          arrivals_(costs_.size()), leaving_(costs_.size()) {
        for (const Link& link : model.problem.links) {
            leaving_[link.from.index()].push_back(&link);
        }
    }

    std::vector<Hop> run(Crossings& crossings, const std::set<SiteKey>& no_room) {
        offer({.to = survey_.start}, 0);
        while (!queue_.empty() && queue_.top().second != survey_.goal) {
            const auto [cost, spot] = queue_.top();
            queue_.pop();
            if (cost > costs_[spot.index()]) {
                continue;
            }
            follow_links(spot, cost);
            if (model_.is_place(spot)) {
                imagine_blocks(spot, cost, crossings, no_room);
                leap(spot, cost);
            }
        }
        std::vector<Hop> hops;
        for (SpotId at = survey_.goal; at != survey_.start; at = hops.back().from) {
            Hop hop = arrivals_[at.index()];
            for (; !model_.is_place(hop.from); hop.from = arrivals_[hop.from.index()].from) {
                hop.kind = Hop::Kind::bridge;
                hop.sites.insert(hop.sites.begin(), hop.from);
            }
            hops.push_back(std::move(hop));
        }
        std::reverse(hops.begin(), hops.end());
        return hops;
    }

private:
    void offer(Hop hop, double cost) {
        if (cost < costs_[hop.to.index()]) {
            costs_[hop.to.index()] = cost;
            queue_.emplace(cost, hop.to);
            arrivals_[hop.to.index()] = std::move(hop);
        }
    }

    void follow_links(SpotId spot, double cost) {
        for (const Link* link : leaving_[spot.index()]) {
            const auto stuck = std::find_if(link->blocked_by.begin(), link->blocked_by.end(), [&](SpotId blocker) {
                const BlockId block = *survey_.place(blocker).block;
                // A block beyond another gap is not known to be out of reach.
                return !survey_.movable.contains(block) ||
                       (prospects_.spots[spot.index()] && !prospects_.blocks.contains(block));
            });
            const double clearing = move_cost * static_cast<double>(link->blocked_by.size());
            if (stuck != link->blocked_by.end()) {
                offer({.kind = Hop::Kind::stuck, .from = spot, .to = link->to, .blocker = *stuck}, cost + stuck_cost);
            } else if (model_.is_place(link->to) || can_be_filled(model_, link->to, prospects_)) {
                offer({.from = spot, .to = link->to}, cost + clearing + (model_.is_place(link->to) ? 0 : move_cost));
            }
        }
    }

    void imagine_blocks(SpotId spot, double cost, Crossings& crossings, const std::set<SiteKey>& no_room) {
        const Robot& robot = survey_.world.robot();
        if (survey_.place(spot).area.outline.empty()) {
            return;
        }
        for (Crossing crossing : crossings.from(spot, 12 * robot.max_gap)) {
            if (no_room.contains({crossing.from, crossing.to, crossing.floor}) ||
                costs_[crossing.to.index()] <= cost + wanted_block_cost) {
                continue;
            }
            crossing.span = exact_span(survey_, crossing);
            if (const std::size_t count = heights_to_cross(crossing, robot).size(); count > 0) {
                // A long block is as much to ask as several, and a block to step on may be needed elsewhere.
                const double blocks = static_cast<double>(count) + (crossing.span / (3 * robot.max_gap)) +
                                      (survey_.place(crossing.to).block ? 0.1 : 0);
                offer({.kind = Hop::Kind::wanting, .from = spot, .to = crossing.to, .crossing = crossing},
                      cost + (wanted_block_cost * blocks));
            }
        }
    }

    void leap(SpotId spot, double cost) {
        const Place& from = survey_.place(spot);
        for (std::size_t index = 0; index < survey_.places.size(); ++index) {
            const Place& to = survey_.places[index];
            // The goal is best approached by way of its own region.
            const double length = distance(from.bounds, to.bounds) + std::abs(from.anchor.z() - to.anchor.z());
            const double detour = SpotId(index) == survey_.goal ? leap_cost / 2 : 0;
            offer({.kind = Hop::Kind::leap, .from = spot, .to = SpotId(index)}, cost + leap_cost + length + detour);
        }
    }

    const Survey& survey_;
    const TaskModel& model_;
    const Prospects& prospects_;
    std::vector<double> costs_;
    std::vector<Hop> arrivals_;
    std::vector<std::vector<const Link*>> leaving_;
    std::priority_queue<std::pair<double, SpotId>, std::vector<std::pair<double, SpotId>>, std::greater<>> queue_;
};

} // namespace

Prospects prospects_of(const TaskModel& model, const std::set<SpotId>& closed) {
    const SymbolicProblem& problem = model.problem;
    Prospects prospects{std::vector<bool>(problem.spots.size()), {}, closed};
    std::vector<bool> cleared(problem.spots.size());
    const auto all_cleared = [&](const std::vector<SpotId>& spots) {
        return std::all_of(spots.begin(), spots.end(), [&](SpotId spot) { return cleared[spot.index()]; });
    };
    prospects.spots[problem.start.index()] = true;
    for (bool grew = true; grew;) {
        grew = false;
        for (const SymbolicBlock& block : problem.blocks) {
            const auto is_usable = [&](const Access& way) {
                return prospects.spots[way.from.index()] && all_cleared(way.blocked_by);
            };
            if (!block.spot ||
                std::any_of(model.spot(*block.spot).access.begin(), model.spot(*block.spot).access.end(), is_usable)) {
                grew = prospects.blocks.insert(block.id).second || grew;
                cleared[block.spot.value_or(problem.goal).index()] = true;
            }
        }
        for (const Link& link : problem.links) {
            if (prospects.spots[link.from.index()] && !prospects.spots[link.to.index()] &&
                all_cleared(link.blocked_by) && (model.is_place(link.to) || can_be_filled(model, link.to, prospects))) {
                grew = prospects.spots[link.to.index()] = true;
            }
        }
    }
    return prospects;
}

std::vector<Hop> best_way(const Survey& survey, const TaskModel& model, const Prospects& prospects,
                          Crossings& crossings, const std::set<SiteKey>& no_room) {
    return WayFinder(survey, model, prospects).run(crossings, no_room);
}

} // namespace bridge3d
