#include "planner/team/team_search.hpp"

#include "planner/search/anytime.hpp"
#include "planner/search/branch.hpp"
#include "planner/search/memory_limit.hpp"
#include "planner/search/triplet_sampler.hpp"
#include "planner/team/coordination.hpp"
#include "planner/team/team_verdict.hpp"
#include "planner/validation/dependencies.hpp"
#include "planner/validation/schedule.hpp"
#include "planner/validation/team_replay.hpp"

#include <fmt/format.h>

namespace bridge3d::planner {
namespace {

constexpr std::size_t states_an_iteration = 16;
constexpr std::size_t iterations_before_proof = 8;
/// So many iterations go to the robots that differ, before those that are alike join in.
constexpr std::size_t iterations_without_redundant = 200;
/// After so many, each iteration also draws a move as the tree does.
constexpr std::size_t iterations_before_draws = 125;
/// A plan counts as so much longer for each block that it flips, or leaves at the rim of its goal.
constexpr double cost_of_a_risk = 0.05;

double risks_of(const TeamState& start, const Plan& plan) {
    double risks = 0;
    World world = start.world;
    for (const Action& step : plan.steps) {
        if (step.is_move()) {
            risks += step.place() != nullptr && step.place()->pose.up != world.pose(*step.block()).up ? 1 : 0;
            world = world_after(world, step);
        }
    }
    for (const Delivery& it : world.scene().deliveries) {
        risks += (block_solid(world, block_of(world, it)).centre - xy(it.goal.at)).norm() /
                 (it.goal.radius + (100 * tolerance));
    }
    return risks;
}

class TeamSearch {
public:
    TeamSearch(Team team, const TeamState& start)
        : team_(team), start_(start), inputs_(team.front().inputs), context_(inputs_.context) {
        for (const Teammate& mate : team) {
            embodiments_.push_back({&mate.inputs.roles.navigation, &mate.inputs.roles.manipulation});
        }
    }

    Plan run(const ProgressReport& progress) {
        // The rest is for the plan's margins, or for the reason why there is none.
        const Deadline until = context_.deadline.within(0.9 * context_.deadline.seconds_left());
        finishes_by(until, [&] {
            search(progress);
            if (best_ && inputs_.settings.shorten) {
                improve();
            }
        });
        Plan plan = best_ ? *best_ : Plan{.status = proof_ ? Status::infeasible : Status::exhausted};
        plan.stats = stats();
        plan.lower_bound = best_ ? std::optional(lower_bound()) : std::nullopt;
        const Ending otherwise = search_ && search_->is_exhausted() ? Ending::out_of_moves : Ending::out_of_iterations;
        const Ending ending = proof_ ? Ending::proved : limit_reached(until, memory_.is_reached()).value_or(otherwise);
        search_.reset();
        if (!best_ && inputs_.settings.explain) {
            explain_team(plan, ending, team_, start_, proof_, rejections_ > 0);
        }
        return plan;
    }

private:
    /// Whether a robot adds nothing to what one before it can do, and has nothing to do of its own.
    [[nodiscard]] bool is_redundant(RobotId robot) const {
        const Teammate& mate = team_[robot.index()];
        const auto is_alike = [&](const Teammate& other) {
            const Robot& one = mate.start.world.robot();
            const Robot& two = other.start.world.robot();
            const auto skills = [](const Robot& it) {
                return std::tuple(it.reach, it.payload, it.max_push, it.push_height, it.rolls, it.max_stack,
                                  it.can_span, it.can_flip, it.mass, it.carry_height);
            };
            return have_same_envelope(one, two) && skills(one) == skills(two) &&
                   mate.inputs.roles.manipulation_name == other.inputs.roles.manipulation_name &&
                   leads_to(Terrain(mate.start.world), other.start.robot, mate.start.robot);
        };
        return mate.member.goals.empty() && !start_[robot].held &&
               std::ranges::any_of(team_.first(robot.index()), is_alike);
    }

    Agent agent_for(RobotId robot) {
        const Teammate& mate = team_[robot.index()];
        // A block that another robot holds is back in the world before long.
        Situation whole = mate.start;
        for (const MemberState& other : start_.members) {
            if (other.held && other.held != start_[robot].held) {
                whole.world = whole.world.placed(*other.held, whole.world.pose(*other.held));
            }
        }
        const Task::Focus focus{whole.world.solid_count(), false};
        const ManipReach& arm = mate.inputs.roles.manipulation;
        const std::vector<Goal>& goals = mate.member.goals;
        const std::size_t left = std::max<std::size_t>(goals.size() - start_[robot].visited, goals.empty() ? 0 : 1);
        Agent agent{mate.start,
                    &tasks_.emplace_back(whole, arm, focus, inputs_.caps),
                    {goals.end() - static_cast<std::ptrdiff_t>(left), goals.end()}};
        std::vector<bool> is_brought(whole.world.scene().blocks.size());
        const auto add_help_of = [&](const std::vector<RobotId>& helpers) {
            const std::vector<bool> before = is_brought;
            for (std::size_t block = 0; block < is_brought.size(); ++block) {
                is_brought[block] = std::ranges::any_of(
                    helpers, [&](RobotId helper) { return team_[helper.index()].can_move(BlockId(block)); });
            }
            if (is_brought != before) {
                agent.helped.push_back(&tasks_.emplace_back(Situation{with_skills_of(team_, whole.world), whole.robot},
                                                            helped_arms_.emplace_back(arm, is_brought), focus,
                                                            inputs_.caps));
            }
        };
        std::vector<RobotId> others = active_;
        std::erase(others, robot);
        add_help_of(others);
        add_help_of(active_);
        return agent;
    }

    void begin(bool with_redundant) {
        active_ = robot_ids(team_.size());
        std::erase_if(active_, [&](RobotId robot) { return !with_redundant && is_redundant(robot); });
        triplets_.clear();
        mission_ = {.deliveries = start_.world.scene().deliveries, .margin = inputs_.margin};
        for (const RobotId robot : active_) {
            mission_.agents.push_back(agent_for(robot));
        }
        search_.emplace(mission_, context_.random, inputs_.settings.orderings);
    }

    void search(const ProgressReport& progress) {
        begin(false);
        if (const auto finals = final_agent_states(mission_, first_joint_state(mission_)); !finals.empty()) {
            adopt({}, finals);
        }
        const auto moves_blocks = [](const Agent& agent) { return agent.task->moves_blocks(); };
        while (!best_ && iterations_ < inputs_.settings.max_iterations) {
            const bool lacks_redundant = active_.size() < team_.size();
            if (!is_proof_tried_ && (iterations_ == iterations_before_proof || search_->is_exhausted()) && prove()) {
                return;
            }
            if (lacks_redundant && (search_->is_exhausted() || iterations_ == iterations_without_redundant)) {
                begin(true);
            } else if (search_->is_exhausted() && std::ranges::none_of(mission_.agents, moves_blocks)) {
                return;
            }
            if (++iterations_ > iterations_before_draws || search_->is_exhausted()) {
                Cutoff::check();
                take(*search_, search_->extend_at_random(std::bind_front(&TeamSearch::draw_move, this)));
            }
            for (const std::size_t until = search_->effort() + states_an_iteration;
                 !best_ && !search_->is_exhausted() && search_->effort() < until;) {
                step(*search_);
            }
            if (progress) {
                progress(stats());
            }
        }
    }

    bool prove() {
        is_proof_tried_ = true;
        if (inputs_.settings.prove) {
            finishes_by(context_.deadline.within(context_.deadline.seconds_left() / 4),
                        [&] { proof_ = unmeetable_goal(team_, start_); });
        }
        return proof_.has_value();
    }

    /// Algorithm 2 for one robot, with every triplet as likely as any other.
    std::optional<Move> draw_move(RobotId agent, const Situation& now) {
        const SearchInputs& inputs = team_[active_[agent.index()].index()].inputs;
        const auto build = [&, agent] {
            return triplets_of(*mission_[agent].task, mission_[agent].start, inputs.roles, context_);
        };
        std::optional<Triplet> triplet =
            triplets_.try_emplace(agent, inputs.settings, build).first->second.sample({}, true, context_.random);
        if (!triplet) {
            return std::nullopt;
        }
        const Stage stage{now.world, inputs.roles.navigation.view(now.world, context_)};
        const std::optional<MadeMove> made = sample_move(inputs, stage, now.robot, *triplet, nullptr).made;
        return made ? std::optional(made->move) : std::nullopt;
    }

    /// True if it has given a better plan.
    bool step(BestFirst& search) { return take(search, search.step()); }

    bool take(BestFirst& search, const std::optional<std::vector<Move>>& moves) {
        memory_.check();
        const std::pair before = incumbent_.cost;
        if (const std::optional<std::size_t> made = moves ? adopt(*moves, search.last_agent_states()) : std::nullopt) {
            search.reject(std::min(*made, moves->size() - 1));
        }
        return incumbent_.cost < before;
    }

    /// Keeps the plan if it is the best so far. If the robots cannot carry it out, says how many moves they can make.
    std::optional<std::size_t> adopt(const std::vector<Move>& moves, const std::vector<SharedAgentState>& finals) {
        Agenda agenda{team_, moves, std::vector<Itinerary>(team_.size())};
        for (const SharedAgentState& last : finals) {
            agenda.itineraries[active_[last->robot.index()].index()] = itinerary_of(*last);
        }
        for (Move& move : agenda.moves) {
            move.robot = active_[move.robot.index()];
        }
        const auto refines = [&](const Teammate& mate) { return mate.inputs.roles.navigation.refine(context_); };
        for (;;) {
            bool holds = false;
            Coordination made;
            const auto attempt = [&](Sharing sharing) {
                made = coordinate(agenda, start_, sharing);
                holds = (made.plan && keep_if_best(std::move(*made.plan))) || holds;
            };
            const bool is_short = moves.size() <= 2 * team_.size();
            if (!moves.empty() && !mission_.deliveries.empty()) {
                attempt(Sharing::routed);
            }
            if (!moves.empty() && team_.size() > 1 && (!holds || is_short)) {
                attempt(Sharing::greedy);
            }
            if (!holds || is_short) {
                attempt(Sharing::none);
            }
            if (holds) {
                return std::nullopt;
            }
            if (std::ranges::count_if(team_, refines) == 0) {
                ++rejections_;
                return made.moves;
            }
        }
    }

    /// False if the plan is seen not to be valid.
    bool keep_if_best(Plan plan) {
        const Plan timed = validation::side_by_side(start_, plan, spacing_of(team_));
        const double time = *timed.makespan * (1 + (cost_of_a_risk * risks_of(start_, plan)));
        const auto moves = static_cast<double>(plan.horizon());
        const bool is_timed = std::ranges::any_of(
            team_, [&](const Teammate& mate) { return minimises_time(inputs_.settings, mate.member.robot); });
        const std::pair cost = is_timed ? std::pair(time, moves) : std::pair(moves, time);
        if (cost >= incumbent_.cost) {
            return true;
        }
        validation::schedule_team(start_, plan);
        if (const auto fault = validation::validate_team(start_, plan, embodiments_)) {
            context_.log.debug("a plan is not valid: " + fault->message);
            return false;
        }
        context_.log.debug(fmt::format("a plan of {} moves, whose makespan is {:.4g}", moves, *timed.makespan));
        incumbent_.moves = plan.horizon();
        best_ = std::move(plan);
        incumbent_.cost = cost;
        return true;
    }

    /// Looks for fewer moves, and then for other plans of as many, which may be quicker.
    void improve() {
        const Anytime anytime{inputs_, incumbent_, [this](BestFirst& search) { return step(search); }};
        anytime.seek_fewer_moves(*search_, std::max<std::size_t>(1, lower_bound()));
        anytime.seek_other_moves(mission_);
        anytime.restart_until(context_.deadline.within(inputs_.settings.improve), mission_, lower_bound());
    }

    /// Each block that is not yet at its goal takes a move.
    [[nodiscard]] std::size_t lower_bound() const {
        return static_cast<std::size_t>(std::ranges::count_if(
            start_.world.scene().deliveries, [&](const Delivery& it) { return !is_delivered(start_.world, it); }));
    }

    [[nodiscard]] SearchStats stats() const {
        return {.iterations = iterations_, .tree_nodes = search_ ? search_->size() : 0};
    }

    Team team_;
    const TeamState& start_;
    const SearchInputs& inputs_;
    Context& context_;
    std::deque<HelpedArm> helped_arms_;
    std::vector<validation::Embodiment> embodiments_;
    std::deque<Task> tasks_;
    std::vector<RobotId> active_; ///< The robots of the mission.
    Mission mission_;
    std::optional<BestFirst> search_;
    std::map<RobotId, TripletSampler> triplets_; ///< By agent.
    std::optional<Plan> best_;
    Incumbent incumbent_{.cost = {unlimited, unlimited}};
    std::optional<UnmetGoal> proof_;
    bool is_proof_tried_ = false;
    std::size_t iterations_ = 0;
    std::size_t rejections_ = 0;
    MemoryLimit memory_{inputs_.settings.memory_limit, inputs_.settings.memory_at_start};
};

} // namespace

Plan find_team_plan(Team team, const TeamState& start, const ProgressReport& progress) {
    return TeamSearch(team, start).run(progress);
}

} // namespace bridge3d::planner
