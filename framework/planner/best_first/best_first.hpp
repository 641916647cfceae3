#pragma once

#include "planner/best_first/needs.hpp"
#include "planner/best_first/novelty.hpp"
#include "planner/best_first/open_list.hpp"
#include "planner/best_first/skeleton.hpp"

namespace bridge3d::planner {

/// Lazy best-first search, as in Fast Downward, over real worlds. The open list holds operators with their state's
/// heuristic value, and a successor is generated and evaluated only when its operator comes first.
class BestFirst {
public:
    BestFirst(Mission mission, Random& random, std::span<const Ordering> orderings = all_orderings());
    /// For one robot, and the goal of its scene.
    BestFirst(Task& task, const Situation& start, double margin, Random& random,
              std::span<const Ordering> orderings = all_orderings())
        : BestFirst({{{start, &task, {start.world.scene().goal}}}, {}, margin}, random, orderings) {}
    BestFirst(const BestFirst&) = delete;
    BestFirst& operator=(const BestFirst&) = delete;

    /// It is refined depth first from the start, ahead of the open list, until it has failed too often.
    void follow(Skeleton skeleton) { begin(std::move(skeleton), StateSpace::root); }
    /// From now on, it looks only for plans of at most so many moves. An operator is pruned if its relaxed plan is too
    /// long for that by more than `overestimate`.
    void limit_to(std::size_t moves, int overestimate = 0) {
        most_moves_ = static_cast<int>(moves);
        overestimate_ = overestimate;
    }
    /// Tries one operator. If that gives a plan, returns its moves.
    [[nodiscard]] std::optional<std::vector<Move>> step();
    /// Draws a state and a robot in it, and adds the move that `sample` gives there, if any. Returns as `step` does.
    [[nodiscard]] std::optional<std::vector<Move>>
    extend_at_random(const std::function<std::optional<Move>(RobotId, const Situation&)>& sample);
    /// The pipeline's own robot cannot make this move, counted from 0, of the last plan.
    void reject(std::size_t move) { states_.reject(last_goal_, static_cast<int>(move) + 1); }

    /// Where each robot is after the last plan's moves, and how it came there.
    [[nodiscard]] std::vector<SharedAgentState> last_agent_states() const {
        return final_agent_states(mission_, states_[last_goal_].team);
    }

    [[nodiscard]] const Mission& mission() const { return mission_; }
    [[nodiscard]] bool is_exhausted() const { return is_exhausted_; }
    [[nodiscard]] bool is_on_skeleton() const { return !refinements_.empty(); }
    /// Worked out when it is first asked for, which a plan that follows a skeleton does not do.
    [[nodiscard]] const Evaluation& first_evaluation() { return *evaluated(StateSpace::root).evaluation; }
    /// The states that it has generated, the first of which is the start.
    [[nodiscard]] std::size_t size() const { return states_.size(); }
    [[nodiscard]] const World& world(std::size_t index) const { return states_[StateId(index)].world(); }
    /// Those that the robot can get to. Empty for a state that has not been evaluated.
    [[nodiscard]] std::span<const RegionId> regions(std::size_t index) const {
        return nodes_[index].evaluation ? nodes_[index].evaluation->regions : std::span<const RegionId>();
    }
    /// How many poses it has tried, and states it has evaluated.
    [[nodiscard]] std::size_t effort() const { return effort_; }

private:
    /// What the evaluators know of a state. Until it is evaluated, `h` and `least` are those of a state like it.
    struct Node {
        SharedEvaluation evaluation;
        SharedEvaluation needs; ///< The turns of a state share them.
        int h = 0;
        int least = 0; ///< `Evaluation::fewest_moves`
        double repeats = 0;
        bool is_novel = false;
        bool has_novel_pose = false;
    };
    /// An operator without a face or members asks for its state to be expanded.
    struct Entry {
        SuccessorGenerator generator;
        double penalty = 0; ///< As it was when the entry was pushed.
    };
    /// One way to make a step of a skeleton.
    struct Refinement {
        SuccessorGenerator generator;
        std::span<const SkeletonStep> rest; ///< What is still to be made after it.
    };

    [[nodiscard]] std::optional<std::vector<Move>> take_plan();
    void apply(std::size_t entry);
    [[nodiscard]] StateId add_turn(StateId state, std::size_t option);
    /// Empty for a duplicate.
    std::optional<StateId> generate(StateId parent, const Move& move, const World& world);
    /// If it is, `step` returns its moves.
    bool is_goal(StateId state);
    void expand_or_defer(StateId state);
    void expand(StateId state);
    void open_turns(StateId state);
    Node& evaluated(StateId state);
    [[nodiscard]] Task& task_of(StateId state) const { return *mission_[states_[state].actor->robot].task; }
    void open(StateId state, Operator op);
    void push(std::size_t entry);
    [[nodiscard]] bool is_pruned(StateId state, const Operator& op) const;
    /// For the operator's failures, and for seeming to need too many moves.
    [[nodiscard]] double penalty_of(const SuccessorGenerator& generator);
    /// By how many moves a plan that goes this way seems to be over the limit.
    [[nodiscard]] int excess_of(StateId state, const Operator& op) const;

    void begin(Skeleton skeleton, StateId state);
    void stack(StateId state, std::span<const SkeletonStep> rest);
    void refine();

    Mission mission_;
    Random& random_;
    std::optional<int> most_moves_;
    int overestimate_ = 0;
    StateSpace states_{mission_};
    std::deque<Node> nodes_{1}; ///< By state.
    std::deque<Entry> entries_;
    OpenList open_;
    Novelty novelty_;
    FailureCounts failures_;
    /// By abstract state: its shallowest state, and how many have come since.
    std::unordered_map<std::uint64_t, std::pair<StateId, int>> abstract_states_;
    std::deque<Skeleton> skeletons_;
    std::vector<Refinement> refinements_; ///< A stack.
    std::ptrdiff_t refinements_left_ = 0;
    std::optional<StateId> goal_;
    StateId last_goal_;
    std::size_t effort_ = 0;
    bool is_exhausted_ = false;
};

} // namespace bridge3d::planner
