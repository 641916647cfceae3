#pragma once

#include "planner/guidance/lessons.hpp"
#include "planner/guidance/survey.hpp"

namespace bridge3d {

/// The symbolic problem of a survey. Its first spots are the survey's places; sites and parkings follow, and the sites
/// of one bridge follow each other.
struct TaskModel {
    SymbolicProblem problem;
    std::size_t place_count = 0;
    std::vector<SiteKey> keys; ///< For the spots after the places.

    [[nodiscard]] bool is_place(SpotId spot) const { return spot.index() < place_count; }
    [[nodiscard]] const SiteKey& key(SpotId spot) const { return keys[spot.index() - place_count]; }
    [[nodiscard]] const Spot& spot(SpotId id) const { return problem.spots[id.index()]; }

    SpotId add(Spot spot, const SiteKey& key) {
        problem.spots.push_back(std::move(spot));
        keys.push_back(key);
        return SpotId(problem.spots.size() - 1);
    }
};

struct ModelInputs {
    const Survey& survey;
    const Roles& roles;
    const LayoutLessons& layout;
    const TreeLessons& tree;

    /// Whether a block is small enough for a plane, by its measures alone.
    [[nodiscard]] bool might_fit(const BlockShape& shape, SolidId plane) const;
    /// Whether no lesson rules the block out there.
    [[nodiscard]] bool allows(const SiteKey& key, const Triplet& triplet) const;

    mutable std::map<SolidId, std::pair<double, double>> plane_sizes; ///< Area and least width, as they are needed.
};

[[nodiscard]] TaskModel model_of(const ModelInputs& inputs, Context& context);

/// Adds the bridges that lead on from wherever the robot might get to.
void add_bridges(TaskModel& model, const ModelInputs& inputs, Context& context);

/// Adds, to a spot on a floor, the regions from which a block there might be handled.
void add_distant_access(Spot& spot, const ModelInputs& inputs, const SiteKey& key, const Box& zone);

} // namespace bridge3d
