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
};

/// A column on a floor, as the last so far of a bridge.
struct Pier {
    const Pier* before = nullptr;   ///< Null for the bank that the bridge begins at.
    const Column* column = nullptr; ///< Null for that bank too.
    std::optional<TierId> plank;    ///< Laid from the pier before, in place of a step.
    Bank top;                       ///< Its area is the floor.
    double extent = 0;              ///< The furthest that its top can be from the first bank.
    int moves = 0;                  ///< With those of the piers before, and their fines.
    int fines = 0;                  ///< For blocks that are lacking.
};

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

/// The bridges that one stock can build in at most so many moves. Those that lead away from a bank are worked out once.
class Bridges {
public:
    Bridges(const World& world, Ground& ground, const Materials& materials, Stock stock, int most_moves, Caps& caps);

    [[nodiscard]] const Stock& stock() const { return stock_; }
    /// The cheapest first, and so the bank itself.
    [[nodiscard]] const std::deque<Pier>& from(const Bank& bank);
    /// How far from a bank any of them leads.
    [[nodiscard]] double range_from(const Bank& bank);
    /// The cheapest, and those of one move more. One without piers or a plank is a plain step.
    [[nodiscard]] const std::vector<Bridge>& between(const Bank& from, const Bank& to);
    /// The widest gap that a step or a plank crosses.
    [[nodiscard]] double stride(std::optional<TierId> plank) const;

private:
    struct Fan {
        std::deque<Pier> piers;
        double range = 0;
        Bank tops;                                                      ///< From the lowest of theirs to the highest.
        std::unordered_map<std::uint64_t, std::vector<Bridge>> bridges; ///< By far bank.
    };
    [[nodiscard]] Fan& fan_of(const Bank& bank);
    /// Of a step and of the planks in stock.
    [[nodiscard]] double widest_stride() const;
    /// Whether the heights allow a step, or a plank.
    [[nodiscard]] bool joins(const Bank& from, const Bank& to, bool by_plank) const;
    /// Whether no wall between them is too high.
    [[nodiscard]] bool clears(const Bank& from, const Bank& to) const;
    /// Offers each pier that can follow one.
    template <class Offer> void follow(const Bank& bank, const Pier& pier, const Offer& offer);
    /// Empty if it lacks too many blocks.
    [[nodiscard]] std::optional<int> fine_for(const Pier& pier) const;

    const Robot& robot_;
    double roughness_;
    double step_over_;
    Ground& ground_;
    const Materials& materials_;
    Stock stock_;
    int most_moves_;
    Caps& caps_;
    std::unordered_map<std::uint64_t, Fan> fans_;
};

} // namespace bridge3d::planner
