#pragma once

#include "planner/guidance/task_model.hpp"

#include <bridge3d/roles/symbolic_planner.hpp>

namespace bridge3d::planner {

/// Something that the robot means to pass on a trip, and roughly where.
struct Landmark {
    SolidId surface;
    Vec2 near;
};

/// One step of Π.
struct PlannedMove {
    Triplet triplet;
    std::shared_ptr<const Purpose> purpose;
    std::vector<Landmark> to_pick;
    std::vector<Landmark> to_place;
};

struct Guidance {
    AdviceKind kind = AdviceKind::gave_up;
    std::vector<PlannedMove> moves;
    std::vector<Landmark> to_goal;
    std::vector<Hint> hints; ///< For the best-first search, in place of `moves`. Their ids are the world's.
    bool chooses_blocks = false;
};

/// Why the tree could not make a planned move.
enum class MoveFailure : std::uint8_t { cannot_grasp, no_room, cannot_carry, no_bridge };

/// Asks the symbolic planner for Π, with what has been learned from the moves that failed.
class Guide {
public:
    Guide(const Roles& roles, bool geometric, double margin) : roles_(roles), geometric_(geometric), margin_(margin) {}

    /// The tree cannot follow hints, so it asks for none.
    [[nodiscard]] Guidance advise(Task& task, const Situation& now, const NavigView& view, bool with_hints,
                                  Context& context);

    /// From now on, counts the steps that the navigation plugin makes and the scene's rules do not. False if that is
    /// nothing new.
    bool use_own_steps(const World& world);

    void learn(const World& world, const Triplet& triplet, MoveFailure failure);
    /// The robot does not make a step that the scene's rules allow.
    void learn_barred(const Gap& step) { nogoods_.barred.insert(step); }
    void forget();

    [[nodiscard]] std::size_t queries() const { return queries_; }
    [[nodiscard]] bool has_nogoods() const { return !nogoods_.empty(); }

private:
    const Roles& roles_;
    bool geometric_;
    double margin_;
    bool uses_own_steps_ = false;
    Nogoods nogoods_;
    std::vector<FailedTriplet> failures_;
    std::size_t queries_ = 0;
};

} // namespace bridge3d::planner
