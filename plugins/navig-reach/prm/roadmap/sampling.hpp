#pragma once

#include "roadmap/graph.hpp"
#include "roadmap/motion_checker.hpp"

namespace bridge3d::roadmap {

/// Samples depend on this and on the solids sampled, never on the order in which they are asked for. That is why an
/// updated roadmap equals one built afresh.
struct Sampling {
    std::uint64_t seed = 0;
    unsigned level = 0;      ///< Each level has twice the samples of the last.
    std::size_t samples = 0; ///< Inside each fixed surface, at level 0.
    double body_radius = 0;
    /// Where the robot can stand depends on more than the solids right there: on soles, loads, or what rests on what.
    /// Footholds may then be small, so `Terrain` adds samples, and a block's top is sampled anew in every world.
    bool has_footing_rules = false;

    [[nodiscard]] Random random_for(SolidId first, SolidId second) const {
        return Random(seed ^ (first.index() * 0x9e3779b97f4a7c15U) ^ (second.index() * 0xc2b2ae3d27d4eb4fU) ^
                      (std::uint64_t{level} << 56U));
    }
    /// How far a sample that hugs an edge keeps from touching it.
    [[nodiscard]] double pad(const Robot& robot) const {
        return (2 * axis_radius) + (0.1 * std::max(body_radius, 0.1 * robot.max_gap) / (1U << level));
    }
};

/// A closed chain of points `offset` to the left of a ring: one or two at each corner, and more along long edges.
[[nodiscard]] std::vector<Vec2> chain_beside(const Ring& ring, double offset, double spacing, Random& random);

/// Nodes inside a surface, along its edges, and around the fixed solids on it. `bare` is the world without blocks.
/// `footholds` are parts of the surface that must each get nodes.
[[nodiscard]] Graph sample_graph(const MotionChecker& bare, const Solid& surface, const Sampling& sampling,
                                 const std::vector<Polygon>& footholds);

/// The tracks of steps from one surface to another, or across the holes and bays of one. Each is within the robot's
/// limits, but may not be clear. The shortest link between the two surfaces is always tried.
[[nodiscard]] std::vector<Segment> sample_steps(const World& world, const Solid& from, const Solid& to,
                                                const Sampling& sampling);

} // namespace bridge3d::roadmap
