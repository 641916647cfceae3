// The program's `new` and `delete`. A search frees and makes small vectors by the thousand, far more than the C
// library's own cache holds. Every block is `malloc`'s, so a library that has a `delete` of its own may free it.
#include <array>
#include <cstdlib>
#include <new>

// The address sanitizer has its own.
#if defined(__SANITIZE_ADDRESS__)
#define BRIDGE3D_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define BRIDGE3D_SANITIZED
#endif
#endif

#ifndef BRIDGE3D_SANITIZED

namespace {

/// Freed blocks of one size. Each holds the address of the next.
struct Shelf {
    void* first = nullptr;
    std::size_t room = 0;
};

constinit thread_local std::array<Shelf, 64> shelves;

/// Only the main thread's shelves have room, so a thread that ends leaves nothing behind.
[[gnu::constructor]] void make_room() { shelves.fill({.room = 256}); }

/// Null for a size that is not kept.
Shelf* shelf_for(std::size_t size) {
    const std::size_t words = size / sizeof(void*);
    return size % sizeof(void*) == 0 && words > 0 && words < shelves.size() ? &shelves[words] : nullptr;
}

} // namespace

void* operator new(std::size_t size) {
    if (Shelf* const shelf = shelf_for(size); shelf != nullptr && shelf->first != nullptr) {
        void* const block = shelf->first;
        *shelf = {*static_cast<void**>(block), shelf->room + 1};
        return block;
    }
    for (;;) {
        if (void* const block = std::malloc(size > 0 ? size : 1)) {
            return block;
        }
        const std::new_handler handler = std::get_new_handler();
        if (handler == nullptr) {
            throw std::bad_alloc();
        }
        handler();
    }
}

void operator delete(void* block) noexcept { std::free(block); }

void operator delete(void* block, std::size_t size) noexcept {
    Shelf* const shelf = shelf_for(size);
    if (block == nullptr || shelf == nullptr || shelf->room == 0) {
        std::free(block);
        return;
    }
    if (block == shelf->first) {
        std::abort(); // It is deleted twice, at which the C library would stop too.
    }
    *static_cast<void**>(block) = shelf->first;
    *shelf = {block, shelf->room - 1};
}

#endif
