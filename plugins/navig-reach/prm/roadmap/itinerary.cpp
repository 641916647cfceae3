#include "roadmap/itinerary.hpp"

#include "roadmap/shorten.hpp"

#include <queue>

namespace bridge3d::roadmap {
namespace {

/// A component of a surface that the search has got to, and how.
struct Visit {
    Stance stance;
    Node anchor = 0;
    double cost = 0;
    std::size_t previous = 0;
    Node departure = 0; ///< The anchor of the stride's start.
    Stride sampled;
    Stride taken; ///< `sampled`, or that eased.
};

/// A step to try from a visit, or a whole exit whose steps have not been listed yet.
struct Option {
    double estimate = 0;
    std::size_t visit = 0;
    Exit* exit = nullptr;
    std::optional<std::size_t> track;
    bool cramped = false; ///< It has already been put off for lack of room.
    bool operator<(const Option& other) const { return estimate > other.estimate; }
};

/// A best-first search that enters each component once. Walks are costed as straight lines, and a step is tried only
/// when its turn comes.
class ComponentSearch {
public:
    ComponentSearch(Roadmap& roadmap, const Trip& trip, const Deadline& deadline, const std::vector<Stride>& excluded)
        : roadmap_(roadmap), checker_(roadmap.checker(deadline)), trip_(trip), excluded_(excluded) {}

    /// Whether the last visit is to the component of the trip's end.
    bool run() {
        const std::optional<Node> end = anchor(trip_.to);
        const std::optional<Node> start = end ? anchor(trip_.from) : std::nullopt;
        if (!start) {
            return false;
        }
        end_ = *end;
        const std::uint32_t goal = components(trip_.to.on).of(end_);
        enter({.stance = trip_.from, .anchor = *start});
        for (std::size_t turn = 1; !has_entered(trip_.to.on, goal); ++turn) {
            if (options_.empty()) {
                return false;
            }
            checker_.check_deadline(turn);
            const Option option = options_.top();
            options_.pop();
            if (is_exhausted(option.exit->to)) {
                continue;
            }
            if (option.track) {
                try_step(option);
            } else {
                list_steps(option);
            }
        }
        return true;
    }

    /// After `run` has succeeded.
    Itinerary itinerary() {
        Itinerary found;
        std::vector<Stance> ending{trip_.to};
        Node last = end_;
        for (std::size_t index = visits_.size() - 1;; index = visits_[index].previous) {
            const Visit& visit = visits_[index];
            const auto beginning = index == 0 ? std::vector{trip_.from} : std::vector{visit.taken.stop, visit.stance};
            found.walks.push_back(walk(beginning, visit.anchor, last, ending));
            if (index == 0) {
                break;
            }
            found.strides.push_back(visit.taken);
            ending = {visit.sampled.start, visit.taken.start};
            last = visit.departure;
        }
        std::ranges::reverse(found.walks);
        std::ranges::reverse(found.strides);
        return found;
    }

private:
    Components& components(SolidId surface) { return *roadmap_.components(surface, checker_.deadline); }
    [[nodiscard]] const Solid& solid(SolidId id) const { return checker_.world.solid(id); }
    std::optional<Node> anchor(const Stance& stance) {
        return components(stance.on).anchor(checker_, solid(stance.on), xy(stance.at));
    }

    [[nodiscard]] bool has_entered(SolidId surface, std::uint32_t component) const {
        const auto found = entered_.find(surface);
        return found != entered_.end() &&
               std::find(found->second.begin(), found->second.end(), component) != found->second.end();
    }
    bool is_exhausted(SolidId surface) {
        const auto found = entered_.find(surface);
        return found != entered_.end() && found->second.size() == components(surface).count();
    }

    void enter(const Visit& visit) {
        const SolidId surface = visit.stance.on;
        entered_[surface].push_back(components(surface).of(visit.anchor));
        const Vec2 here = xy(visit.stance.at);
        const Vec2 goal = xy(trip_.to.at);
        for (Exit& exit : roadmap_.exits(surface)) {
            const Box& box = solid(exit.to).bounds;
            const double by_way_of = distance(bounds(here), box) + distance(box, bounds(goal));
            options_.push({visit.cost + std::max(by_way_of, (goal - here).norm()), visits_.size(), &exit});
        }
        visits_.push_back(visit);
    }

    [[nodiscard]] double cost_after(const Visit& visit, const Segment& track) const {
        // A step costs a little more than a walk of its length, so that none is taken needlessly.
        return visit.cost + (track.a - xy(visit.stance.at)).norm() + (1.1 * (track.b - track.a).norm()) +
               (0.1 * checker_.world.robot().max_gap);
    }

    void list_steps(const Option& option) {
        const Visit& visit = visits_[option.visit];
        roadmap_.open(visit.stance.on, *option.exit);
        for (std::size_t index = 0; index < option.exit->states.size(); ++index) {
            if (const StepState& state = option.exit->states[index]; state.usable || !state.tried) {
                const Segment& track = (*option.exit->tracks)[index];
                options_.push(
                    {cost_after(visit, track) + (xy(trip_.to.at) - track.b).norm(), option.visit, option.exit, index});
            }
        }
    }

    StepState judge(const Stride& stride) {
        const std::optional<Node> start = is_clear(checker_, stride) ? anchor(stride.start) : std::nullopt;
        const std::optional<Node> stop = start ? anchor(stride.stop) : std::nullopt;
        return {true, stop.has_value(), start.value_or(0), stop.value_or(0)};
    }

    [[nodiscard]] bool is_excluded(const Stride& stride) const {
        const double close = 0.2 * checker_.world.robot().max_gap;
        return std::ranges::any_of(excluded_, [&](const Stride& other) {
            return (other.start.at - stride.start.at).norm() < close && (other.stop.at - stride.stop.at).norm() < close;
        });
    }

    void try_step(Option option) {
        const Visit& visit = visits_[option.visit];
        const SolidId from = visit.stance.on;
        const SolidId to = option.exit->to;
        const Segment& track = (*option.exit->tracks)[*option.track];
        const RunUp& run_up = roadmap_.level().run_up;
        const Stride sampled = stride_along(checker_.world, {from, to}, track, run_up);
        StepState& state = option.exit->states[*option.track];
        if (!state.tried) {
            state = judge(sampled);
        }
        if (!state.usable || components(from).of(state.start) != components(from).of(visit.anchor) ||
            has_entered(to, components(to).of(state.stop))) {
            return;
        }
        const bool wants_room = trip_.margin > 0 && !option.cramped;
        const std::optional<Stride> taken = wants_room ? eased(checker_, sampled, run_up, trip_.margin) : sampled;
        if (!taken) {
            option.estimate += 2 * checker_.world.robot().max_gap;
            option.cramped = true;
            options_.push(option);
        } else if (!is_excluded(*taken)) {
            enter({sampled.stop, state.stop, cost_after(visit, track), option.visit, state.start, sampled, *taken});
        }
    }

    /// Through `beginning`, along the graph from one anchor to the other, and through `ending`.
    std::vector<Stance> walk(const std::vector<Stance>& beginning, Node first, Node last,
                             const std::vector<Stance>& ending) {
        const Solid& surface = solid(beginning.front().on);
        std::vector<Stance> stances{{beginning.front().at, surface.id}};
        if (!checker_.walks(surface, xy(beginning.front().at), xy(ending.back().at))) {
            std::vector<Vec2> points;
            const auto position = [](const Stance& stance) { return xy(stance.at); };
            const std::vector<Vec2> chain = components(surface.id).chain(checker_, surface, first, last);
            std::ranges::transform(beginning, std::back_inserter(points), position);
            points.insert(points.end(), chain.begin(), chain.end());
            std::ranges::transform(ending, std::back_inserter(points), position);
            points.erase(std::unique(points.begin(), points.end()), points.end());
            points = shortened(checker_, surface, points, trip_.margin);
            for (std::size_t i = 1; i + 1 < points.size(); ++i) {
                stances.push_back(stance_at(surface, points[i]));
            }
        }
        stances.push_back({ending.back().at, surface.id});
        return stances;
    }

    Roadmap& roadmap_;
    MotionChecker checker_;
    const Trip& trip_;
    const std::vector<Stride>& excluded_;
    Node end_ = 0;
    std::vector<Visit> visits_;
    std::map<SolidId, std::vector<std::uint32_t>> entered_;
    std::priority_queue<Option> options_;
};

/// If `itinerary` is not null, it receives the way found.
bool search(Roadmap& roadmap, const Trip& trip, const Deadline& deadline, const std::vector<Stride>& excluded,
            Itinerary* itinerary) {
    const MotionChecker checker = roadmap.checker(deadline);
    const Stance from{trip.from.at, trip.from.on};
    const Stance to{trip.to.at, trip.to.on};
    if (check_footing(checker.world, {from, from}) || check_footing(checker.world, {to, to})) {
        return false;
    }
    if (from.on == to.on && checker.allows({from, to})) {
        if (itinerary != nullptr) {
            itinerary->walks = {{from, to}};
        }
        return true;
    }
    roadmap.level().trim();
    try {
        ComponentSearch query(roadmap, trip, deadline, excluded);
        const bool found = query.run();
        if (found && itinerary != nullptr) {
            *itinerary = query.itinerary();
        }
        return found;
    } catch (const OutOfTime&) {
        return false;
    }
}

} // namespace

bool connects(Roadmap& roadmap, const Trip& trip, const Deadline& deadline) {
    return search(roadmap, {trip.from, trip.to}, deadline, {}, nullptr);
}

std::optional<Itinerary> find_itinerary(Roadmap& roadmap, const Trip& trip, const Deadline& deadline,
                                        const std::vector<Stride>& excluded) {
    Itinerary itinerary;
    return search(roadmap, trip, deadline, excluded, &itinerary) ? std::optional(std::move(itinerary)) : std::nullopt;
}

} // namespace bridge3d::roadmap
