#pragma once

#include "planner/search/search.hpp"

#include <optional>
#include <vector>

// A path that keeps failing is planned around by imagining an obstacle on it, which every navig-reach plugin heeds.
namespace bridge3d {

/// A post on the path: just ahead of `halted_at` if that is known, else halfway. Empty if there is no room for one.
[[nodiscard]] std::optional<Obstacle> fence_across(const Path& path, const std::optional<Vec3>& halted_at,
                                                   const Robot& robot);

/// A situation with fences added. They take the ids of the first blocks, so steps must be renumbered both ways.
class FencedSituation {
public:
    /// A fence that the robot is found to stand in is left out.
    FencedSituation(const Situation& real, const std::vector<Obstacle>& fences);

    [[nodiscard]] const Situation& situation() const { return fenced_; }
    [[nodiscard]] Stance inside(Stance real) const;
    [[nodiscard]] std::vector<Action> inside(std::vector<Action> real) const;
    [[nodiscard]] std::vector<Action> outside(std::vector<Action> fenced) const;

private:
    [[nodiscard]] SolidId inside(SolidId real) const;

    Situation fenced_;
    std::size_t first_fence_;
    std::size_t fence_count_ = 0;
};

} // namespace bridge3d
