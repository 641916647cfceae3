#pragma once

#include "box_index.hpp"

#include <bridge3d/geometry.hpp>

#include <bit>
#include <span>

namespace bridge3d::detail {

/// Rectangles that never change. While they are few, looking at each is quicker than an index.
class BoxSet {
public:
    BoxSet() = default;
    explicit BoxSet(const std::vector<Box>& boxes) {
        if (boxes.size() > few) {
            std::vector<BoxIndex::Corners> corners(boxes.size());
            std::transform(boxes.begin(), boxes.end(), corners.begin(), corners_of);
            index_ = std::make_unique<BoxIndex>(corners);
            return;
        }
        pairs_.reserve((boxes.size() + 1) / 2);
        for (std::size_t index = 0; index < boxes.size(); index += 2) {
            // No comparison holds for what is not a number.
            const Box& a = boxes[index];
            const Box b = index + 1 < boxes.size() ? boxes[index + 1] : Box{std::numeric_limits<double>::quiet_NaN()};
            pairs_.push_back(
                {Two{a.min_x, b.min_x}, Two{a.min_y, b.min_y}, Two{a.max_x, b.max_x}, Two{a.max_y, b.max_y}});
        }
    }

    /// Calls `visit` with the index of each box that overlaps `box`, in rising order.
    template <class Visit> void for_each_near(const Box& box, const Visit& visit) const {
        if (index_) {
            std::vector<std::uint32_t> found = index_->overlapping(corners_of(box));
            std::sort(found.begin(), found.end());
            std::for_each(found.begin(), found.end(), visit);
            return;
        }
        // Which boxes overlap cannot be foreseen, so they are gathered as bits, without a branch.
        constexpr std::size_t pairs_a_word = 32;
        for (std::size_t first = 0; first < pairs_.size(); first += pairs_a_word) {
            TwoWords found{};
            TwoWords bit{1, 2};
            for (const Pair& two : std::span(pairs_).subspan(first, std::min(pairs_a_word, pairs_.size() - first))) {
                found |= bit & TwoWords(two.min_x <= box.max_x) & TwoWords(two.max_x >= box.min_x) &
                         TwoWords(two.min_y <= box.max_y) & TwoWords(two.max_y >= box.min_y);
                bit <<= 2U;
            }
            for (std::uint64_t left = found[0] | found[1]; left != 0; left &= left - 1) {
                visit((2 * first) + std::countr_zero(left));
            }
        }
    }

private:
    using Two [[gnu::vector_size(16)]] = double;
    using TwoWords [[gnu::vector_size(16)]] = std::uint64_t;
    struct Pair {
        Two min_x, min_y, max_x, max_y;
    };

    static constexpr std::size_t few = 320;
    static BoxIndex::Corners corners_of(const Box& box) { return {box.min_x, box.min_y, box.max_x, box.max_y}; }

    std::vector<Pair> pairs_;
    std::unique_ptr<BoxIndex> index_;
};

} // namespace bridge3d::detail
