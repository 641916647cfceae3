#include "planner/validation/schedule.hpp"
#include "planning.hpp"

using namespace bridge3d;
using namespace bridge3d::testing;

namespace {

/// A long hall, with a dock at the start's end that is one tote too high.
Scene hall() {
    return {.robot = {.radius = 0.3, .height = 1, .max_step = 0.3, .max_gap = 0.5, .reach = 1, .speed = 1},
            .start = {2, 2, 0},
            .goal = {{2, 8, 0.5}},
            .planes = {slab("Floor", {0, 0, 100, 10}, 0), slab("Dock", {0, 7, 90, 10}, 0.5)}};
}

Block tote(std::string name, double x) { return crate(std::move(name), {0.7, 0.7, 0.25}, {x, 3, 0}); }

} // namespace

TEST_CASE("of two blocks that would do, the near one is fetched, whichever is listed first") {
    Scene scene = hall();
    scene.blocks = {tote("Far", 80), crate("Near", {0.65, 0.65, 0.22}, {6, 3, 0})};
    for (int order = 0; order < 2; ++order) {
        const Plan plan = plan_for(scene);
        CHECK(plan.horizon() == 1);
        CHECK(validation::travel_length(plan.steps) < 20);
        std::ranges::reverse(scene.blocks);
    }
}

TEST_CASE("a block is pushed out of a doorway only until the robot gets past with room") {
    SilentLog log;
    const Plan plan = plan_for(io::parse_scene(R"(<scene><robot radius="0.3" max-push="30"/>
        <start at="1 3 0"/><goal at="7 5 0"/><plane name="Floor" top="0" x="0 20" y="0 6"/>
        <obstacle name="South" top="2" x="4.9 5.1" y="0 2.4"/><obstacle name="North" top="2" x="4.9 5.1" y="3.6 6"/>
        <block name="Cart" size="0.8 1 0.9" at="5 3 0" mass="20"/></scene>)",
                                               "door.xml", log));
    REQUIRE(plan.horizon() == 1);
    CHECK(std::ranges::find_if(plan.steps, &Action::push)->push()->by.norm() < 2.5);
    CHECK(plan.clearance > 0.05);
}

TEST_CASE("a step is pushed up to a shelf, and not under it") {
    const int start = GENERATE(range(0, 6));
    Scene scene = hall();
    scene.robot.reach = 0;
    scene.robot.max_push = 30;
    scene.planes = {slab("Floor", {0, 0, 4, 12}, 0), slab("Dock", {0, 7, 4, 12}, 0.5)};
    scene.planes.back().bottom = 0.45;
    scene.start = {2, 1, 0};
    scene.blocks = {crate("Step", {1, 1, 0.25}, {2, 3 + (0.3 * start), 0})};
    const Plan plan = plan_for(scene);
    REQUIRE(plan.horizon() == 1);
    const Vec2 by = std::ranges::find_if(plan.steps, &Action::push)->push()->by;
    CHECK(scene.blocks.front().pose.at.y() + by.y() + 0.5 < 7.1);
}

TEST_CASE("a move is made if it saves time, unless the fewest moves are asked for") {
    Scene scene = hall();
    scene.blocks = {tote("Tote", 4)};
    scene.ramps = {{"Ramp", {98, 8.5, 0}, {90, 8.5, 0.5}, 3}};
    scene.robot.handling_time = 5;
    CHECK(plan_for(scene).horizon() == 1);

    const Plan fewest = plan_for(scene, {"search.objective=moves"});
    CHECK(fewest.status == Status::solved);
    CHECK(fewest.horizon() == 0);

    scene.robot.handling_time = 500;
    CHECK(plan_for(scene).horizon() == 0);
}
