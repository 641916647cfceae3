#pragma once

#include "planner/guidance/places.hpp"

namespace bridge3d::planner {

enum class FactKind : std::uint8_t {
    place,
    cleared, ///< Where `block` stands, once it is gone.
    raised,  ///< The top of `column`, built on `block`.
    pick,    ///< Wherever `block` can be picked from.
};

/// A relaxed fact: the robot is at a place, or at one that moves would make.
struct Fact {
    FactKind kind = FactKind::place;
    SolidId surface;
    Bank bank;
    AreaId outline;
    std::optional<BlockId> block;
    const Column* column = nullptr;
    int cost = never;  ///< The fewest moves from the robot.
    int to_go = never; ///< The fewest from there to the goal.
    bool is_settled = false;
    std::optional<std::size_t> best_achiever; ///< The cheapest.
    std::optional<std::size_t> next_achiever; ///< The first of the cheapest to the goal.
};

/// From one fact to another: a step, with a bridge to it if `bridge.last` is set.
struct Achiever {
    std::size_t from = 0;
    std::size_t to = 0;
    int start = 0; ///< The moves that are made before it can be begun.
    int moves = 0;
    Bridge bridge;
    int guessed = 0; ///< Of its moves, the pushes that may well not be needed.
};

/// Spreads from the robot over places, bridges and blocks taken away, the fewest moves first, until it is at the goal.
/// A bridge is built only of blocks that have come in reach by then. The first facts are the places, by their ids.
class Relaxation {
public:
    Relaxation(Task& task, const Situation& now, const Target& target);
    Relaxation(Task& task, const Situation& now) : Relaxation(task, now, {now.world.scene().goal}) {}

    struct Supply {
        int at = never;            ///< The moves that are made before the block can be.
        std::size_t from = 0;      ///< The fact that brings it in reach.
        std::vector<BlockId> over; ///< What rests on it, directly or not.
        bool can_move = false;
        bool is_awaited = false; ///< The relaxed plan waits for it.
        bool stands_free = false;
        std::optional<std::size_t> cleared_fact;
        std::optional<std::size_t> pick_fact;
    };

    /// The moves of the cheapest relaxed plan that has this achiever.
    [[nodiscard]] int through(const Achiever& achiever) const {
        return achiever.start + achiever.moves + facts[achiever.to].to_go;
    }
    /// Whether a block on `base` might be handled from where the robot gets without a move.
    [[nodiscard]] bool in_range(BlockId block, AreaId area, double base) const;

    /// The tiers at hand that could stand in for one pier of an achiever, by their heights and lengths. Its own is
    /// first.
    [[nodiscard]] std::vector<TierId> substitutes(const Achiever& achiever, const Pier& pier) const;
    /// An estimate of the moves that bring a block of the tier to where the achiever needs it: 1, unless it is pushed.
    [[nodiscard]] int moves_to_lay(const Achiever& achiever, TierId tier);

    Places places;
    std::vector<Fact> facts;
    std::vector<Achiever> achievers;
    std::vector<std::size_t> settled; ///< In order of cost.
    std::vector<Supply> supplies;     ///< By `BlockId`.
    std::optional<std::size_t> goal;  ///< The cheapest fact at the goal.

private:
    void note_blocks(const Target& target);
    [[nodiscard]] bool is_near_a_gap(const Solid& block);
    void find_bases();
    void spread();
    void settle(std::size_t index);
    void take_blocks_in_reach(std::size_t index);
    void bridge_from(std::size_t from, Bridges& bridges);
    void bridge(std::size_t from, std::size_t to, Bridges& bridges, Bridges::PierTree& tree);
    void bridge_to_pick(std::size_t from, BlockId block, const Bridges::PierTree& tree);
    [[nodiscard]] const std::vector<std::size_t>& raised_on(BlockId block, const Stock& stock);
    [[nodiscard]] bool has_blocks_for(const Achiever& achiever, const Stock& stock) const;
    [[nodiscard]] int own_moves(const Fact& fact) const;
    [[nodiscard]] bool could_use(const Achiever& achiever, BlockId block) const;
    void add(const Achiever& achiever);
    void count_back();

    Task& task_;
    const World& world_;
    const Robot& robot_;
    int level_ = 0;
    std::vector<std::size_t> goals_;
    std::vector<BlockId> bases_; ///< The blocks that are near enough to a gap to be part of a bridge.
    std::map<std::pair<BlockId, const Stock*>, std::vector<std::size_t>> raised_;
    std::unordered_map<std::uint64_t, int> pushes_; ///< By tier and target.
    std::map<std::pair<BlockId, double>, std::size_t> raised_by_height_;
};

} // namespace bridge3d::planner
