#pragma once

#include <bridge3d/context.hpp>
#include <bridge3d/world.hpp>

namespace bridge3d::testing {

struct RandomCourse {
    Scene scene;
    std::size_t moves = 0; ///< A plan of so many moves exists.
};

/// Rooms in a row, each with a hindrance at its far end and the blocks that overcome it.
[[nodiscard]] RandomCourse random_course(std::size_t rooms, Random& random);

/// The same scene turned, scaled, shifted far from the origin, and in another order.
[[nodiscard]] World disguised(const World& world, Random& random);

} // namespace bridge3d::testing
