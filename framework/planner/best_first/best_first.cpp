#include "planner/best_first/best_first.hpp"

#include "planner/guidance/abstraction.hpp"

#include <numeric>

namespace bridge3d::planner {
namespace {

// An operator waits as if it cost so many moves more.
constexpr double delay_a_pose = 0.22;
constexpr double delay_a_doubling_of_failures = 0.4;
constexpr double delay_a_doubling_of_repeats = 0.5;
constexpr double delay_a_move_too_many = 0.7;
constexpr double delay_to_carry_again = 3;
constexpr double delay_a_turn = 0.02;

} // namespace

BestFirst::BestFirst(Mission mission, Random& random, std::span<const Ordering> orderings)
    : mission_(std::move(mission)), random_(random), open_(orderings) {
    nodes_.front().is_novel = true;
    open(StateSpace::root, {.gain = 1});
}

std::optional<std::vector<Move>> BestFirst::step() {
    Cutoff::check();
    if (is_on_skeleton() && !most_moves_) {
        refine();
    } else if (const std::optional<std::size_t> entry = open_.pop()) {
        apply(*entry);
    } else {
        is_exhausted_ = true;
    }
    return take_plan();
}

std::optional<std::vector<Move>>
BestFirst::extend_at_random(const std::function<std::optional<Move>(RobotId, const Situation&)>& sample) {
    const StateId state(random_.below(states_.size()));
    const JointState team = states_.use(state).team;
    const std::size_t option = random_.below(team.options.size());
    const Situation now = team.seen_from(*team.options[option]);
    const std::optional<Move> move =
        states_[state].is_rejected ? std::nullopt : sample(team.options[option]->robot, now);
    if (const auto child =
            move ? generate(add_turn(state, option), *move, world_after(now.world, *move)) : std::nullopt;
        child && !is_goal(*child)) {
        expand_or_defer(*child);
        is_exhausted_ = false;
    }
    return take_plan();
}

StateId BestFirst::add_turn(StateId state, std::size_t option) {
    nodes_.push_back(nodes_[state.index()]);
    nodes_.back().evaluation.reset();
    return states_.add_turn(state, option);
}

std::optional<std::vector<Move>> BestFirst::take_plan() {
    if (!goal_) {
        return std::nullopt;
    }
    last_goal_ = *std::exchange(goal_, std::nullopt);
    return states_.moves_to(last_goal_);
}

void BestFirst::apply(std::size_t entry) {
    SuccessorGenerator& generator = entries_[entry].generator;
    const StateId state = generator.state;
    const Operator& op = generator.op;
    if (is_pruned(state, op)) {
        return;
    }
    // It may have failed elsewhere since it was pushed, or the limit may have fallen.
    if (penalty_of(generator) > entries_[entry].penalty + (delay_a_doubling_of_failures / 2)) {
        push(entry);
        return;
    }
    if (op.turn) {
        expand(add_turn(state, *op.turn));
        return;
    }
    if (op.members) {
        for (Operator& member : op.members(states_.use(state).now())) {
            open(state, std::move(member));
        }
        return;
    }
    if (op.face == nullptr) {
        expand(state);
        return;
    }
    ++effort_;
    const auto successors = generator.next(states_, task_of(state), mission_.margin, random_);
    if (!successors) {
        return;
    }
    push(entry);
    for (const Move& move : successors->moves) {
        const std::optional<StateId> child = generate(state, move, successors->world);
        if (!child || is_goal(*child)) {
            continue;
        }
        bool has_progressed = false;
        if (states_[*child].g != most_moves_) {
            expand_or_defer(*child);
            const Node& node = nodes_[child->index()];
            has_progressed = node.is_novel || node.h < nodes_[state.index()].h;
        }
        int& failures = failures_.of(op, states_[state], task_of(state));
        failures = has_progressed ? 0 : failures + (generator.tries == 1 ? 1 : 0);
    }
}

std::optional<StateId> BestFirst::generate(StateId parent, const Move& move, const World& world) {
    const std::optional<StateId> child = states_.add(parent, move, world);
    if (child) {
        nodes_.emplace_back();
    }
    return child;
}

bool BestFirst::is_goal(StateId state) {
    goal_ = final_agent_states(mission_, states_[state].team).empty() ? goal_ : state;
    return goal_ == state;
}

/// A state that is like an earlier one, and has nothing novel, takes that one's heuristic value and waits.
void BestFirst::expand_or_defer(StateId state) {
    const StateSpace::State& it = states_.use(state);
    Node& node = nodes_[state.index()];
    node.has_novel_pose = novelty_.see({spot_of(task_of(state), it.world(), it.move.block)});
    node.is_novel = node.has_novel_pose && it.move.pushed;
    std::uint64_t abstract_state = 0;
    for (const SharedAgentState& option : it.team.options) {
        const Situation there = it.team.seen_from(*option);
        const std::uint64_t who = hashed(option->robot.index(), option->visited);
        node.is_novel = novelty_.see(block_tops_reached(there), who) || node.is_novel;
        abstract_state += hashed(abstract_state_of(*mission_[option->robot].task, there), who);
    }
    for (const Delivery& delivery : mission_.deliveries) {
        abstract_state = hashed(abstract_state, is_delivered(it.world(), delivery) ? 1.0 : 0.0);
    }

    auto& [first, repeats] = abstract_states_.try_emplace(abstract_state, state, 0).first->second;
    if (it.g < states_[first].g || !nodes_[first.index()].evaluation) {
        first = state;
        repeats = 0;
    }
    if (first == state || node.is_novel) {
        expand(state);
    } else {
        node.repeats = delay_a_doubling_of_repeats * (std::log2(1 + ++repeats) + (it.g - states_[first].g));
        node.h = nodes_[first.index()].h;
        node.least = std::max(1, nodes_[first.index()].least - 1);
        open(state, {.gain = 1});
    }
}

void BestFirst::expand(StateId state) {
    const SharedEvaluation evaluation = evaluated(state).evaluation;
    const Situation now = states_.use(state).now();
    const RobotId robot = states_[state].actor->robot;
    Task& task = task_of(state);
    // A skeleton may have passed the goal.
    if (evaluation->moves == 0 && states_[state].g > 0 && is_goal(state)) {
        return;
    }
    if (!states_[state].is_turn) {
        open_turns(state);
    }
    if (const auto& structure = evaluation->structure;
        structure && !most_moves_ && novelty_.see({hashed(5, structure->purpose.gap->to.index())}, robot.index())) {
        begin(stair_skeleton(now, *evaluation), state);
    }
    for (Operator& op : operators_of(task, now, evaluation, mission_.margin)) {
        open(state, std::move(op));
    }
    const std::vector<std::uint64_t> tops = block_tops_reached(now);
    if (!tops.empty() && novelty_.see({std::accumulate(tops.begin(), tops.end(), std::uint64_t{6})})) {
        open(state, {.explores = true, .members = [&task, evaluation](const Situation& there) {
                         return leapfrogs(task, there.world, *evaluation);
                     }});
    }
}

void BestFirst::open_turns(StateId state) {
    const std::vector<SharedAgentState>& options = states_[state].team.options;
    for (std::size_t index = 1; index < options.size(); ++index) {
        if (mission_[options[index]->robot].task->moves_blocks()) {
            open(state, {.gain = 1, .delay = delay_a_turn, .turn = index});
        }
    }
}

BestFirst::Node& BestFirst::evaluated(StateId state) {
    Node& node = nodes_[state.index()];
    if (node.evaluation) {
        return node;
    }
    ++effort_;
    const StateSpace::State& it = states_.use(state);
    const Agent& agent = mission_[it.actor->robot];
    if (!mission_.is_one_leg() && !node.needs) {
        node.needs = std::make_shared<Evaluation>(needs_of(mission_, it.team));
    }
    // A mission of one leg needs only that leg's relaxed plan.
    node.evaluation = std::make_shared<Evaluation>(
        node.needs ? evaluation_for(mission_, it.team, *it.actor, *node.needs)
                   : evaluation_of(*agent.task, it.now(), mission_.margin, {agent.goals.front()}));
    node.h = node.evaluation->moves ? *node.evaluation->moves : first_evaluation().moves.value_or(0) + dead_end_moves;
    node.least = node.evaluation->fewest_moves;
    // The first state to get somewhere may have used the wrong block on it, so each atom counts anew with another.
    const std::uint64_t used =
        it.g == 0 ? 0 : hashed(agent.task->materials.kind(it.move.block), it.move.to.pose.at.z());
    node.is_novel = novelty_.see(node.evaluation->atoms, used) || node.is_novel;
    return node;
}

void BestFirst::open(StateId state, Operator op) {
    if (!is_pruned(state, op)) {
        entries_.push_back({{state, std::move(op)}});
        push(entries_.size() - 1);
    }
}

void BestFirst::push(std::size_t entry) {
    const SuccessorGenerator& generator = entries_[entry].generator;
    const Operator& op = generator.op;
    const Node& node = nodes_[generator.state.index()];
    const double penalty = entries_[entry].penalty = penalty_of(generator);
    open_.push(entry, {.g = static_cast<double>(states_[generator.state].g),
                       .h = static_cast<double>(std::max(0, node.h - op.gain)),
                       .delay = op.delay + (delay_a_pose * generator.tries) + penalty,
                       .repeats = node.repeats,
                       .is_novel = node.is_novel,
                       .has_novel_pose = node.has_novel_pose,
                       .explores = op.explores});
}

bool BestFirst::is_pruned(StateId state, const Operator& op) const {
    return states_[state].is_rejected || (most_moves_ && states_[state].g >= *most_moves_) ||
           excess_of(state, op) > (op.explores ? std::max(0, overestimate_ - 1) : overestimate_);
}

double BestFirst::penalty_of(const SuccessorGenerator& generator) {
    const Operator& op = generator.op;
    const StateSpace::State& state = states_[generator.state];
    const int failures = op.face != nullptr ? failures_.of(op, state, task_of(generator.state)) : 0;
    // One carry would have done for two of the same block, unless the first has led somewhere.
    const bool carries_again = op.face != nullptr && !op.push && state.g > 0 && !state.is_turn &&
                               op.face->block == state.move.block && !nodes_[generator.state.index()].is_novel;
    return (carries_again ? delay_to_carry_again : 0) + (delay_a_doubling_of_failures * std::log2(1 + failures)) +
           (delay_a_move_too_many * std::max(0, excess_of(generator.state, op)));
}

int BestFirst::excess_of(StateId state, const Operator& op) const {
    const int left = std::max(0, nodes_[state.index()].least - std::max(0, op.gain));
    return most_moves_ ? states_[state].g + 1 + left - *most_moves_ : 0;
}

void BestFirst::begin(Skeleton skeleton, StateId state) {
    if (!skeleton.empty()) {
        // A hint leaves more open than a planned move does.
        refinements_left_ = (4 + (2 * std::ssize(skeleton))) * (skeleton.front().hint ? 3 : 1);
        stack(state, skeletons_.emplace_back(std::move(skeleton)));
    }
}

void BestFirst::stack(StateId state, std::span<const SkeletonStep> rest) {
    StepOperators ways = operators_for(rest.front(), task_of(state), states_.use(state).now(), mission_.margin);
    for (auto op = ways.operators.rbegin(); op != ways.operators.rend(); ++op) {
        refinements_.push_back({{state, std::move(*op)}, rest.subspan(ways.only_prepare ? 0 : 1)});
    }
}

/// Each state on the way also joins the open list, with the rest of the skeleton as its heuristic value.
void BestFirst::refine() {
    ++effort_;
    SuccessorGenerator& generator = refinements_.back().generator;
    const StateId state = generator.state;
    const std::span<const SkeletonStep> rest = refinements_.back().rest;
    const auto successors = states_[state].is_rejected ? std::nullopt
                                                       : generator.next(states_, task_of(state), mission_.margin,
                                                                        random_, generator.tries == 0);
    if (!successors) {
        refinements_.pop_back();
    } else {
        for (const Move& move : successors->moves) {
            if (const std::optional<StateId> child = generate(state, move, successors->world);
                child && !(rest.empty() && is_goal(*child))) {
                nodes_[child->index()] = {.h = static_cast<int>(rest.size()) + 1, .least = 1};
                open(*child, {.gain = 1});
                if (!rest.empty()) {
                    stack(*child, rest);
                }
            }
        }
    }
    if (--refinements_left_ <= 0 && !goal_) {
        refinements_.clear();
    }
}

} // namespace bridge3d::planner
