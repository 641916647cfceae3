#pragma once

#include "execution/run_record.hpp"
#include "host/pipeline/execution_settings.hpp"
#include "planner/search/search.hpp"

#include <atomic>
#include <functional>

namespace bridge3d {

struct RunSetup {
    Executor& executor;
    Roles roles;
    SearchSettings search; ///< For re-planning. Its seed is the executor's too.
    ExecutionSettings execution;
};

/// How a caller follows a run, and stops it. Either function may be empty.
struct RunWatch {
    Log& log;
    const std::atomic<bool>* stop = nullptr;
    std::function<void(const Action&)> sending;
    std::function<void(const RunEvent&)> happened;
};

/// Carries out a valid plan: sends each step, takes in what was observed, checks the rest against it, and repairs or
/// re-plans. An `ExecutionError` ends the run as failed; other exceptions pass. The executor is finished either way.
[[nodiscard]] RunRecord execute_plan(const Situation& start, const Answer& plan, const RunSetup& setup,
                                     const RunWatch& watch);

} // namespace bridge3d
