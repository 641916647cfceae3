#include "fronts/cli/huge_pages.hpp"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>

namespace bridge3d::cli {

void prefer_huge_pages() {
#if defined(M_MMAP_THRESHOLD) && defined(MADV_HUGEPAGE)
    constexpr int page = 2 << 20;
    constexpr int room = 4 * page;
    // Under a limit to the address space, a plugin might need the room.
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) {
        return;
    }
    // The room is to come from the heap, and to stay in it once it is given back. Another allocator may refuse.
    if (mallopt(M_MMAP_THRESHOLD, 2 * room) == 0 || mallopt(M_TRIM_THRESHOLD, 4 * room) == 0) {
        return;
    }
    if (auto* const block = static_cast<std::byte*>(std::malloc(room + page))) {
        const std::size_t to_boundary = page - (std::bit_cast<std::uintptr_t>(block) % page);
        madvise(block + to_boundary, room, MADV_HUGEPAGE);
        // What lies before the first huge page stays taken, and is never touched.
        [[maybe_unused, gnu::used]] static void* const padding = std::realloc(block, to_boundary);
    }
#endif
}

} // namespace bridge3d::cli
