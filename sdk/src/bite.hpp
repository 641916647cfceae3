#pragma once

#include <bridge3d/geometry.hpp>

#include <optional>
#include <vector>

namespace bridge3d::detail {

/// The parts that a convex `cut` leaves of a ring, of which there may be none. Both run counter-clockwise. It gives no
/// answer where the case is not plain: a corner of one is on an edge of the other, the ring touches itself where it is
/// crossed, or the cut would make a hole.
[[nodiscard]] std::optional<std::vector<Ring>> bitten(const Ring& ring, const Ring& cut);

} // namespace bridge3d::detail
