#include "host/checks/fixtures.hpp"
#include "host/checks/suites.hpp"

#include <bridge3d/roles/collision.hpp>

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace bridge3d {
namespace {

Verdict ask_collision(Trial& trial, const Collision& plugin, const World& world, const Motion& motion) {
    trial.next(fmt::format("checking a {} from {} to {}", motion.via == Via::walk ? "walk" : "step",
                           stance_text(world, motion.from), stance_text(world, motion.to)));
    return plugin.check(world, motion);
}

/// Calls `visit(world, motion)` for random motions that have footing, and set out from where the body is clear.
template <class Visit> void for_each_motion(Trial& trial, const Collision& plugin, const Visit& visit) {
    constexpr int draws = 150;
    for (const Fixture& fixture : fixtures()) {
        for (const World& world : fixture.stages()) {
            trial.show(world);
            for (int i = 0; i < draws; ++i) {
                const Stance from = random_stance(world, trial.dice());
                Motion motion{from, random_stance(world, trial.dice())};
                for (int tries = 0; motion.to.on != from.on && tries < 20 && check_footing(world, motion); ++tries) {
                    motion = {from, random_stance(world, trial.dice()), Via::step};
                }
                if (!check_footing(world, motion) && !check_stance(world, from) &&
                    !ask_collision(trial, plugin, world, {from, from})) {
                    visit(world, motion);
                }
            }
        }
    }
}

void tells_walls_from_floor(Trial& trial) {
    const auto plugin = trial.create<Collision>();
    const std::vector<World> stages = fixtures()[1].stages();
    const auto walk = [&](const World& world, const Vec2& from, const Vec2& to) {
        trial.show(world);
        return ask_collision(trial, *plugin, world, {{with_z(from, 0), SolidId(0)}, {with_z(to, 0), SolidId(0)}});
    };
    const Verdict open = walk(stages[0], {2, 2}, {4, 2});
    expect(!open, open ? "nothing is in the way, yet " + describe(stages[0], *open) : "");
    expect(walk(stages[0], {2, 2}, {14, 2}).has_value(), "it lets the body through a thin wall");
    expect(walk(stages[0], {2, 5}, {14, 5}).has_value(), "it lets the body through a block");
    expect(walk(stages[2], {3, 3}, {3, 8}).has_value(), "it misses a block that has been moved");

    const World cleared = stages[0].without(BlockId(0));
    const Verdict door = walk(cleared, {2, 5}, {14, 5});
    expect(!door || door->solid != cleared.solid_of(BlockId(0)), "it collides with a block that is out of the world");
}

void a_motion_includes_its_end(Trial& trial) {
    const auto plugin = trial.create<Collision>();
    for_each_motion(trial, *plugin, [&](const World& world, Motion motion) {
        // A body that has a front keeps the heading in which it arrives.
        const Vec2 way = xy(motion.to.at - motion.from.at);
        motion.from.yaw = motion.to.yaw = std::atan2(way.y(), way.x());
        if (ask_collision(trial, *plugin, world, {motion.to, motion.to})) {
            expect(ask_collision(trial, *plugin, world, motion).has_value(),
                   "it calls the motion clear, but not standing at its end");
        }
    });
}

void traits_are_true(Trial& trial) {
    const auto plugin = trial.create<Collision>();
    for_each_motion(trial, *plugin, [&](const World& world, const Motion& motion) {
        const BodyTraits traits = plugin->traits(world);
        const Verdict verdict = ask_collision(trial, *plugin, world, motion);
        if (const Verdict by_rules = check_body(world, motion); by_rules && traits.keeps_scene_rules) {
            expect(verdict.has_value(),
                   "keeps_scene_rules is true and it calls the motion clear, but " + describe(world, *by_rules));
        }
        if (verdict && verdict->solid) {
            const double apart =
                distance(world.solid(*verdict->solid).footprint, Segment{xy(motion.from.at), xy(motion.to.at)});
            expect(apart <= traits.radius + axis_radius,
                   fmt::format("it collides with {}, {:.4g} from the axis, but its radius is {:.4g}",
                               world.name(*verdict->solid), apart, traits.radius));
        }
        if (world.held() && !traits.includes_load) {
            const World unloaded = world.placed(*world.held(), world.pose(*world.held())).without(*world.held());
            expect(verdict.has_value() == plugin->check(unloaded, motion).has_value(),
                   "includes_load is false, but its answer depends on the load");
        }
    });
}

void collision_answers_repeat(Trial& trial) {
    const auto plugin = trial.create<Collision>();
    std::shared_ptr<Collision> unused;
    const World* last = nullptr;
    for_each_motion(trial, *plugin, [&](const World& world, const Motion& motion) {
        if (std::exchange(last, &world) != &world) {
            unused = trial.create<Collision>();
        }
        expect(ask_collision(trial, *plugin, world, motion).has_value() == unused->check(world, motion).has_value(),
               "an instance that has seen other worlds answers differently from a new one");
    });
}

} // namespace

std::vector<Check> collision_suite() {
    return {{"it tells walls from open floor", tells_walls_from_floor},
            {"a motion includes its end", a_motion_includes_its_end},
            {"its traits are true", traits_are_true},
            {"answers repeat", collision_answers_repeat}};
}

} // namespace bridge3d
