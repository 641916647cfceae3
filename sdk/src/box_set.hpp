#pragma once

#include "box_index.hpp"

#include <bridge3d/geometry.hpp>

#include <bit>

namespace bridge3d::detail {

/// Rectangles that never change. A few are looked at one by one, and very many are in an R-tree. Between those, each
/// axis is cut into strips, which know as bits the boxes that begin no later and that end no sooner.
class BoxSet {
public:
    BoxSet() = default;
    explicit BoxSet(std::vector<Box> boxes);

    /// Calls `visit` with the index of each box that overlaps `box`, in rising order.
    template <class Visit> void for_each_near(const Box box, const Visit& visit) const {
        if (tree_) {
            std::vector<std::uint32_t> found = tree_->overlapping(corners_of(box));
            std::sort(found.begin(), found.end());
            std::for_each(found.begin(), found.end(), visit);
            return;
        }
        const std::array<std::size_t, 4> strips = words_.empty() ? std::array<std::size_t, 4>() : strips_of(box);
        for (std::size_t first = 0; first < boxes_.size(); first += word_size) {
            std::uint64_t left = words_.empty() ? (std::uint64_t{1} << boxes_.size()) - 1
                                                : words_[first / word_size].overlapping(strips);
            for (; left != 0; left &= left - 1) {
                if (const std::size_t index = first + std::countr_zero(left); boxes_[index].overlaps(box)) {
                    visit(index);
                }
            }
        }
    }

private:
    static constexpr std::size_t few = 6;
    static constexpr std::size_t many = 2048;
    static constexpr std::size_t strip_count = 32;
    static constexpr std::size_t word_size = 64;

    /// Of so many boxes, by strip: those whose least x and y are in it or before, and whose greatest are in it or
    /// after.
    struct Word {
        std::array<std::array<std::uint64_t, strip_count>, 4> sides{};

        [[nodiscard]] std::uint64_t overlapping(const std::array<std::size_t, 4>& strips) const {
            return sides[0][strips[2]] & sides[1][strips[3]] & sides[2][strips[0]] & sides[3][strips[1]];
        }
    };

    static BoxIndex::Corners corners_of(const Box& box) { return {box.min_x, box.min_y, box.max_x, box.max_y}; }

    /// In the order of `corners_of`. The outer strips have no end, and the first takes what is not a number.
    [[nodiscard, gnu::always_inline]] std::array<std::size_t, 4> strips_of(const Box& box) const {
        const auto strip = [](double place) {
            return static_cast<std::size_t>(static_cast<int>(std::min(std::max(0.0, place), strip_count - 1.0)));
        };
        return {strip((box.min_x - origin_.x()) * scale_.x()), strip((box.min_y - origin_.y()) * scale_.y()),
                strip((box.max_x - origin_.x()) * scale_.x()), strip((box.max_y - origin_.y()) * scale_.y())};
    }

    std::vector<Box> boxes_;
    std::vector<Word> words_;
    Vec2 origin_ = Vec2::Zero();
    Vec2 scale_ = Vec2::Zero(); ///< Strips to a unit of length.
    std::unique_ptr<BoxIndex> tree_;
};

} // namespace bridge3d::detail
