#pragma once

#include <bridge3d/symbolic.hpp>

#include <map>
#include <set>
#include <tuple>

// What failures teach. Lessons only shape the advice: the tree can still draw any move.
namespace bridge3d {

/// Names a site or a parking across all the symbolic problems of one survey.
struct SiteKey {
    SpotId from;
    SpotId to;
    SpotId floor;
    std::size_t length = 0;   ///< How many sites the bridge has; 0 for a parking.
    std::size_t position = 0; ///< Counted from `from`.
    std::size_t variant = 0;  ///< Tells bridges of one length apart by their heights.
    auto operator<=>(const SiteKey&) const = default;
};

/// From laying plans out. They hold for one survey.
struct LayoutLessons {
    std::set<std::pair<SiteKey, BlockId>> refused;
    /// The block there, from that place. Within a bridge, an end stands for the next site towards it.
    std::set<std::tuple<SiteKey, BlockId, SpotId>> out_of_reach;
    std::set<std::pair<SpotId, SpotId>> out_of_grasp; ///< The block at one place, from another.
    std::set<std::pair<SiteKey, SpotId>> crowded_by_block;
    std::set<std::pair<SiteKey, SiteKey>> crowded_by_site;

    [[nodiscard]] std::size_t size() const {
        return refused.size() + out_of_reach.size() + out_of_grasp.size() + crowded_by_block.size() +
               crowded_by_site.size();
    }
};

/// From the moves that the tree failed to make. They hold at every node, until they leave no plan.
struct TreeLessons {
    std::set<Triplet> excluded; ///< With each gap in the order of its ids.
    std::set<Gap> barred;       ///< Steps that the scene's rules allow and the robot does not make.
    std::set<BlockId> stuck;

    [[nodiscard]] bool empty() const { return excluded.empty() && barred.empty() && stuck.empty(); }
};

/// The same triplet whichever way its gap is crossed.
[[nodiscard]] inline Triplet undirected(Triplet triplet) {
    if (triplet.gap && triplet.gap->to < triplet.gap->from) {
        std::swap(triplet.gap->from, triplet.gap->to);
    }
    return triplet;
}

} // namespace bridge3d
