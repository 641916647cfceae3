#include "routing.hpp"

#include <map>
#include <queue>
#include <set>
#include <utility>

namespace bridge3d::exact {
namespace {

/// A* over the passages. The steps to a surface, and then a leg's walk, are worked out only when their straight-line
/// length makes them the best offer.
class RouteFinder {
public:
    RouteFinder(const Terrain& terrain, const Trip& trip, RegionId target)
        : terrain_(terrain), trip_(trip), target_(target), goal_{trip.to.at, trip.to.on} {}

    Path run(RegionId origin) {
        legs_.reserve(32);
        legs_.push_back({.region = origin, .path = {{trip_.from}}});
        offers_.push({0, 0});
        while (!offers_.empty()) {
            const auto [estimate, index, onto] = offers_.top();
            offers_.pop();
            Cutoff::count(64);
            if (onto) {
                offer_steps(index, *onto);
                continue;
            }
            Leg& leg = legs_[index];
            const bool is_last = index > 0 && leg.passage == nullptr;
            if (!is_last && index > 0 && (is_dominated(leg) || is_dead_end(*leg.passage))) {
                continue;
            }
            if (leg.path.empty()) {
                if (is_last || effort_ < most_effort || !landed_.contains(leg.region)) {
                    evaluate(index);
                }
            } else if (is_last) {
                return path_to(index);
            } else {
                expand(index);
            }
        }
        return {};
    }

private:
    /// A walk to a passage and its step, or the last walk.
    struct Leg {
        std::size_t before = 0;
        const Passage* passage = nullptr;
        RegionId region; ///< Where it ends.
        Vec2 slide = Vec2::Zero();
        double length = 0;         ///< From the start of the trip; a guess until it is worked out.
        Path path;                 ///< Empty until it is worked out.
        std::size_t walk_size = 0; ///< How many points of the path are the shortest walk to where the step is lined up.
    };
    struct Offer {
        double estimate;
        std::size_t leg;
        std::optional<SolidId> onto; ///< If set, it stands for the legs that go on from `leg` to this surface.
        bool operator<(const Offer& other) const {
            return std::tie(estimate, leg, onto) > std::tie(other.estimate, other.leg, other.onto);
        }
    };

    [[nodiscard]] double step_cost(const Vec3& leave, const Vec3& land) const {
        return (land - leave).norm() + step_penalty_;
    }

    [[nodiscard]] double least_left(RegionId region, const Vec3& at) const {
        return (goal_.at - at).norm() + (region == target_ ? 0 : step_penalty_);
    }

    /// Keeping off the edges is worth a short detour.
    [[nodiscard]] double edge_cost(const EasedStep& step) const {
        const double lack = trip_.margin > 0 ? 1 - (step.room / trip_.margin) : 0;
        return 2 * terrain_.world().robot().max_gap * lack * lack;
    }

    /// Entering a ramp or a plank square is worth the way round to its end.
    [[nodiscard]] double skew_cost(const Passage& passage, const Vec3& land) const {
        const Motion step{{passage.leave, passage.from.surface}, {land, passage.to.surface}};
        const World& world = terrain_.world();
        return trip_.margin > 0 ? 12 * world.robot().radius * misalignment(world, step, heading_across(passage)) : 0;
    }

    void expand(std::size_t index) {
        const RegionId region = legs_[index].region;
        const Vec3 at = legs_[index].path.back().stance.at;
        const double length = legs_[index].length;
        if (region == target_) {
            legs_.push_back({.before = index, .region = region});
            offers_.push({length + least_left(region, at), legs_.size() - 1});
        }
        entries_[region].push_back(index);
        const World& world = terrain_.world();
        const Robot& robot = world.robot();
        const Solid& surface = world.solid(region.surface);
        for (const Solid* next : world.near(surface.bounds.grown(robot.max_gap + tolerance))) {
            if (is_within_a_step(robot, surface, *next)) {
                const double by_it =
                    distance(bounds(xy(at)), next->bounds) + distance(next->bounds, bounds(xy(goal_.at)));
                const double steps = (next->id == target_.surface ? 1 : 2) * step_penalty_;
                offers_.push({length + std::max(by_it, (goal_.at - at).norm()) + steps, index, next->id});
            }
        }
    }

    void offer_steps(std::size_t index, SolidId onto) {
        const RegionId region = legs_[index].region;
        const Vec3 at = legs_[index].path.back().stance.at;
        const double length = legs_[index].length;
        for (const Passage& passage : terrain_.steps(region.surface, onto)) {
            if (passage.from == region) {
                const Vec2 slide = best_slide(terrain_.world(), passage, xy(at), xy(goal_.at), trip_.margin);
                const Vec3 leave = passage.leave + with_z(slide, 0);
                const Vec3 land = passage.land + with_z(slide, 0);
                // Easing makes a step dearer. With an allowance for that, few that are about as good are worked out.
                const double guess =
                    length + (leave - at).norm() + step_cost(leave, land) + skew_cost(passage, land) + step_penalty_;
                legs_.push_back({index, &passage, passage.to, slide, guess});
                offers_.push({guess + least_left(passage.to, land), legs_.size() - 1});
            }
        }
    }

    /// Whether a passage leads onto something small that stands alone and leads nowhere: walking round it is as short.
    [[nodiscard]] bool is_dead_end(const Passage& passage) {
        const auto [known, is_new] = dead_ends_.try_emplace({passage.from, passage.to}, false);
        const double small = 3 * terrain_.world().robot().max_gap;
        const Vec2 land = xy(passage.land);
        if (is_new && passage.to != target_ && passage.to.surface != passage.from.surface) {
            const std::vector<Ring> holes = terrain_.area_near(passage.from, bounds(land)).holes;
            const auto is_around = [&](const Ring& hole) { return contains(hole, land) && diameter(hole) <= small; };
            known->second = std::ranges::any_of(holes, is_around) &&
                            std::ranges::all_of(terrain_.exits(passage.to.surface),
                                                [&](const Passage& next) { return next.to == passage.from; });
        }
        return known->second;
    }

    /// Whether an earlier leg took the same passage, or can walk straight to this one's end about as soon.
    [[nodiscard]] bool is_dominated(const Leg& leg) const {
        const auto entries = entries_.find(leg.region);
        const Stance end = leg.path.empty() ? Stance{leg.passage->land + with_z(leg.slide, 0), leg.region.surface}
                                            : leg.path.back().stance;
        return entries != entries_.end() && std::ranges::any_of(entries->second, [&](std::size_t index) {
                   const Leg& earlier = legs_[index];
                   const Stance& there = earlier.path.back().stance;
                   const double away = (end.at - there.at).norm();
                   const bool is_close = away <= 4 * trip_.margin;
                   return earlier.passage == leg.passage ||
                          (earlier.length + away <= leg.length &&
                           (is_close || is_clear(terrain_, leg.region, xy(there.at), xy(end.at))));
               });
    }

    /// The legs of the eased step. A robot with transitions of its own may make the step only where it was found.
    [[nodiscard]] Path transition(const Passage& passage, const Motion& eased) const {
        const Path legs = terrain_.transition(eased);
        const auto is_in = [&](const Stance& end, const Stance& usual, RegionId region) {
            return end.at == usual.at || terrain_.region_at(end) == region;
        };
        return !legs.empty() && is_in(legs.front().stance, eased.from, passage.from) &&
                       is_in(legs.back().stance, eased.to, passage.to)
                   ? legs
                   : terrain_.transition(
                         {{passage.leave, passage.from.surface}, {passage.land, passage.to.surface}, Via::step});
    }

    void evaluate(std::size_t index) {
        Leg& leg = legs_[index];
        const Leg& before = legs_[leg.before];
        const std::optional<EasedStep> step =
            leg.passage != nullptr ? std::optional(eased_step(terrain_, *leg.passage, leg.slide, trip_.margin))
                                   : std::nullopt;
        const Path crossing = step ? transition(*leg.passage, step->motion) : Path{{goal_}};
        if (crossing.empty()) {
            return;
        }
        const Polygon& area = terrain_.area(before.region);
        effort_ += area.outline.size() > few_corners ? area.outline.size() + (10 * area.holes.size()) : 1;
        Vec3 at = before.path.back().stance.at;
        leg.length = before.length;
        const auto add = [&](const Waypoint& point) {
            leg.length += (point.stance.at - std::exchange(at, point.stance.at)).norm();
            leg.path.push_back(point);
        };
        const auto lead = [&](RegionId region, const Stance& end, const Stance& other, const Vec3& beyond) {
            // A transition of a plugin's own brings its approach with it.
            const bool is_plain = crossing.size() == 2 && !end.yaw;
            return is_plain ? lined_up(terrain_, region, end, other, (beyond - end.at).norm() / 2, trip_.margin) : end;
        };
        const Stance end = lead(before.region, crossing.front().stance, crossing.back().stance, at);
        for (const Stance& stance : walk(terrain_, before.region, before.path.back().stance, end)) {
            add({stance});
        }
        leg.walk_size = leg.path.size();
        if (leg.path.empty()) {
            return;
        }
        if (step) {
            add({crossing.front().stance});
            std::for_each(crossing.begin() + 1, crossing.end(), add);
            add({lead(leg.region, crossing.back().stance, crossing.front().stance, goal_.at)});
            leg.length += step_penalty_ + edge_cost(*step) + skew_cost(*leg.passage, step->motion.to.at);
            landed_.insert(leg.region);
        }
        offers_.push({leg.length + least_left(leg.region, at), index});
    }

    /// Only the walks that are taken get their margins.
    [[nodiscard]] Path path_to(std::size_t index) const {
        Path path;
        for (; index != 0; index = legs_[index].before) {
            const Leg& leg = legs_[index];
            const Leg& before = legs_[leg.before];
            std::vector<Vec2> points{xy(before.path.back().stance.at)};
            for (std::size_t i = 0; i < leg.walk_size; ++i) {
                points.push_back(xy(leg.path[i].stance.at));
            }
            points = with_margin(terrain_, before.region, points, trip_.margin);
            path.insert(path.end(), leg.path.rbegin(),
                        leg.path.rend() - static_cast<std::ptrdiff_t>(leg.walk_size - 1));
            for (std::size_t i = points.size() - 2; i > 0; --i) {
                path.push_back({stance_at(terrain_.world(), before.region.surface, points[i])});
            }
        }
        path.push_back({trip_.from});
        std::ranges::reverse(path);
        const auto stays = [](const Waypoint& a, const Waypoint& b) {
            return b.via == Via::walk && a.stance.at == b.stance.at && (!b.stance.yaw || b.stance.yaw == a.stance.yaw);
        };
        path.erase(std::unique(path.begin(), path.end(), stays), path.end());
        return path;
    }

    /// Scanned ground offers thousands of ways that are about as short. Past this effort, one into each region will do.
    static constexpr std::size_t most_effort = 5'000;
    static constexpr std::size_t few_corners = 100;

    const Terrain& terrain_;
    const Trip& trip_;
    RegionId target_;
    Stance goal_;
    double step_penalty_ = terrain_.world().robot().max_gap / 2; ///< The detour that is as bad as a step.
    std::size_t effort_ = 0;
    std::set<RegionId> landed_;
    std::vector<Leg> legs_;
    std::priority_queue<Offer> offers_;
    std::map<std::pair<RegionId, RegionId>, bool> dead_ends_;
    std::map<RegionId, std::vector<std::size_t>> entries_; ///< The legs that the search has gone on from.
};

} // namespace

Path find_route(const Terrain& terrain, const Trip& trip) {
    return RouteFinder(terrain, trip, *terrain.region_at(trip.to)).run(*terrain.region_at(trip.from));
}

} // namespace bridge3d::exact
