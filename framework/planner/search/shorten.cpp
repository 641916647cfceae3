#include "planner/guidance/stances.hpp"
#include "planner/search/finishing.hpp"
#include "planner/search/pose_sampler.hpp"

namespace bridge3d {
namespace {

class Shortener {
public:
    Shortener(const Workbench& bench, const Stage& start, const Stance& robot, std::vector<MadeMove> moves)
        : bench_(bench), start_(start), robot_(robot), made_(std::move(moves)),
          trusting_(bench.roles.navigation.keeps_scene_rules(start.world)) {}

    std::vector<MadeMove> run() {
        for (std::size_t index = made_.size(); index-- > 0 && !bench_.context.deadline.expired();) {
            const bool fixed = (trusting_ && made_[index].move.needed) || (index == 0 && start_.world.held());
            if (!fixed && spare(index)) {
                index = made_.size();
            }
        }
        return std::move(made_);
    }

private:
    /// Tries the plan without the move; then with the block's next move in its place; then without all its later ones.
    bool spare(std::size_t index) {
        std::vector<Move> rest;
        for (std::size_t later = index + 1; later < made_.size(); ++later) {
            rest.push_back(made_[later].move);
        }
        if (adopt(index, rest)) {
            return true;
        }
        const auto same_block = [&](const Move& move) { return move.triplet.block == made_[index].move.triplet.block; };
        const auto again = std::find_if(rest.begin(), rest.end(), same_block);
        if (again == rest.end()) {
            return false;
        }
        const bool ever_needed =
            std::any_of(rest.begin(), rest.end(), [&](const Move& move) { return same_block(move) && move.needed; });
        std::rotate(rest.begin(), again, again + 1);
        if (again != rest.begin() && adopt(index, rest)) {
            return true;
        }
        std::erase_if(rest, same_block);
        return !ever_needed && adopt(index, rest);
    }

    /// Replaces the moves from `index` on, if the others reach the goal.
    bool adopt(std::size_t index, const std::vector<Move>& rest) {
        std::vector<MadeMove> remade;
        Stage stage = index == 0 ? start_ : made_[index - 1].placed;
        Stance robot = index == 0 ? robot_ : made_[index - 1].move.drop;
        for (const Move& move : rest) {
            std::optional<MadeMove> made = remake(stage, robot, move);
            if (!made) {
                return false;
            }
            stage = made->placed;
            robot = made->move.drop;
            remade.push_back(std::move(*made));
        }
        if (!bench_.reach_goal(stage, robot)) {
            return false;
        }
        made_.erase(made_.begin() + static_cast<std::ptrdiff_t>(index), made_.end());
        std::move(remade.begin(), remade.end(), std::back_inserter(made_));
        return true;
    }

    [[nodiscard]] std::optional<MadeMove> remake(const Stage& stage, const Stance& robot, Move move) const {
        const BlockId block = move.triplet.block;
        const std::optional<Stance> grasp = get_to(stage, robot, stage.world, block, move.grasp);
        if (!grasp || check_rest(stage.world, stage.world.posed(block, move.pose), move.triplet.plane)) {
            return std::nullopt;
        }
        Stage carrying = holding(stage, block, bench_.roles.navigation, bench_.context);
        World world = carrying.world.placed(block, move.pose);
        const std::optional<Stance> drop = get_to(carrying, *grasp, world, block, move.drop);
        if (!drop) {
            return std::nullopt;
        }
        move.grasp = *grasp;
        move.drop = *drop;
        Stage placed = next_stage(carrying, std::move(world), block, bench_.roles.navigation, bench_.context);
        return MadeMove{move, std::move(carrying), std::move(placed)};
    }

    /// Goes to handle a block where `world` has it: from the old stance if that still works, else from a new one.
    [[nodiscard]] std::optional<Stance> get_to(const Stage& stage, const Stance& robot, const World& world,
                                               BlockId block, Stance old) const {
        const StanceSampler judge(world, block, bench_.roles);
        const auto arrive = [&](const Stance& stance) {
            return judge.allows(stance) ? bench_.reach_to_handle(stage, robot, stance, judge) : std::nullopt;
        };
        old.yaw.reset();
        std::optional<Stance> arrival = world.contains(old.on) ? arrive(old) : std::nullopt;
        const Terrain terrain(world);
        const Solid& solid = world.solid(world.solid_of(block));
        for (const Solid* surface : world.near(bounds(solid.centre).grown(world.robot().reach))) {
            for (std::uint32_t part = 0; !arrival && part < terrain.regions(surface->id).size(); ++part) {
                const auto stance = handling_stance(terrain, bench_.roles.manipulation, solid, {surface->id, part},
                                                    {xy(robot.at), bench_.margin});
                arrival = stance ? arrive(*stance) : std::nullopt;
            }
        }
        return arrival;
    }

    const Workbench& bench_;
    const Stage& start_;
    const Stance& robot_;
    std::vector<MadeMove> made_;
    bool trusting_; ///< The robot can do no more than the guidance took it to.
};

} // namespace

std::vector<MadeMove> shortened(const Workbench& bench, const Stage& start, const Stance& robot,
                                std::vector<MadeMove> moves) {
    return Shortener(bench, start, robot, std::move(moves)).run();
}

} // namespace bridge3d
