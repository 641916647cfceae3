#pragma once

#include "planner/guidance/crossings.hpp"
#include "planner/guidance/task_model.hpp"

// The way to the goal that lacks the least.
namespace bridge3d {

/// How the way gets from one place to the next.
struct Hop {
    enum class Kind : std::uint8_t {
        link,    ///< As things stand, or once blocks that can be moved are.
        bridge,  ///< Over `sites`, with blocks that the scene has.
        stuck,   ///< Past `blocker`, which cannot be moved.
        wanting, ///< Over `crossing`, with blocks that the scene lacks.
        leap,    ///< With nothing that a block could do.
    };
    Kind kind = Kind::link;
    SpotId from;
    SpotId to;
    std::vector<SpotId> sites;
    std::optional<Crossing> crossing;
    std::optional<SpotId> blocker;
};

/// What the robot could get to if no block were ever needed in two places.
struct Prospects {
    std::vector<bool> spots;
    std::set<BlockId> blocks;
    std::set<SpotId> closed; ///< Sites that are never filled.
};

[[nodiscard]] Prospects prospects_of(const TaskModel& model, const std::set<SpotId>& closed);

/// No `wanting` hop goes over a crossing in `no_room`.
[[nodiscard]] std::vector<Hop> best_way(const Survey& survey, const TaskModel& model, const Prospects& prospects,
                                        Crossings& crossings, const std::set<SiteKey>& no_room);

} // namespace bridge3d
