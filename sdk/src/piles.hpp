#pragma once

#include "world_state.hpp"

#include <bridge3d/rules.hpp>

namespace bridge3d::detail {

[[nodiscard]] const Firmness& firmness_of(const World& world, SolidId id);

/// Whether a surface, and all that is under it, bears the robot and what it holds.
[[nodiscard]] Verdict check_bears_robot(const World& world, const Solid& surface);
/// Whether, with a block posed anew, it and all that is under it bear what is then over them.
[[nodiscard]] Verdict check_bears_block(const World& world, const Solid& block);

} // namespace bridge3d::detail
