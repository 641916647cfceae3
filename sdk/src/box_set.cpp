#include "box_set.hpp"

#include <numeric>

namespace bridge3d::detail {

BoxSet::BoxSet(std::vector<Box> boxes) {
    if (boxes.size() > many) {
        std::vector<BoxIndex::Corners> corners(boxes.size());
        std::ranges::transform(boxes, corners.begin(), corners_of);
        tree_ = std::make_unique<BoxIndex>(corners);
        return;
    }
    boxes_ = std::move(boxes);
    if (boxes_.size() <= few) {
        return;
    }
    // A floor under all the others would make the strips wider than they need be.
    Box middles;
    for (const Box& box : boxes_) {
        middles.include({(box.min_x + box.max_x) / 2, (box.min_y + box.max_y) / 2});
    }
    origin_ = {middles.min_x, middles.min_y};
    scale_ = double{strip_count} / (Vec2(middles.max_x, middles.max_y) - origin_).array().max(tolerance);
    words_.resize(1 + ((boxes_.size() - 1) / word_size));
    for (std::size_t index = 0; index < boxes_.size(); ++index) {
        const std::array<std::size_t, 4> strips = strips_of(boxes_[index]);
        for (std::size_t side = 0; side < strips.size(); ++side) {
            words_[index / word_size].sides[side][strips[side]] |= std::uint64_t{1} << (index % word_size);
        }
    }
    for (Word& word : words_) {
        for (std::size_t axis = 0; axis < 2; ++axis) {
            auto& least = word.sides[axis];
            auto& greatest = word.sides[2 + axis];
            std::partial_sum(least.begin(), least.end(), least.begin(), std::bit_or());
            std::partial_sum(greatest.rbegin(), greatest.rend(), greatest.rbegin(), std::bit_or());
        }
    }
}

} // namespace bridge3d::detail
