#pragma once

#include <bridge3d/symbolic.hpp>

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

namespace bridge3d::bfs {

using Word = std::uint32_t;

/// A set of spots, one bit each.
class SpotSet {
public:
    explicit SpotSet(std::size_t spots = 0) : words_((spots + 31) / 32) {}

    [[nodiscard]] bool has(std::size_t spot) const { return (words_[spot / 32] & bit(spot)) != 0; }
    void add(std::size_t spot) { words_[spot / 32] |= bit(spot); }
    [[nodiscard]] std::span<Word> words() { return words_; }
    [[nodiscard]] std::span<const Word> words() const { return words_; }

private:
    static Word bit(std::size_t spot) { return Word{1} << (spot % 32); }
    std::vector<Word> words_;
};

/// In place of a spot: the robot holds the block.
inline constexpr Word in_hand = std::numeric_limits<Word>::max();

/// The spot of each block that is worth moving. Blocks of one kind are neighbours, and sorted by spot, so that
/// arrangements which differ only by a swap of like blocks are equal.
using Arrangement = std::vector<Word>;

/// Blocks that every spot accepts alike.
struct Kind {
    std::size_t first = 0; ///< Its places in an arrangement are `first` up to `end`.
    std::size_t end = 0;
    std::vector<SpotId> targets;
};

/// A symbolic problem, laid out for the search. It refers to the problem, which must outlive it.
class Task {
public:
    explicit Task(const SymbolicProblem& problem);

    [[nodiscard]] const std::vector<Kind>& kinds() const { return kinds_; }
    /// The blocks that are worth moving, in the order of the first arrangement.
    [[nodiscard]] const std::vector<SymbolicBlock>& blocks() const { return blocks_; }
    [[nodiscard]] Arrangement first_arrangement() const;

    /// Sets `filled` to the spots that hold a block.
    void fill(const Arrangement& arrangement, SpotSet& filled) const;
    [[nodiscard]] bool has_room(SpotId spot, const SpotSet& filled) const;
    /// Sets `to` to the spots of `reach` from which a block on `spot` can be handled. False if there are none.
    bool stand_by(SpotId spot, const SpotSet& reach, const SpotSet& filled, SpotSet& to) const;
    /// Adds to `reach` all that the robot can get to from it.
    void spread(SpotSet& reach, const SpotSet& filled);

private:
    void sort_into_kinds();

    const SymbolicProblem& problem_;
    std::vector<Kind> kinds_;
    std::vector<SymbolicBlock> blocks_;
    SpotSet always_filled_;
    std::vector<std::vector<const Link*>> exits_;
    std::vector<std::size_t> pending_;
};

} // namespace bridge3d::bfs
