#include "visited.hpp"

#include <bridge3d/features.hpp>
#include <bridge3d/plugin.hpp>
#include <bridge3d/roles/symbolic_planner.hpp>

#include <algorithm>

namespace bridge3d::bfs {
namespace {

/// Breadth-first over picks and places. They alternate, so the first state at the goal has the fewest moves.
class Search {
public:
    explicit Search(const SymbolicProblem& problem)
        : goal_(problem.goal), task_(problem), filled_(problem.spots.size()), next_filled_(filled_),
          state_(first_state(problem)), next_(state_), visited_(state_) {}

    Advice run(const Deadline& deadline, std::size_t max_bytes) {
        if (!held_kind() && state_.reach.has(goal_.index())) {
            return {AdviceKind::plan};
        }
        for (Word index = 0; index < visited_.size(); ++index) {
            if ((index % 16 == 0 && deadline.expired()) || visited_.bytes() > max_bytes) {
                return {AdviceKind::gave_up};
            }
            visited_.read(index, state_);
            task_.fill(state_.arrangement, filled_);
            if (const auto kind = held_kind(); !kind) {
                add_picks(index);
            } else if (add_places(index, *kind)) {
                return {.kind = AdviceKind::plan, .moves = moves_to(visited_.size() - 1), .chooses_blocks = false};
            }
        }
        return {AdviceKind::no_plan};
    }

private:
    State first_state(const SymbolicProblem& problem) {
        State state{task_.first_arrangement(), SpotSet(problem.spots.size())};
        state.reach.add(problem.start.index());
        task_.fill(state.arrangement, filled_);
        task_.spread(state.reach, filled_);
        return state;
    }

    [[nodiscard]] std::optional<Word> held_kind() const {
        for (Word kind = 0; kind < task_.kinds().size(); ++kind) {
            if (state_.arrangement[task_.kinds()[kind].end - 1] == in_hand) {
                return kind;
            }
        }
        return std::nullopt;
    }

    void add_picks(Word parent) {
        for (Word kind = 0; kind < task_.kinds().size(); ++kind) {
            for (std::size_t block = task_.kinds()[kind].first; block < task_.kinds()[kind].end; ++block) {
                add_successor({parent, kind, state_.arrangement[block]}, block, in_hand);
            }
        }
    }

    /// True as soon as the last state added is at the goal.
    bool add_places(Word parent, Word kind) {
        const Kind& held = task_.kinds()[kind];
        return std::ranges::any_of(held.targets, [&](SpotId target) {
            const auto spot = static_cast<Word>(target.index());
            return task_.has_room(target, filled_) && add_successor({parent, kind, spot}, held.end - 1, spot) &&
                   next_.reach.has(goal_.index());
        });
    }

    /// Handles a block at `origin.spot`, leaving it at `to`. False if that cannot be done, or leads nowhere new.
    bool add_successor(const Origin& origin, std::size_t block, Word to) {
        if (!task_.stand_by(SpotId(origin.spot), state_.reach, filled_, next_.reach)) {
            return false;
        }
        const Kind& kind = task_.kinds()[origin.kind];
        next_.arrangement = state_.arrangement;
        next_.arrangement[block] = to;
        const auto alike = std::span(next_.arrangement).subspan(kind.first, kind.end - kind.first);
        std::ranges::sort(alike);
        task_.fill(next_.arrangement, next_filled_);
        task_.spread(next_.reach, next_filled_);
        return visited_.add(next_, origin);
    }

    /// States know only kinds, so the blocks are found by playing the steps again.
    [[nodiscard]] std::vector<SymbolicMove> moves_to(std::size_t last) const {
        std::vector<Origin> steps;
        for (std::size_t index = last; index != 0; index = visited_.origin(index).parent) {
            steps.push_back(visited_.origin(index));
        }
        std::ranges::reverse(steps);
        Arrangement spots = task_.first_arrangement();
        std::vector<SymbolicMove> moves;
        for (const Origin& step : steps) {
            const bool placing = std::find(spots.begin(), spots.end(), in_hand) != spots.end();
            std::size_t block = task_.kinds()[step.kind].first;
            while (spots[block] != (placing ? in_hand : step.spot)) {
                ++block;
            }
            spots[block] = placing ? step.spot : in_hand;
            if (placing) {
                moves.push_back({task_.blocks()[block].id, SpotId(step.spot)});
            }
        }
        return moves;
    }

    SpotId goal_;
    Task task_;
    SpotSet filled_;
    SpotSet next_filled_;
    State state_;
    State next_;
    Visited visited_;
};

class BreadthFirst final : public SymbolicPlanner {
public:
    static constexpr Features known_features = features_of_1_1;

    static Declaration declare() {
        return {.summary = "The paper's breadth-first search: the fewest moves, at a cost that grows fast with blocks.",
                .parameters = {{.name = "memory-mb",
                                .type = ParameterType::integer,
                                .default_value = "128",
                                .min = 1,
                                .max = 65536,
                                .help = "Megabytes of states at which it gives up."}}};
    }

    explicit BreadthFirst(const Settings& settings)
        : max_bytes_(static_cast<std::size_t>(settings.integer("memory-mb")) * 1'000'000) {}

    Advice advise(const SymbolicProblem& problem, Context& context) override {
        return Search(problem).run(context.deadline, max_bytes_);
    }

private:
    std::size_t max_bytes_;
};

} // namespace
} // namespace bridge3d::bfs

BRIDGE3D_EXPORT_PLUGINS(bridge3d::plugin<bridge3d::bfs::BreadthFirst>("bfs"))
