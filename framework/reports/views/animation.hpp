#pragma once

#include "execution/run_record.hpp"
#include "planner/validation/short_names.hpp"
#include "planner/validation/team_state.hpp"

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

// A scene, a plan or a run as one sequence to show. The page and the storyboard are both drawn from it.
namespace bridge3d::views {

/// The state after one step, or after one incident of a run, and how it was reached.
struct Keyframe {
    Path path;                    ///< Empty unless the robot travels.
    std::optional<BlockId> block; ///< The block that is handled or disturbed.
    Situation after;              ///< As the first robot has it.
    RobotId member;               ///< The robot that acts.
    std::vector<MemberState> members;
    StepTime time; ///< Only a team's keyframes overlap, and so need one.
    std::optional<Grasp> grasp;

    /// A push is the only step in which the robot and a block both move.
    [[nodiscard]] bool is_push() const { return block && !path.empty(); }
};

enum class ChapterKind : std::uint8_t { move, trip, failure, disturbance, replan };

/// One entry in the list of moves: the keyframes from `first` up to `end`.
struct Chapter {
    ChapterKind kind = ChapterKind::move;
    std::string caption;
    std::size_t first = 0;
    std::size_t end = 0;
    std::vector<execution::Deviation> deviations; ///< What made a repair or a new plan necessary.
};

enum class Result : std::uint8_t { none, good, bad };

struct Animation {
    Situation start; ///< As the first robot has it.
    std::vector<Member> team = members_of(start.world.scene());
    std::vector<MemberState> first_members;
    validation::ShortNames shortened{start.world};
    Result result = Result::none;
    std::string headline;
    std::string detail;
    std::vector<Keyframe> keyframes;
    std::vector<Chapter> chapters;
    std::optional<Explanation> explanation;

    [[nodiscard]] std::string name(SolidId id) const { return shortened(start.world.name(id)); }
    [[nodiscard]] const Situation& before(std::size_t keyframe) const {
        return keyframe == 0 ? start : keyframes[keyframe - 1].after;
    }
    [[nodiscard]] const std::vector<MemberState>& members_before(std::size_t keyframe) const {
        return keyframe == 0 ? first_members : keyframes[keyframe - 1].members;
    }
    [[nodiscard]] std::span<const Keyframe> keyframes_of(const Chapter& chapter) const {
        return std::span(keyframes).subspan(chapter.first, chapter.end - chapter.first);
    }
    [[nodiscard]] bool is_flip(std::size_t keyframe) const {
        const std::optional<BlockId> block = keyframes[keyframe].block;
        return block && before(keyframe).world.pose(*block).up != keyframes[keyframe].after.world.pose(*block).up;
    }
};

[[nodiscard]] Animation animation_of(const World& world, const std::optional<Plan>& plan,
                                     const std::string& fault = {});
[[nodiscard]] Animation animation_of(const World& scene, const execution::RunRecord& record);

/// A part of a surface.
struct Patch {
    SolidId surface;
    Polygon area;
};

/// Where the scene's first robot can get to.
struct ReachableArea {
    std::vector<SolidId> surfaces; ///< Those whose free space it can reach all of, sorted.
    std::vector<Patch> patches;    ///< What it can reach of the other surfaces.
};

/// With an explanation, the surfaces that the robot could get to by moving blocks count too.
[[nodiscard]] ReachableArea reachable_area(const Situation& now, const std::optional<Explanation>& explanation = {});

} // namespace bridge3d::views
