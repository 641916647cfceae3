#pragma once

#include "planner/search/sample_move.hpp"
#include "planner/validation/team_state.hpp"

namespace bridge3d::planner {

/// One robot of a team, with its plugins.
struct Teammate {
    Member member;
    Situation start; ///< As if it were alone, and steered by its navigation plugin.
    SearchInputs inputs;
    double trip_margin = 0; ///< That of `inputs` is for blocks and stances, and may be far less.

    /// Its name, or "the robot".
    [[nodiscard]] std::string name() const { return member.name.empty() ? "the robot" : member.name; }
    /// By its strength alone.
    [[nodiscard]] bool can_move(BlockId block) const;
};

/// By `RobotId`.
using Team = std::span<const Teammate>;

/// How far apart two robots stay, if they may be moving at once.
[[nodiscard]] inline double spacing_of(Team team) {
    return std::ranges::max_element(team, {}, &Teammate::trip_margin)->trip_margin;
}

/// The robot's own arm, except that some blocks are put wherever it likes, as by the paper's helper.
class HelpedArm final : public ManipReach {
public:
    HelpedArm(const ManipReach& own, std::vector<bool> is_brought) : own_(own), is_brought_(std::move(is_brought)) {}

    [[nodiscard]] Verdict check(const World& world, const Stance& stance, const Solid& block) const override {
        return is_brought_[world.block_of(block.id)->index()] ? Verdict() : own_.check(world, stance, block);
    }
    [[nodiscard]] std::optional<double> range(const World& world, BlockId block, double rise) const override {
        return is_brought_[block.index()] ? unlimited : own_.range(world, block, rise);
    }
    [[nodiscard]] bool lifts(const World& world, BlockId block) const override {
        return is_brought_[block.index()] || own_.lifts(world, block);
    }

private:
    const ManipReach& own_;
    std::vector<bool> is_brought_; ///< By block.
};

/// A robot's world, in which it stacks, spans and flips as well as any robot of the team does.
[[nodiscard]] World with_skills_of(Team team, const World& world);

} // namespace bridge3d::planner
