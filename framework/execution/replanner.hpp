#pragma once

#include "execution/repair.hpp"
#include "execution/wary_arm.hpp"

#include <bridge3d/roles/executor.hpp>

namespace bridge3d {

/// Finds a way on from any situation, clear of all that has kept failing. Each search gets the full time limit.
class Replanner {
public:
    /// `roles` and `context` must outlive it.
    Replanner(const Roles& roles, const SearchSettings& search, double snap, Context& context);

    /// Keeps later plans from trying this step again. Returns what has been learnt, as a clause.
    std::string avoid(const Situation& now, const Action& step, const Observation& observed);

    [[nodiscard]] std::optional<std::vector<Action>> repaired(const Situation& now, const Remainder& remainder);
    /// A plan that is solved has been validated.
    [[nodiscard]] Answer replanned(const Situation& now);

private:
    /// Also notes that a block in hand can be lifted.
    [[nodiscard]] Roles roles_for(const Situation& now);
    [[nodiscard]] Context timed_context() const;

    const Roles& roles_;
    SearchSettings search_;
    double snap_;
    Context& context_;
    WaryArm arm_;
    std::vector<Obstacle> fences_;
    bool avoiding_ = false;
};

} // namespace bridge3d
