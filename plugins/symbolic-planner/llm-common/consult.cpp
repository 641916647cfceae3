#include "consult.hpp"

#include "grounding.hpp"
#include "name_index.hpp"
#include "prompt.hpp"

#include <algorithm>

namespace bridge3d::llm {
namespace {

/// Of a reply's plans, the first that arrives; else the first of those that get furthest.
Grounded best_plan_in(const std::string& reply, const SymbolicProblem& problem, const Deadline& deadline) {
    std::optional<Grounded> best;
    for (const Proposal& proposal : parse_reply(reply, problem.surface_names, problem.block_names)) {
        Grounded plan = ground(problem, proposal, deadline);
        if (plan.arrives) {
            return plan;
        }
        if (!best || plan.sound_moves > best->sound_moves) {
            best = std::move(plan);
        }
    }
    const bool only_reasons = answer_in(reply).empty() && !trimmed(reply).empty();
    return best.value_or(Grounded{
        .warnings = {only_reasons ? "it ends in its reasoning, before any answer" : "it holds no list of moves"}});
}

std::vector<std::string> first_few(const std::vector<std::string>& warnings) {
    constexpr std::size_t most = 10;
    std::vector<std::string> few;
    for (const std::string& warning : warnings) {
        if (few.size() < most && std::find(few.begin(), few.end(), warning) == few.end()) {
            few.push_back(warning);
        }
    }
    return few;
}

} // namespace

ChildDeclaration declare_fallback() {
    return {.element = "fallback",
            .interface_id = SymbolicPlanner::interface_id,
            .default_plugin = "astar",
            .help = "Takes over when the replies run out."};
}

Advice consult(const SymbolicProblem& problem, const Ask& ask, SymbolicPlanner& fallback, Context& context) {
    if (!replay(problem, {}).to_goal.empty()) {
        return {AdviceKind::plan};
    }
    std::vector<std::string> complaints;
    while (!context.deadline.expired()) {
        const std::optional<Reply> reply = ask(write_prompt(problem, complaints));
        if (!reply) {
            return fallback.advise(problem, context);
        }
        Grounded plan = best_plan_in(reply->text, problem, context.deadline);
        complaints = first_few(plan.warnings);
        for (const std::string& complaint : complaints) {
            context.log.warn(reply->source + ": " + complaint);
        }
        if (!plan.moves.empty()) {
            return {AdviceKind::plan, std::move(plan.moves)};
        }
    }
    return {AdviceKind::gave_up};
}

} // namespace bridge3d::llm
