#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <unordered_map>

namespace bridge3d::detail {

/// A hash of all that a result depends on.
using Key = std::uint64_t;

/// The key is spread first, so that a small one cannot cancel a small value.
[[nodiscard]] constexpr Key mixed(Key key, std::uint64_t value) {
    key = (((key ^ (key >> 31U)) * 0xD6E8FEB86659FD93ULL) ^ value) * 0x9E3779B97F4A7C15ULL;
    key = (key ^ (key >> 29U)) * 0xBF58476D1CE4E5B9ULL;
    return (key ^ (key >> 32U)) + 0x94D049BB133111EBULL;
}
[[nodiscard]] constexpr Key mixed(Key key, double value) { return mixed(key, std::bit_cast<std::uint64_t>(value)); }

/// Results by their keys. It forgets them all when they grow too large; whoever holds one keeps it.
template <class Value> class Memo {
public:
    /// `weigh` gives a value's size in points.
    template <class Make, class Weigh> std::shared_ptr<const Value> get(Key key, const Make& make, const Weigh& weigh) {
        if (const auto found = values_.find(key); found != values_.end()) {
            return found->second;
        }
        auto value = std::make_shared<const Value>(make());
        if (weight_ > most_points) {
            values_.clear();
            weight_ = 0;
        }
        weight_ += overhead + weigh(*value);
        return values_[key] = std::move(value);
    }

private:
    static constexpr std::size_t overhead = 12;
    static constexpr std::size_t most_points = 500'000;
    std::unordered_map<Key, std::shared_ptr<const Value>> values_;
    std::size_t weight_ = 0;
};

} // namespace bridge3d::detail
