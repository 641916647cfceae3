#pragma once

#include "planner/guidance/task_model.hpp"

// What a symbolic plan asks of each block that it sets down.
namespace bridge3d {

/// Something that the robot stands on at some time in the plan.
struct Footing {
    SpotId spot;
    SolidId surface;
    std::optional<std::size_t> move; ///< The move that put it there; empty for a place of the survey.
    bool operator==(const Footing&) const = default;
};

struct Contact {
    Footing other;
    bool onto = false; ///< The robot steps from `other` onto the block, rather than off it.
    bool operator==(const Contact&) const = default;
};

struct Errand {
    BlockId block;
    SpotId source; ///< Meaningless for a block that is held at the start.
    SpotId target;
    std::vector<Footing> to_pick;
    std::vector<Footing> to_place;
    std::vector<Contact> contacts;     ///< With what is there when the block is set down.
    std::optional<Footing> taken_from; ///< Where the robot stands when it takes the block away again.
    std::optional<std::size_t> taken_by;
    bool stood_on = false;
};

struct Itinerary {
    std::vector<Errand> errands;  ///< Up to the first move that is not sound.
    std::vector<Footing> to_goal; ///< Empty unless the moves lead there.
};

[[nodiscard]] Itinerary itinerary_of(const Survey& survey, const TaskModel& model,
                                     const std::vector<SymbolicMove>& moves);

} // namespace bridge3d
