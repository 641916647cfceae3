#pragma once

#include "worlds/import/mjcf_geom.hpp"

// What an MJCF file says of its bodies outside the body tree. The tree is read first.
namespace bridge3d::importers {

/// The body of the world that holds each `<body>`, by its name, and each site, by "site NAME".
using BodyIndex = std::map<std::string, std::size_t>;

/// Applies `<custom>`, `<option>`, `<equality>`, `<tendon>` and `<contact>`.
void read_mjcf_sections(const MjcfDocument& document, const BodyIndex& index, ForeignWorld& world, io::Faults& faults);

/// What the mass of one `<body>` comes from.
struct MjcfLink {
    std::size_t body;
    const MjcfDocument* document;
    std::optional<double> stated;
    std::vector<std::function<double()>> geoms;
};

/// As `<compiler>` says.
void set_masses(const MjcfDocument& document, const std::vector<MjcfLink>& links, std::vector<Body>& bodies,
                io::Faults& faults);

} // namespace bridge3d::importers
