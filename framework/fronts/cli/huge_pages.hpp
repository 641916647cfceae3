#pragma once

namespace bridge3d::cli {

/// Asks that the next few megabytes of the heap be huge pages. A search of a few moves touches a hundred ordinary
/// ones, and faulting those in takes longer than clearing one huge page.
/// From then on, `malloc` keeps up to 32 MB of what is freed.
void prefer_huge_pages();

} // namespace bridge3d::cli
