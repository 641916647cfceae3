#include "handling.hpp"

#include <bridge3d/resting.hpp>

namespace bridge3d::simulator {
namespace {

constexpr int draws_per_size = 50;

Vec2 drawn_shift(double spread, Random& random) {
    const double x = random.normal();
    return spread * Vec2(x, random.normal());
}

/// How far a block is from where the host believes it to be, if noise can account for that.
Vec2 error_of(const TrueWorld& truth, const World& believed, SolidId block, const Noise& noise) {
    const auto twin = believed.find(truth.world.name(block));
    const Vec2 error = twin ? Vec2(truth.world.solid(block).centre - believed.solid(*twin).centre) : Vec2::Zero();
    return error.norm() <= noise.slip() ? error : Vec2::Zero();
}

struct Attempt {
    Stance from;
    Action move;
};

/// The move as a robot that looks at its work makes it: a place follows the block that it goes on, and the robot
/// lines up behind a block that it pushes. `offset` shifts where the block ends.
Attempt aimed(const TrueWorld& truth, const World& believed, const Action& move, const Vec2& offset,
              const Noise& noise) {
    if (const PlaceStep* given = move.place()) {
        PlaceStep place = *given;
        place.pose.at += with_z(error_of(truth, believed, place.on, noise) + offset, 0);
        return {truth.robot, place};
    }
    PushStep push = *move.push();
    push.by += offset;
    const SolidId block = truth.world.solid_of(push.block);
    const Vec2 centre = truth.world.solid(block).centre;
    const Vec2 direction = push.by.normalized();
    const double behind = (centre - error_of(truth, believed, block, noise) - xy(truth.robot.at)).dot(direction);
    Stance from = truth.robot;
    from.at = with_z(centre - (behind * direction), from.at.z());
    const bool lines_up = (from.at - truth.robot.at).norm() <= noise.slip() && truth.stands(truth.world, from);
    return {lines_up ? from : truth.robot, push};
}

/// A block cannot land in a wall or in the air, so such errors are drawn again. In a tight fit they shrink.
void scatter(TrueWorld& truth, BlockId block, const Noise& noise, Random& random) {
    const Pose meant = truth.world.pose(block);
    double spread = noise.placement;
    double turn = noise.yaw;
    for (int draw = 1; spread + turn > tolerance; ++draw) {
        Pose landed = meant;
        landed.at += with_z(drawn_shift(spread, random), 0);
        landed.yaw += turn * random.normal();
        const Solid solid = truth.world.posed(block, landed);
        const std::vector<SolidId> supports = supports_of(truth.world, solid);
        const auto takes_it = [&](SolidId support) { return !check_place(truth.world, solid, support); };
        if (std::ranges::any_of(supports, takes_it) && truth.try_block_at(block, landed)) {
            return;
        }
        if (draw % draws_per_size == 0) {
            spread /= 2;
            turn /= 2;
        }
    }
}

} // namespace

std::optional<std::string> carry_out_move(TrueWorld& truth, const World& believed, const Action& move,
                                          const Noise& noise, Random& random) {
    const auto refusal = [&](const Attempt& attempt) { return truth.judge(truth.world, attempt.from, attempt.move); };
    Attempt attempt = aimed(truth, believed, move, Vec2::Zero(), noise);
    auto refused = refusal(attempt);
    for (int draw = 0; refused && noise.observation > 0 && draw < draws_per_size; ++draw) {
        attempt = aimed(truth, believed, move, drawn_shift(noise.observation, random), noise);
        refused = refusal(attempt) ? refused : std::nullopt;
    }
    if (!refused) {
        truth.robot = attempt.from;
        truth.apply(attempt.move);
        scatter(truth, *move.block(), noise, random);
    }
    return refused;
}

} // namespace bridge3d::simulator
