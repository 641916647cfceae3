#pragma once

#include "worlds/import/import_report.hpp"
#include "worlds/import/shapes.hpp"

#include <map>

namespace bridge3d::importers {

/// Turns bodies into the solids of a scene, with unique names.
class SceneBuilder {
public:
    SceneBuilder(Faults& faults, ImportReport& report) : faults_(&faults), report_(&report) {}

    void add(const Body& body);

    /// Gives the floors an extent that takes in `visited` too, and settles the blocks. A floor is added if
    /// `needs_ground`, or if there is nothing else to stand on.
    [[nodiscard]] Scene finish(const Box& visited, bool needs_ground) &&;

private:
    [[nodiscard]] std::string unique(const std::string& wanted);
    /// False, with a warning, if the prism cannot be a solid.
    [[nodiscard]] bool is_sound(const Prism& prism, const std::string& name, const Origin& origin);
    [[nodiscard]] bool add_block(const Body& body, const std::vector<Shape>& shapes);
    void add_fixed(const Body& body, const std::vector<Shape>& shapes);
    void add_shape(const Shape& shape, const std::string& name, bool walkable);
    void add_prism(const Prism& prism, const std::string& name, const Origin& origin, bool walkable);
    void add_mesh(const Shape& shape, const std::string& name);
    void add_half_space(Shape shape, const Box& contents, double height);

    Faults* faults_;
    ImportReport* report_;
    Scene scene_;
    std::vector<Shape> half_spaces_;           ///< They wait until the extent of the rest is known.
    std::map<std::string, std::size_t> names_; ///< With how often each was wanted.
};

/// Lowers or raises each block onto the plane under it. One that cannot rest wholly on a plane, or that has another
/// on top of it, becomes a plane itself.
void settle_blocks(Scene& scene, Faults& faults, ImportReport& report);

} // namespace bridge3d::importers
