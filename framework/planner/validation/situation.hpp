#pragma once

#include <bridge3d/roles/candidate.hpp>
#include <bridge3d/roles/manip_reach.hpp>
#include <bridge3d/roles/navig_reach.hpp>
#include <bridge3d/roles/symbolic_planner.hpp>

namespace bridge3d {

struct Roles {
    NavigReach& navigation;
    ManipReach& manipulation;
    Candidate& candidate;
    SymbolicPlanner& symbolic;
    std::string_view navigation_name; ///< Of the plugin, where that is known.
    std::string_view manipulation_name;
};

/// Where a search starts. The world may hold a block, which is then placed first.
struct Situation {
    World world;
    Stance robot;
};

} // namespace bridge3d
