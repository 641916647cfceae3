#pragma once

#include "planner/guidance/task.hpp"

#include <bridge3d/terrain.hpp>

namespace bridge3d::planner {

using PlaceId = Id<struct PlaceTag>;

/// Somewhere to stand in one world: the regions of one area that are connected.
struct Place {
    SolidId surface; ///< The first of them.
    Bank bank;       ///< The whole area.
    AreaId outline;  ///< The place alone, where blocks or narrows split the area.
    std::vector<RegionId> regions;
};

/// Where a relaxed plan leads.
struct Target {
    Goal goal;
    /// If this is set, the goal is any place that it holds for, with the area of one of its regions.
    std::function<bool(const Place&, const Polygon&)> includes;
};

/// The places of one world, among the solids in focus.
class Places {
public:
    Places(Task& task, const World& world);

    [[nodiscard]] std::size_t size() const { return places_.size(); }
    [[nodiscard]] auto ids() const { return ids_below<PlaceId>(size()); }
    [[nodiscard]] const Place& operator[](PlaceId id) const { return places_[id.index()]; }
    [[nodiscard]] std::optional<PlaceId> at(std::optional<RegionId> region) const;
    /// Where the robot is. If it stands in no region, the nearest.
    [[nodiscard]] std::optional<PlaceId> of(const Stance& robot) const;
    /// Those from which the robot arrives.
    [[nodiscard]] std::vector<PlaceId> at_target(const Target& target) const;
    [[nodiscard]] std::vector<PlaceId> at_goal() const { return at_target({terrain_.world().scene().goal}); }
    /// Those with a region on a surface, some perhaps twice.
    [[nodiscard]] const std::vector<PlaceId>& on(SolidId surface) const { return by_surface_[surface.index()]; }

    /// The other places that one step leads to, of those that are wanted. Only their steps are worked out.
    [[nodiscard]] std::vector<PlaceId> steps_from(PlaceId from, const std::function<bool(PlaceId)>& is_wanted) const;

private:
    Terrain terrain_;
    std::vector<Place> places_;
    std::vector<std::vector<PlaceId>> by_surface_; ///< And by part.
};

} // namespace bridge3d::planner
