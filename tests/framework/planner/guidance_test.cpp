#include "planner/best_first/best_first.hpp"
#include "planner/guidance/guide.hpp"
#include "planner/guidance/relaxation.hpp"
#include "planner/moves/carrier.hpp"
#include "planner/moves/pushes.hpp"
#include "planning.hpp"

using namespace bridge3d;
using namespace bridge3d::planner;
using namespace bridge3d::testing;

namespace {

struct Preprocessed {
    explicit Preprocessed(const World& world) : start(validation::start_of(world)) {}

    AreaId area(std::string_view name) { return task.ground.areas_of(start.world.find(name).value()).front(); }
    Bank bank(std::string_view name) { return {area(name), task.ground[area(name)].low, task.ground[area(name)].high}; }
    const std::vector<Bridge>& bridges(std::string_view from, std::string_view to) {
        return task.bridges_of(task.blocks).between(bank(from), bank(to));
    }
    Evaluation evaluation() { return evaluation_of(task, start, 0.05); }

    Situation start;
    pipeline::RoleInstances instances{pipeline::load_pipeline({})};
    Caps caps;
    Task task{start, *instances.manipulation, {caps.solids.most, false}, caps};
};

/// Of a scene that has only planes and blocks.
Scene turned(Scene scene, double yaw) {
    for (Plane& plane : scene.planes) {
        plane.footprint.outline = transformed(plane.footprint.outline, {0, 0}, yaw);
    }
    const auto turn = [&](Vec3& point) { point = with_z(rotated(xy(point), yaw), point.z()); };
    for (Block& block : scene.blocks) {
        turn(block.pose.at);
        block.pose.yaw += yaw;
    }
    turn(scene.start);
    turn(scene.goal.at);
    return scene;
}

} // namespace

TEST_CASE("flush planes are one area if they share an edge, and a wall between two areas is a barrier") {
    Scene scene{.robot = {.radius = 0.2, .max_step = 1.2, .max_gap = 0.35, .reach = 1.9},
                .start = {0.5, 0.5, 0},
                .goal = {{2.5, 1.5, 0}}};
    scene.planes = {slab("A", {0, 0, 1, 1}, 0), slab("B", {1, 0, 2, 1}, 0), slab("C", {2, 1, 3, 2}, 0),
                    slab("Wall", {2, 0, 2.3, 1}, 3), slab("Beyond", {2.3, 0.1, 3, 0.9}, 0)};
    Preprocessed preprocessed{World(scene)};
    CHECK(preprocessed.area("A") == preprocessed.area("B"));
    CHECK(preprocessed.area("B") != preprocessed.area("C"));
    CHECK(preprocessed.task.ground.barrier(preprocessed.area("B"), preprocessed.area("Beyond")) == 3);
    CHECK(preprocessed.task.ground.barrier(preprocessed.area("B"), preprocessed.area("Wall")) < 0);
}

TEST_CASE("a ledge is no part of its area if it has room for neither the body, a block nor a plank's end") {
    const auto [ledge, block, can_span, is_kept] = GENERATE(table<double, double, bool, bool>({
        {0, 1, false, false},
        {1e-7, 1, true, false},
        {0.15, 1, false, false},
        {0.15, 0.12, false, true},
        {0.15, 1, true, true},
        {0.18, 1, false, true},
        {0.3, 1, false, true},
    }));
    const double yaw = GENERATE(0.0, 0.3, 0.5, 1.0);
    CAPTURE(ledge, block, can_span, yaw);
    Scene scene{
        .robot = {.radius = 0.2, .max_step = 1.2, .max_gap = 2, .reach = 1.9}, .start = {1, 1, 0}, .goal = {{9, 1, 2}}};
    scene.planes = {slab("Terrace", {0, 0, 60, 8}, 0), slab("Upper", {5, ledge, 60 - ledge, 8 - ledge}, 2)};
    scene.blocks = {crate("Step", {1, block, 1}, {3, 3, 0})};
    scene.robot.can_span = can_span;
    Preprocessed preprocessed{World(turned(scene, yaw))};
    REQUIRE(preprocessed.task.ground.areas_of(SolidId(0)).size() == 1);
    const Area& area = preprocessed.task.ground[preprocessed.area("Terrace")];
    CHECK(bounds(transformed(area.shape.outline, {0, 0}, -yaw)).max_x == Approx(is_kept ? 60 : 5));
    CHECK((is_kept || area.size == Approx(40)));
}

TEST_CASE("a balcony stays whole, however the flush walls beside it bend away") {
    const double bend = GENERATE(-3.0, -0.3, 0.0, 0.3, 1.0, 3.0);
    const double yaw = GENERATE(0.0, 0.5, 2.0);
    CAPTURE(bend, yaw);
    const Ring tower{{6, 3}, {6 + bend, 0}, {10, 0}, {10, 9}, {6 + bend, 9}, {6, 6}};
    Ring plinth = tower;
    plinth.insert(plinth.end(), {{6, 4.7}, {5.6, 4.7}, {5.6, 4.3}, {6, 4.3}});
    const Scene scene{
        .robot = {.radius = 0.3, .max_step = 1.2, .max_gap = 2, .reach = 1.9},
        .start = {1, 1, 0},
        .goal = {{8, 4, 1.5}},
        .planes = {{"Plinth", {plinth, {}}, 0.5}, {"Tower", {tower, {}}, 1.5}, slab("Ground", {0, 0, 10, 9}, 0)},
        .blocks = {crate("Box", {0.3, 0.3, 0.25}, {2, 3, 0})}};
    Preprocessed preprocessed{World(turned(scene, yaw))};
    REQUIRE(preprocessed.task.ground.areas_of(SolidId(0)).size() == 1);
    CHECK(preprocessed.task.ground[preprocessed.area("Plinth")].size == Approx(0.16).margin(1e-4));
}

TEST_CASE("a pad at a corner stays whole between two ledges") {
    const double yaw = GENERATE(0.0, 0.5, 2.0);
    CAPTURE(yaw);
    const Ring plinth{{5.6, 2.6}, {6, 2.6}, {6, 2.9}, {10, 2.9}, {10, 6}, {5.9, 6}, {5.9, 3}, {5.6, 3}};
    const Scene scene{
        .robot = {.radius = 0.3, .max_step = 1.2, .max_gap = 2, .reach = 1.9},
        .start = {1, 1, 0},
        .goal = {{8, 4, 1.5}},
        .planes = {{"Plinth", {plinth, {}}, 0.5}, slab("Tower", {6, 3, 10, 6}, 1.5), slab("Ground", {0, 0, 10, 9}, 0)},
        .blocks = {crate("Box", {0.3, 0.3, 0.25}, {2, 3, 0})}};
    Preprocessed preprocessed{World(turned(scene, yaw))};
    REQUIRE(preprocessed.task.ground.areas_of(SolidId(0)).size() == 1);
    CHECK(preprocessed.task.ground[preprocessed.area("Plinth")].size == Approx(0.16).margin(1e-4));
}

TEST_CASE("the symbolic problem has the steps beyond what one block bridges too") {
    const Scene scene{.start = {1, 1, 0},
                      .goal = {{19, 1, 3}},
                      .planes = {slab("Floor", {0, 0, 10, 9}, 0), slab("Dock", {10, 0, 16, 9}, 2),
                                 slab("Top", {16, 0, 20, 9}, 3), slab("Far", {40, 0, 44, 9}, 0),
                                 slab("Further", {44, 0, 48, 9}, 1)},
                      .blocks = {crate("Step", {1, 1, 1}, {5, 5, 0})}};
    Preprocessed preprocessed{World(scene)};
    Random random(1);
    SilentLog log;
    Context context{random, {}, log};
    const SymbolicProblem problem =
        model_of({preprocessed.task, preprocessed.start, preprocessed.instances.roles(), {}}, context).problem;
    const auto is_linked = [&](std::string_view from, std::string_view to) {
        const auto name = [&](SpotId spot) {
            return problem.surface_names[problem.spots[spot.index()].surface.index()];
        };
        return std::ranges::any_of(problem.links,
                                   [&](const Link& link) { return name(link.from) == from && name(link.to) == to; });
    };
    CHECK(is_linked("Dock", "Top"));
    CHECK(is_linked("Top", "Dock"));
    CHECK(is_linked("Far", "Further"));
}

TEST_CASE("stairs, stones, planks and piers are all piers in a line") {
    const auto [name, from, to, moves, piers] =
        GENERATE(table<std::string, std::string, std::string, int, std::size_t>({
            {"hard/staircase-3", "Ground", "Dock", 3, 3},
            {"hard/stepping-stones", "Near", "Far", 2, 2},
            {"stacking/pyramid-4", "Floor", "Dock", 10, 4},
            {"flipping/two-faces", "Floor", "Dock", 2, 2},
            {"wedges/kerb", "Floor", "Dock", 1, 1},
            {"spanning/plank", "Near", "Far", 1, 0},
            {"spanning/pier", "Near", "Far", 3, 1},
        }));
    CAPTURE(name);
    Preprocessed preprocessed(example_world(name));
    const std::vector<Bridge>& bridges = preprocessed.bridges(from, to);
    REQUIRE_FALSE(bridges.empty());
    CHECK(bridges.front().moves() == moves);
    CHECK(bridges.front().piers().size() == piers);
}

TEST_CASE("a bridge is no longer than the soles allow, and a block is built on where a wall leaves no room on it") {
    Scene scene{
        .robot = {.radius = 0.35, .max_step = 0.3, .max_drop = 0.3, .max_gap = 0.6, .reach = 1.1},
        .start = {1, 1, 0},
        .goal = {{8, 1, 0}},
        .planes = {slab("Near", {0, 0, 5, 4}, 0), slab("Pit", {5, 0, 6.7, 4}, -0.4), slab("Far", {6.7, 0, 9, 4}, 0)},
        .blocks = {crate("A", {0.6, 0.6, 0.4}, {2, 2, 0}), crate("B", {0.6, 0.6, 0.4}, {3, 3, 0})}};
    scene.robot.foot_radius = GENERATE(0.0, 0.12);
    CHECK(Preprocessed(World(scene)).evaluation().moves == (scene.robot.foot_radius > 0 ? 2 : 1));

    scene.robot.max_stack = 2;
    scene.robot.ground_clearance = 0.3;
    scene.goal.at.z() = 0.85;
    scene.planes = {slab("Floor", {0, 0, 6, 4}, 0), slab("Dock", {6, 0, 9, 4}, 0.85)};
    scene.blocks = {crate("Base", {0.3, 0.6, 0.28}, {5.84, 2, 0}), crate("B", {0.3, 0.6, 0.28}, {3, 3, 0}),
                    crate("C", {0.3, 0.6, 0.28}, {2, 2, 0})};
    CHECK(Preprocessed(World(scene)).evaluation().moves == 2);
}

TEST_CASE("there is no bridge of blocks that are too few, too weak or too steep") {
    for (const std::string name : {"hopeless/too-few", "hopeless/only-cartons", "hopeless/wedge-too-steep"}) {
        CAPTURE(name);
        CHECK(Preprocessed(example_world(name)).bridges("Floor", "Dock").empty());
    }
}

TEST_CASE("the relaxed plan counts what must be taken away or dug out, and names it") {
    const Evaluation door = Preprocessed(example_world("hard/corridor")).evaluation();
    CHECK(door.moves >= 1);
    CHECK(door.blocks[0].in_the_way);
    CHECK_FALSE(door.blocks[1].at_hand);
    const Evaluation buried = Preprocessed(example_world("stacking/unstack")).evaluation();
    CHECK(buried.moves == 3);
    CHECK(buried.blocks[2].in_the_way);
    CHECK(Preprocessed(example_world("hard/no-moves")).evaluation().moves == 0);
    CHECK_FALSE(Preprocessed(example_world("unsolvable/stranded-block")).evaluation().moves);
}

TEST_CASE("a block that takes much of its floor does not stand free, even if the robot can get round it") {
    const double side = GENERATE(2.2, 6.0);
    const Scene scene{.start = {1, 1, 0},
                      .goal = {{18, 5, 3}},
                      .planes = {slab("Floor", {0, 0, 15, 11}, 0), slab("Ledge", {15 - side, 4, 15, 4 + side}, 1),
                                 slab("Dock", {15, 0, 20, 11}, 3)},
                      .blocks = {crate("Tall", {1.8, 1.8, 4}, {13.9, 5.1, 1}), crate("Step", {1, 1, 1}, {3, 3, 0})}};
    CHECK(Preprocessed(World(scene)).evaluation().blocks[0].stands_free == (side > 3));
}

TEST_CASE("every pose for a preferred operator rests by the rules, in range of its anchors, and the first butts "
          "against the dock") {
    Preprocessed preprocessed(example_world("footing/carton"));
    const Evaluation evaluation = preprocessed.evaluation();
    const PreferredOperator& preferred = evaluation.preferred.at(0);
    const Face& face = *preprocessed.task.materials[preferred.tier].faces.at(0);
    const World lifted = preprocessed.start.world.lifted(face.block);
    Random random(1);
    const PoseQuery query{preferred.purpose, face.block, face.up, face.shape, {2, 6}, 0.05};
    const std::vector<Placement> placements = Poses(lifted, query, preprocessed.caps, random).all(lifted);
    REQUIRE(placements.size() > 3);
    CHECK(lifted.name(lifted.solid_of(face.block)) == "Crate");
    CHECK(placements.front().pose.at.x() == Approx(9 - 0.05 - 0.3));
    for (const Placement& to : placements) {
        CHECK_FALSE(check_place(lifted, lifted.posed(face.block, to.pose), to.on));
        CHECK(misfit(lifted.posed(face.block, to.pose), preferred.purpose.anchors));
    }
}

TEST_CASE("from a block, only one that is a step from it and too high for the floor leapfrogs") {
    Scene scene{.robot = {.radius = 0.2, .max_step = 0.6, .max_drop = 0.6, .max_gap = 0.6, .reach = 1.9},
                .start = {1, 1, 0},
                .goal = {{9, 1, 5}},
                .planes = {slab("Floor", {0, 0, 8, 8}, 0), slab("Tower", {8, 0, 10, 2}, 5)},
                .blocks = {crate("Perch", {1, 1, 0.5}, {3, 3, 0}), crate("Fit", {1, 1, 1}, {6, 6, 0}),
                           crate("Tall", {1, 1, 1.5}, {1, 6, 0})}};
    Preprocessed preprocessed{World(scene)};
    const Evaluation evaluation = preprocessed.evaluation();
    const std::vector<Operator> groups = leapfrogs(preprocessed.task, preprocessed.start.world, evaluation);
    REQUIRE(groups.size() == 1);
    const std::vector<Operator> carries = groups.front().members(preprocessed.start);
    REQUIRE(carries.size() == 1);
    CHECK(carries.front().face->block == BlockId(1));
    CHECK(contains(*carries.front().purpose->anchors.at(0).area, {3, 3}));
}

TEST_CASE("a lane ends where the block meets something, and every stop along it is a push that the rules allow") {
    const World world = example_world("pushing/round-the-wall");
    const std::vector<Lane> lanes = lanes_of(world, BlockId(0), false);
    REQUIRE(lanes.size() == 4);
    for (const Lane& lane : lanes) {
        CHECK((lane.direction.x() < 0.5 || lane.length == Approx(1.75).margin(1e-4)));
        CHECK_FALSE(push_along(world, BlockId(0), lane, lane.length + 0.01));
        for (const double stop : stops_along(world, BlockId(0), lane, 0.03)) {
            CHECK(push_along(world, BlockId(0), lane, stop));
        }
    }
}
