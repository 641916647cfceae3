#include "planner/search/search.hpp"

#include "planner/explain/explain.hpp"
#include "planner/proof/proof.hpp"
#include "planner/search/anytime.hpp"
#include "planner/search/branch.hpp"
#include "planner/search/memory_limit.hpp"
#include "planner/search/tracker.hpp"
#include "planner/search/triplet_sampler.hpp"

#include <fmt/ranges.h>

namespace bridge3d::planner {
namespace {

/// How the best-first search and the tree share the effort, which is counted in worlds.
constexpr std::size_t worlds_an_iteration = 16;
constexpr std::size_t head_start = 2000;
constexpr std::size_t best_first_share = 8; ///< To one of the tree's.
constexpr std::size_t query_effort = 4;

class Search {
public:
    Search(const Situation& start, const SearchInputs& inputs)
        : start_(start), inputs_(inputs), context_(inputs.context), tree_(start, inputs.roles.navigation, context_),
          tracker_(inputs, tree_, [this]() -> Task& { return task(); }),
          triplets_(inputs.settings, [this] { return triplets_of(task(), start_, inputs_.roles, context_); }) {}

    Plan run(const ProgressReport& progress) {
        const Verdict stuck = inputs_.roles.navigation.check(start_.world, {start_.robot}, {start_.robot});
        // Freeing the worlds takes a few hundredths of the time that it took to make them.
        const Deadline until = context_.deadline.within(0.95 * context_.deadline.seconds_left());
        finishes_by(until, [&] {
            if (!reaches_goal(Tree::root) && !stuck) {
                search(progress);
            }
            if (best_ && inputs_.settings.geometric && inputs_.settings.shorten) {
                improve();
            }
        });
        const Status failure = proved_moves_ ? Status::exhausted : Status::infeasible;
        Plan plan{.status = best_ ? Status::solved : failure,
                  .scene = start_.world.scene().name,
                  .seed = inputs_.settings.seed,
                  .stats = stats()};
        if (best_) {
            plan.steps = best_->steps;
            finishes_by(with_grace(context_.deadline), [&] { plan.lower_bound = lower_bound(); });
        } else if (stuck) {
            plan.reason =
                "No plan was found, since the robot cannot stand at its start: " + describe(start_.world, *stuck) + ".";
        } else if (inputs_.settings.explain) {
            const Ending ending = proved_moves_
                                      ? limit_reached(until, memory_.is_reached()).value_or(Ending::out_of_iterations)
                                      : Ending::proved;
            best_first_.reset();
            Context grace{context_.random, with_grace(context_.deadline), context_.log};
            explain(plan, ending, start_, inputs_.roles, grace);
        }
        if (!inputs_.caps.reached.empty()) {
            context_.log.debug(fmt::format("caps reached: {}", fmt::join(inputs_.caps.reached, ", ")));
        }
        return plan;
    }

private:
    /// Algorithm 1, with the best-first search beside it.
    void search(const ProgressReport& progress) {
        begin();
        while (!best_ && iterations_ < inputs_.settings.max_iterations && !is_proved()) {
            Cutoff::check();
            memory_.check();
            ++iterations_;
            search_best_first();
            if (!best_ && is_trees_turn()) {
                grow_tree();
            }
            if (progress) {
                progress(stats());
            }
        }
    }

    Task& task() {
        if (!task_) {
            task_ = std::make_unique<Task>(
                start_, inputs_.roles.manipulation,
                Task::Focus{focus_, inputs_.roles.navigation.keeps_scene_rules(start_.world)}, inputs_.caps);
        }
        return *task_;
    }

    /// False if the whole scene is in focus already. A plan in hand refers to the old task, which is kept.
    bool widen_focus() {
        if (task().is_whole) {
            return false;
        }
        best_first_.reset();
        old_tasks_.push_back(std::move(task_));
        focus_ *= 4;
        return true;
    }

    void start_best_first() {
        best_first_.emplace(task(), start_, inputs_.margin, context_.random, inputs_.settings.orderings);
    }

    /// Looks at more of the scene until there is a way in sight.
    void begin() {
        do {
            has_advice_ = tracker_.start();
            if (inputs_.settings.geometric) {
                start_best_first();
                best_first_->follow(advised_skeleton(task(), start_.world, tracker_.plan(), tracker_.hints()));
            }
        } while (!has_advice_ &&
                 !(best_first_ ? best_first_->first_evaluation().moves.has_value() : tracker_.is_uniform()) &&
                 widen_focus());
    }

    /// The proof is tried once, when a plan no longer seems near.
    bool is_proved() {
        const auto seems_near = [&] {
            if (has_advice_) {
                return !best_first_ || iterations_ < 8 + tracker_.plan().size();
            }
            return best_first_ && (best_first_->is_on_skeleton() || best_first_->first_evaluation().moves) &&
                   !best_first_->is_exhausted() && iterations_ < 4 + fewest_in_sight();
        };
        if (!inputs_.settings.prove || proof_tried_ || seems_near()) {
            return false;
        }
        proof_tried_ = true;
        proved_moves_ = proved_moves(start_, inputs_.roles, inputs_.caps,
                                     context_.deadline.within(context_.deadline.seconds_left() / 4));
        return !proved_moves_;
    }

    void search_best_first() {
        const std::size_t until = best_first_ ? best_first_->effort() + worlds_an_iteration : 0;
        while (best_first_ && best_first_->effort() < until) {
            if (best_first_->is_exhausted()) {
                if (!best_ && widen_focus()) {
                    start_best_first();
                }
                return;
            }
            if (step(*best_first_)) {
                return;
            }
        }
    }

    /// True if it has given a better plan.
    bool step(BestFirst& search) {
        memory_.check();
        const std::optional<std::vector<Move>> moves = search.step();
        return moves && adopt(*moves, search);
    }

    /// Takes a plan of the best-first search, if the pipeline's own robot can carry it out.
    bool adopt(const std::vector<Move>& moves, BestFirst& search) {
        for (;;) {
            std::vector<MadeMove> made = refined(inputs_, tree_.stage(Tree::root), start_.robot, moves);
            const std::size_t count = made.size();
            if (count == moves.size() && inputs_.reach_goal(made.back().placed, made.back().move.drop)) {
                return take(std::move(made));
            }
            if (!tracker_.refine_navigation()) {
                search.reject(std::min(count, moves.size() - 1));
                ++rejections_;
                return false;
            }
        }
    }

    /// Where the pipeline's robot is not the scene's, the tree has as good a chance.
    [[nodiscard]] bool is_trees_turn() {
        if (best_first_ && best_first_->is_on_skeleton()) {
            return false;
        }
        if (!best_first_ || best_first_->is_exhausted()) {
            return true;
        }
        const bool has_way = best_first_->first_evaluation().moves.has_value();
        if (rejections_ > 0 || (!has_way && !inputs_.roles.navigation.keeps_scene_rules(start_.world))) {
            return best_first_->effort() >= tree_effort_;
        }
        return best_first_->effort() >= (has_way ? head_start : 0) + (best_first_share * tree_effort_);
    }

    void grow_tree() {
        const std::size_t queries = tracker_.queries();
        NodeId node = tracker_.sample_node();
        if (tracker_.revise_if_due(node)) {
            node = tracker_.sample_node();
        }
        extend(node);
        tree_effort_ += 1 + (query_effort * (tracker_.queries() - queries));
    }

    /// Tries one move from a node.
    void extend(NodeId node) {
        const PlannedMove* planned = tracker_.planned_at(node);
        if (planned == nullptr && tracker_.views_are_new() && reaches_goal(node)) {
            return;
        }
        const std::optional<Triplet> advised = planned != nullptr ? std::optional(planned->triplet) : std::nullopt;
        std::optional<Triplet> triplet = triplets_.sample(advised, tracker_.is_uniform(), context_.random);
        if (!triplet) {
            return;
        }
        const Stage stage = tree_.stage(node);
        if (stage.world.held() && triplet->block != stage.world.held()) {
            triplet = Triplet{*stage.world.held(), triplet->plane};
        }
        if (advised && undirected(*advised) == undirected(*triplet)) {
            triplet = advised;
        } else {
            planned = nullptr;
        }
        MoveAttempt attempt = sample_move(inputs_, stage, tree_.robot(node), *triplet, planned);
        tree_effort_ += attempt.effort;
        if (!attempt.made) {
            if (planned != nullptr) {
                tracker_.demote(node, attempt.failure);
            }
            return;
        }
        const NodeId child = tree_.add(node, std::move(*attempt.made));
        if (!reaches_goal(child) && planned != nullptr) {
            tracker_.advance(node, child);
        }
    }

    /// The goal test. If it holds, the plan's steps are ready.
    bool reaches_goal(NodeId node) {
        return inputs_.reach_goal(tree_.stage(node), tree_.robot(node)) && take(tree_.branch(node));
    }

    /// Keeps a plan that reaches the goal, if it is the best so far.
    bool take(std::vector<MadeMove> moves) {
        const Stage root = tree_.stage(Tree::root);
        // A move that the goal can be reached without may still save time.
        const bool is_quicker =
            best_ && minimises_time(inputs_.settings, root.world.robot()) && keep_if_best(root, moves);
        if (inputs_.settings.shorten) {
            moves = shortened(inputs_, root, start_.robot, std::move(moves));
        }
        return keep_if_best(root, moves) || is_quicker;
    }

    bool keep_if_best(const Stage& root, const std::vector<MadeMove>& moves) {
        std::optional<std::vector<Action>> steps = steps_of(inputs_, root, start_.robot, moves);
        if (!steps) {
            return false;
        }
        Incumbent found = incumbent_of(std::move(*steps), root.world, inputs_.settings);
        if (best_ && found.cost >= best_->cost) {
            return false;
        }
        best_ = std::move(found);
        best_moves_ = moves;
        context_.log.debug(fmt::format("a plan of {} moves, whose cost is {:.4g}", best_->moves, best_->cost.first));
        return true;
    }

    [[nodiscard]] std::size_t fewest_in_sight() {
        return best_first_ ? static_cast<std::size_t>(best_first_->first_evaluation().fewest_moves) : 0;
    }

    void improve() {
        const Anytime anytime{inputs_, *best_, [this](BestFirst& search) { return step(search); }};
        const std::size_t first_moves = best_->moves;
        const bool is_as_advised = best_first_ && best_first_->is_on_skeleton() && tracker_.chooses_blocks();
        if (best_first_) {
            anytime.seek_fewer_moves(*best_first_, proved_moves_.value_or(0));
        }
        if (!is_as_advised || best_->moves < first_moves) {
            anytime.seek_shorter_trips(start_);
        }
        if (inputs_.settings.improve > 0) {
            const Deadline until = context_.deadline.within(inputs_.settings.improve);
            if (inputs_.settings.prove && !std::exchange(proof_tried_, true)) {
                const Deadline half = until.within(until.seconds_left() / 2);
                proved_moves_ = proved_moves(start_, inputs_.roles, inputs_.caps, half).value_or(0);
            }
            anytime.restart_until(until, best_first_->mission(), proved_moves_.value_or(0));
        }
        if (std::ranges::any_of(best_->steps, &Action::push)) {
            const Stage root = tree_.stage(Tree::root);
            keep_if_best(root, with_shorter_pushes(inputs_, root, start_.robot, best_moves_));
        }
    }

    [[nodiscard]] std::size_t lower_bound() {
        if (best_->moves == 0 || !inputs_.settings.prove) {
            return 0;
        }
        const std::size_t proved = proof_tried_ || best_->moves < 2
                                       ? proved_moves_.value_or(0)
                                       : quickly_proved_moves(start_, inputs_.roles, inputs_.caps);
        return proved == 0 && takes_a_move(start_, inputs_.roles, inputs_.caps) ? 1 : proved;
    }

    [[nodiscard]] SearchStats stats() const {
        return {.iterations = iterations_,
                .tree_nodes = tree_.size() + (best_first_ ? best_first_->size() - 1 : 0),
                .symbolic_queries = tracker_.queries()};
    }

    const Situation& start_;
    const SearchInputs& inputs_;
    Context& context_;
    std::size_t focus_ = inputs_.caps.solids.most;
    std::vector<std::unique_ptr<Task>> old_tasks_;
    std::unique_ptr<Task> task_;
    Tree tree_;
    Tracker tracker_;
    TripletSampler triplets_;
    std::optional<BestFirst> best_first_;
    bool has_advice_ = false;
    bool proof_tried_ = false;
    std::optional<std::size_t> proved_moves_ = 0;
    std::size_t iterations_ = 0;
    std::size_t tree_effort_ = 0;
    std::size_t rejections_ = 0;
    MemoryLimit memory_{inputs_.settings.memory_limit, inputs_.settings.memory_at_start};
    std::optional<Incumbent> best_;
    std::vector<MadeMove> best_moves_;
};

} // namespace

Plan find_plan(const Situation& start, const Roles& roles, const SearchSettings& settings, Context& context,
               const ProgressReport& progress) {
    Caps caps;
    const SearchInputs inputs{roles, settings, context, settings.margin.value_or(usual_margin(start.world.robot())),
                              caps};
    return Search(start, inputs).run(progress);
}

} // namespace bridge3d::planner
