#pragma once

#include "planner/guidance/stock.hpp"

#include <deque>
#include <limits>
#include <map>

// Bridges by their heights and lengths alone: rows, stairs of stacks, ramps and planks are all piers in a line.
namespace bridge3d::planner {

inline constexpr int never = std::numeric_limits<int>::max() / 4;

/// Somewhere that a bridge begins or ends.
struct Bank {
    AreaId area;
    double low = 0;
    double high = 0;

    /// Of its heights, the one that is nearest to `z`.
    [[nodiscard]] double nearest_height(double z) const { return std::clamp(z, low, high); }
};

/// A column on a floor, as the last so far of a bridge.
struct Pier {
    const Pier* before = nullptr;   ///< Null for the bank that the bridge begins at.
    const Column* column = nullptr; ///< Null for that bank too.
    std::optional<TierId> plank;    ///< Laid from the pier before, in place of a step.
    Bank top;                       ///< Its area is the floor.
    double extent = 0;              ///< The furthest that its top can be from the first bank.
    int moves = 0;                  ///< With those of the piers before.
    bool pushes = false;            ///< It or a pier before it has to be pushed into place.
    double lost = 0; ///< Of its extent, since each step begins and ends with the whole sole on a support polygon.
};

/// The widest gap between two tops that a step crosses, with the whole sole on each.
[[nodiscard]] inline double widest_gap(const Robot& robot) {
    return std::max(robot.max_gap - (2 * robot.foot_radius), std::min(robot.max_gap, robot.foot_radius / 2));
}

/// The last pier, and how the robot gets from it to the far bank.
struct Bridge {
    const Pier* last = nullptr;
    std::optional<TierId> plank;

    [[nodiscard]] int moves() const { return last->moves + (plank ? 1 : 0); }
    /// From the first bank on, without it.
    [[nodiscard]] std::vector<const Pier*> piers() const;
    /// How many blocks of a tier it takes.
    [[nodiscard]] std::size_t uses(TierId tier) const;
};

/// The bridges that one stock can build. Those that lead away from a bank are worked out once, as far as they are asked
/// for.
class Bridges {
public:
    Bridges(const World& world, Ground& ground, const Materials& materials, Stock stock, Caps& caps);

    /// The piers that lead away from one bank.
    struct PierTree {
        Bank bank;
        std::vector<const Pier*> piers; ///< The cheapest first, and so the bank itself.
        double range = 0;               ///< How far from the bank any of them leads.
        std::size_t expanded = 0;       ///< Of `piers`.
        std::deque<Pier> found;
        std::multimap<std::tuple<int, bool, std::size_t, double>, const Pier*> open;
        std::unordered_map<std::uint64_t, std::vector<const Pier*>> buckets;
        std::unordered_map<std::uint64_t, std::vector<Bridge>> bridges; ///< By far bank and number of piers.
    };

    [[nodiscard]] const Stock& stock() const { return stock_; }
    /// It has at least the piers of up to so many moves.
    [[nodiscard]] PierTree& tree_from(const Bank& bank, int most_moves = never);
    /// The cheapest, and those of one move more: without pushes, and with them. One without piers or a plank is a plain
    /// step.
    [[nodiscard]] const std::vector<Bridge>& between(PierTree& tree, const Bank& to);
    [[nodiscard]] const std::vector<Bridge>& between(const Bank& from, const Bank& to) {
        return between(tree_from(from), to);
    }
    /// The widest gap that a step or a plank crosses.
    [[nodiscard]] double stride(std::optional<TierId> plank) const;

private:
    /// Of a step and of the planks in stock.
    [[nodiscard]] double widest_stride() const;
    /// Whether the heights allow a step, or a plank.
    [[nodiscard]] bool joins(const Bank& from, const Bank& to, bool by_plank) const;
    /// Whether no wall between them is too high.
    [[nodiscard]] bool clears(const Bank& from, const Bank& to) const;
    /// Opens each pier that can follow one.
    void expand(PierTree& tree, const Pier& pier);
    void open(PierTree& tree, Pier pier);
    /// Whether the same column, or enough others of its bucket, are as good in every way.
    [[nodiscard]] bool is_dominated(const Pier& pier, const Bank& bank, const std::vector<const Pier*>& bucket) const;
    /// The piers on its floor that are within about half a step of its height.
    [[nodiscard]] std::vector<const Pier*>& bucket_of(PierTree& tree, const Pier& pier) const;
    [[nodiscard]] bool has_blocks_for(const Pier& pier) const;

    const Robot& robot_;
    double step_over_;
    Ground& ground_;
    const Materials& materials_;
    Stock stock_;
    Caps& caps_;
    std::unordered_map<std::uint64_t, PierTree> trees_;
};

} // namespace bridge3d::planner
