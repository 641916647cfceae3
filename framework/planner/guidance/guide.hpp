#pragma once

#include "planner/guidance/sketch.hpp"

#include <memory>

namespace bridge3d {

/// Something that the robot means to pass on a trip, and roughly where.
struct Landmark {
    SolidId surface;
    Vec2 near;
};

/// One step of Π.
struct PlannedMove {
    Triplet triplet;
    bool closes_gap = false; ///< The block alone is to take the robot over `triplet.gap`, in that direction.
    bool needed = false;     ///< The plan stands on the block.
    std::optional<SketchedMove> sketch;
    std::vector<Landmark> to_pick;
    std::vector<Landmark> to_place;
};

struct Guidance {
    AdviceKind kind = AdviceKind::gave_up;
    std::vector<PlannedMove> moves;
    std::vector<Landmark> to_goal;
};

struct GuideSettings {
    bool geometric = true;
    bool replan = true;
    double margin = 0;
};

/// Why the tree could not make a planned move.
enum class Setback : std::uint8_t { cannot_grasp, no_room, cannot_carry, no_bridge };

/// Asks the symbolic planner for Π, and asks again when it learns that Π will not do.
class Guide {
public:
    Guide(const Roles& roles, const GuideSettings& settings) : roles_(roles), settings_(settings) {}

    /// `node` names the situation: as long as it stays the same, what was worked out for it is kept.
    [[nodiscard]] Guidance advise(const Situation& situation, std::size_t node, const NavigView& view,
                                  Context& context);

    /// Takes more into account from now on. False if there is no more.
    bool try_harder();

    void learn(const World& world, const Triplet& triplet, Setback setback);
    /// The robot does not make a step that the scene's rules allow.
    void learn_barred(const Gap& step) { tree_lessons_.barred.insert(step); }
    void forget();

    [[nodiscard]] std::size_t queries() const { return queries_; }
    [[nodiscard]] bool has_lessons() const { return !tree_lessons_.empty(); }

private:
    struct Study {
        std::size_t node;
        Survey survey;
        LayoutLessons lessons;
        bool has_own_steps = false; ///< The navigation plugin makes steps that the scene's rules do not.
    };
    void study(const Situation& situation, std::size_t node, const NavigView& view, Context& context);
    void note_failure(const Triplet& triplet, std::string reason);

    const Roles& roles_;
    GuideSettings settings_;
    int level_ = 0;
    std::unique_ptr<Study> study_;
    TreeLessons tree_lessons_;
    std::vector<FailedTriplet> failures_;
    std::size_t queries_ = 0;
};

} // namespace bridge3d
