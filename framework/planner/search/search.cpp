#include "planner/search/search.hpp"

#include "planner/explain/explain.hpp"
#include "planner/search/course.hpp"
#include "planner/search/finishing.hpp"
#include "planner/search/triplet_sampler.hpp"

namespace bridge3d {
namespace {

class Search {
public:
    Search(const Situation& start, const Workbench& bench)
        : start_(start), bench_(bench), context_(bench.context), tree_(start, bench.roles.navigation, context_),
          course_(bench, tree_),
          triplets_(bench.settings, [this] { return triplets_of(start_, bench_.roles, context_); }) {}

    /// Algorithm 1.
    Answer run(const ProgressReport& progress) {
        if (reaches_goal(Tree::root)) {
            return finished(Status::solved);
        }
        if (const Verdict stuck = bench_.roles.navigation.check(start_.world, {start_.robot}, {start_.robot})) {
            Answer plan = begun(Status::exhausted);
            plan.reason =
                "No plan was found, since the robot cannot stand at its start: " + describe(start_.world, *stuck) + ".";
            return plan;
        }
        if (!course_.start() && bench_.settings.prove && proves_infeasible(start_, bench_.roles, context_.deadline)) {
            return finished(Status::infeasible);
        }
        while (iterations_ < bench_.settings.max_iterations && !context_.deadline.expired()) {
            ++iterations_;
            NodeId node = course_.sample_node();
            if (course_.revise_if_due(node)) {
                node = course_.sample_node();
            }
            if (extend(node)) {
                return finished(Status::solved);
            }
            if (progress) {
                progress(stats());
            }
        }
        return finished(Status::exhausted);
    }

private:
    /// Tries one move from a node. True if it leads to the goal.
    bool extend(NodeId node) {
        const PlannedMove* planned = course_.planned_at(node);
        if (planned == nullptr && course_.views_are_new() && reaches_goal(node)) {
            return true;
        }
        const bool on_sketch = course_.is_on_sketch(node);
        const std::optional<Triplet> advised = planned != nullptr ? std::optional(planned->triplet) : std::nullopt;
        std::optional<Triplet> triplet =
            on_sketch ? advised : triplets_.sample(advised, course_.is_uniform(), context_.random);
        if (!triplet) {
            return false;
        }
        const Stage stage = tree_.stage(node, context_);
        if (stage.world.held() && triplet->block != stage.world.held()) {
            triplet = Triplet{*stage.world.held(), triplet->plane};
        }
        if (advised && undirected(*advised) == undirected(*triplet)) {
            triplet = advised;
        } else {
            planned = nullptr;
        }
        MoveAttempt attempt = sample_move(bench_, stage, tree_.robot(node), *triplet, planned, on_sketch);
        if (!attempt.made) {
            if (planned != nullptr) {
                course_.demote(node, attempt.setback);
            }
            return false;
        }
        const NodeId child = tree_.add(node, std::move(*attempt.made));
        if (reaches_goal(child)) {
            return true;
        }
        if (planned != nullptr) {
            course_.advance(node, child, attempt.as_sketched);
        }
        return false;
    }

    /// The goal test. If it holds, the plan's steps are ready.
    bool reaches_goal(NodeId node) {
        if (!bench_.reach_goal(tree_.stage(node, context_), tree_.robot(node))) {
            return false;
        }
        const Stage root = tree_.stage(Tree::root, context_);
        std::vector<MadeMove> moves = tree_.branch(node, context_);
        if (bench_.settings.shorten) {
            moves = shortened(bench_, root, start_.robot, std::move(moves));
        }
        steps_ = steps_of(bench_, root, start_.robot, moves);
        return steps_.has_value();
    }

    [[nodiscard]] SearchStats stats() const {
        return {.iterations = iterations_, .tree_nodes = tree_.size(), .symbolic_queries = course_.queries()};
    }

    [[nodiscard]] Answer begun(Status status) const {
        return {.status = status, .scene = start_.world.scene().name, .seed = bench_.settings.seed, .stats = stats()};
    }

    Answer finished(Status status) {
        Answer plan = begun(status);
        if (status == Status::solved) {
            plan.steps = std::move(*steps_);
            return plan;
        }
        const Ending ending = status == Status::infeasible      ? Ending::proved
                              : context_.deadline.interrupted() ? Ending::interrupted
                              : context_.deadline.expired()     ? Ending::out_of_time
                                                                : Ending::out_of_iterations;
        // The answer is owed even when the time is up, but it must come promptly.
        Context grace{context_.random,
                      Deadline(std::max(1.0, context_.deadline.interrupted() ? 0 : context_.deadline.seconds_left())),
                      context_.log};
        plan.explanation = explain(start_, bench_.roles, grace);
        plan.reason = reason_for(start_.world, plan.explanation, ending);
        return plan;
    }

    const Situation& start_;
    const Workbench& bench_;
    Context& context_;
    Tree tree_;
    Course course_;
    TripletSampler triplets_;
    std::size_t iterations_ = 0;
    std::optional<std::vector<Action>> steps_;
};

} // namespace

Answer find_plan(const Situation& start, const Roles& roles, const SearchSettings& settings, Context& context,
                 const ProgressReport& progress) {
    const Workbench bench{roles, settings, context, settings.margin.value_or(usual_margin(start.world.robot()))};
    return Search(start, bench).run(progress);
}

} // namespace bridge3d
