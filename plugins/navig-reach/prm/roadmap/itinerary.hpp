#pragma once

#include "roadmap/stride.hpp"

#include <bridge3d/roles/navig_reach.hpp>

// Queries. They ignore headings, and give up soon after the deadline.
namespace bridge3d::roadmap {

/// Walks and strides by turns: `strides[i]` starts where `walks[i]` ends, and stops where `walks[i + 1]` begins.
struct Itinerary {
    std::vector<std::vector<Stance>> walks;
    std::vector<Stride> strides;
};

/// Whether `find_itinerary` would find one, whatever the margin.
[[nodiscard]] bool connects(Roadmap& roadmap, const Trip& trip, const Deadline& deadline);

/// The walks are shortened. No stride is close to one of `excluded`.
[[nodiscard]] std::optional<Itinerary> find_itinerary(Roadmap& roadmap, const Trip& trip, const Deadline& deadline,
                                                      const std::vector<Stride>& excluded = {});

} // namespace bridge3d::roadmap
