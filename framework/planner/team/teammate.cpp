#include "planner/team/teammate.hpp"

#include "planner/moves/pushes.hpp"

namespace bridge3d::planner {

bool Teammate::can_move(BlockId block) const {
    return inputs.roles.manipulation.lifts(start.world, block) || can_push(start.world, block);
}

World with_skills_of(Team team, const World& world) {
    return world.revised([&](Scene& scene) {
        for (const Teammate& mate : team) {
            const Robot& other = mate.member.robot;
            scene.robot.max_stack = std::max(scene.robot.max_stack, other.max_stack);
            scene.robot.can_span = scene.robot.can_span || other.can_span;
            scene.robot.can_flip = scene.robot.can_flip || other.can_flip;
            if (other.can_span) {
                scene.robot.roughness = std::max(scene.robot.roughness, other.roughness);
            }
        }
    });
}

} // namespace bridge3d::planner
