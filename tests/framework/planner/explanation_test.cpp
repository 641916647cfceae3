#include "courses.hpp"
#include "planning.hpp"

using namespace bridge3d;
using namespace bridge3d::testing;

namespace {

Scene with_suggestions(Scene scene, const Plan& plan) {
    for (const SuggestedBlock& block : plan.explanation.value().suggestions) {
        scene.blocks.push_back(
            crate("Suggested" + std::to_string(scene.blocks.size()), block.size, block.pose.at, block.pose.yaw));
    }
    return scene;
}

} // namespace

TEST_CASE("the reason says why each block fails, and the suggested block gives a plan") {
    const auto [name, fault, words] = GENERATE(table<std::string, BlockFault, std::string>({
        {"too-short", BlockFault::too_short,
         "B is too low. A block 0.8 to 1.2 high on Ground, next to Table, would do"},
        {"over-payload", BlockFault::too_heavy, "not from Ground to Table, which is 2 higher"},
        {"stranded-block", BlockFault::out_of_reach, "B is out of reach"},
        {"does-not-fit", BlockFault::does_not_fit, "from Ledge to Top, which is 2 higher"},
        {"one-block-short", BlockFault::needed_elsewhere, "no way was seen from T1 to T2"},
    }));
    CAPTURE(name);
    const Scene scene = example("unsolvable/" + name);
    const Plan plan = plan_for(scene, {"search.max-iterations=20"});
    CHECK_THAT(plan.reason, mentions(words));
    REQUIRE(plan.explanation.value().blocks.size() == 1);
    CHECK(plan.explanation->blocks.front().fault == fault);
    CHECK(plan_for(with_suggestions(scene, plan)).status == Status::solved);
}

TEST_CASE("a course without its blocks is proved infeasible, and the suggested blocks give a plan") {
    int proved = 0;
    int helped = 0;
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
        CAPTURE(seed);
        Random random(seed);
        Scene scene = disguised(World(random_course(2, random).scene), random).scene();
        scene.blocks.clear();
        const Plan plan = plan_for(scene);
        if (plan.status != Status::solved) {
            INFO(plan.reason);
            ++proved;
            CHECK(plan.status == Status::infeasible);
            if (!plan.explanation.value().suggestions.empty()) {
                ++helped;
                CHECK(plan_for(with_suggestions(scene, plan)).status == Status::solved);
            }
        }
    }
    CHECK(helped >= proved - 3);
    CHECK(proved > 20);
}

TEST_CASE("a crate that is too heavy is named as what is in the way") {
    for (const std::string name : {"hard/doorway", "hard/buried-goal"}) {
        Scene scene = example(name);
        scene.robot.payload = 1;
        scene.blocks.front().mass = 2;
        const Plan plan = plan_for(scene);
        CHECK(plan.status == Status::infeasible);
        CHECK_THAT(plan.reason, mentions("Crate is in the way. Crate is too heavy"));
    }
}

TEST_CASE("a gap with no floor gets no suggestion") {
    Scene scene = example("hard/stepping-stones");
    scene.planes.erase(scene.planes.begin() + 1);
    const Plan plan = plan_for(scene);
    CHECK(plan.status == Status::infeasible);
    CHECK_THAT(plan.reason, mentions("not from Near to Far, which is 3.8 away"));
    CHECK(plan.explanation.value().suggestions.empty());
}

TEST_CASE("there is no proof where it is switched off, or a plugin may break the scene's rules") {
    const Scene scene = example("unsolvable/too-short");
    CHECK(plan_for(scene, {"search.prove=false", "search.max-iterations=5"}).status == Status::exhausted);

    struct Unruly final : NavigReach {
        std::shared_ptr<NavigReach> inner;
        std::shared_ptr<const NavigView> view(const World& world, Context& context) override {
            return inner->view(world, context);
        }
    };
    pipeline::RoleInstances instances(pipeline::load_pipeline({}));
    const auto unruly = std::make_shared<Unruly>();
    unruly->inner = std::exchange(instances.navigation, unruly);
    SilentLog log;
    CHECK(pipeline::solve(World(scene), instances.roles(), {.time_limit = 1000, .max_iterations = 5}, {log}).status ==
          Status::exhausted);
}

TEST_CASE("the reason names a ramp that is too steep, and a ceiling that is too low") {
    Scene steep = example("hard/steep-ramp");
    steep.blocks.clear();
    CHECK_THAT(plan_for(steep).reason, mentions("The ramp Chute slopes 38.6598 degrees"));
    Scene low = example("unsolvable/too-short");
    low.blocks.front().height = 1;
    low.planes.push_back(slab("Ceiling", {0, 0, 24, 16}, 4, 3));
    low.planes.push_back(slab("Canopy", {10, 0, 17, 16}, 3, 1.5));
    low.planes[1] = slab("Table", {17, 0, 24, 16}, 2);
    CHECK_THAT(plan_for(low).reason, mentions("Canopy"));
}

TEST_CASE("the reason tells too low from too short, and each remedy gives a plan") {
    const auto [name, words] = GENERATE(table<std::string, std::string>({
        {"cannot-stack", "With max-stack 2"},
        {"too-few", "Tote1, Tote2 and Tote3 are too low"},
        {"only-cartons", "Carton is too weak"},
        {"plank-too-short", "Plank is too short to span it"},
        {"wedge-too-steep", "Wedge is too steep. A wedge 0.3 high and at least 1.5 long"},
        {"too-heavy-to-push", "max-push 50"},
    }));
    CAPTURE(name);
    const Plan plan = plan_for(example_world("hopeless/" + name));
    CHECK(plan.status == Status::infeasible);
    REQUIRE_FALSE(plan.remedies.empty());
    CHECK_THAT(plan.reason, mentions(words));
    for (const Remedy& remedy : plan.remedies) {
        std::vector<std::string> command{"plan", scene_path("hopeless/" + name)};
        for (const std::string& setting : remedy.settings) {
            command.insert(command.end(), {"--set", setting});
        }
        CHECK(run_bridge3d(command).exit_code == 0);
    }
}

TEST_CASE("blocks are suggested for a ledge that is too narrow for those that are there") {
    const Scene scene{
        .robot =
            {.radius = 0.3, .height = 0.6, .ground_clearance = 0.28, .max_step = 0.3, .max_gap = 0.6, .reach = 1.5},
        .start = {1, 1, 0.5},
        .goal = {{8, 2, 1}},
        .planes = {slab("Near", {0, 0, 4.6, 4}, 0.5), slab("Shelf", {5, 0, 10, 4}, 0),
                   slab("Upper", {5.25, 0, 10, 4}, 1)},
        .blocks = {crate("Mat", {1, 1, 0.02}, {2, 3, 0.5})}};
    const Plan plan = plan_for(scene);
    CHECK_THAT(plan.reason, mentions("on Shelf"));
    CHECK(plan_for(with_suggestions(scene, plan)).status == Status::solved);
}

TEST_CASE("a suggestion asks for more blocks like those that are there, or for a plank") {
    const auto first_block_only = [](Scene& scene) { scene.blocks.resize(1); };
    const World one_tote = example_world("stacking/stack-two").revised(first_block_only);
    CHECK_THAT(plan_for(one_tote).reason, mentions("Two more blocks like Tote1 would do"));
    const World no_plank = example_world("spanning/plank").revised([](Scene& scene) { scene.blocks.clear(); });
    CHECK_THAT(plan_for(no_plank).reason, mentions("gets to Near, but not") && mentions("A plank at least 1.5 long"));
}

TEST_CASE("blocks that are wished for leave room for their stair") {
    Random random(GENERATE(range<std::uint64_t>(0, 6)));
    CHECK_THAT(plan_for(disguised(example_world("hopeless/too-few"), random)).reason, mentions("12 more blocks like"));
}

TEST_CASE("a sill is blamed on ground-clearance, and a cable on step-over") {
    Scene scene{.robot = {.radius = 0.3, .max_step = 0.02, .max_drop = 0.02, .max_gap = 0.05, .reach = 1.9},
                .start = {1, 1, 0},
                .goal = {{9, 1, 0}},
                .planes = {slab("Floor", {0, 0, 10, 2}, 0), slab("Sill", {5, 0, 5.1, 2}, 0.01)}};
    CHECK_THAT(plan_for(scene).reason, mentions("With ground-clearance 0.01") && !mentions("max-gap is"));
    scene.planes.pop_back();
    scene.obstacles = {{"Cable", {rectangle(Box{5, 0, 5.02, 2}), {}}, 0.01}};
    CHECK_THAT(plan_for(scene).reason,
               mentions("Cable is in the way") && mentions("ground-clearance 0.01 and step-over 0.01"));
}

TEST_CASE("a plugin's veto is given as that plugin's") {
    const Plan plan = plan_for(example("robots/high-shelf"),
                               {"manip-reach.plugin=arm", "manip-reach.max-reach=0.05", "manip-reach.min-reach=0"});
    CHECK(plan.status != Status::solved);
    CHECK_THAT(plan.reason, mentions("The scene's own robot has a plan, but the manip-reach plugin arm"));
}

TEST_CASE("an answer that is no proof finds no fault with a block") {
    const Plan plan = plan_for(example("unsolvable/too-short"), {"search.prove=false", "search.max-iterations=5"});
    CHECK_THAT(plan.reason, mentions("though there may be one") && !mentions("too low"));
    CHECK(plan.explanation.value().blocks.empty());
}

TEST_CASE("the reason names the attribute to give where a cautious default stops the robot") {
    const auto [robot, words] = GENERATE(table<std::string, std::string>({
        {"reach='1' mass='20' carry-height='0.1'", "climbs no step until it is given a max-step"},
        {"max-step='0' reach='1' mass='20' carry-height='0.1'", "a max-step above 0"},
        {"max-step='0.3' reach='0' mass='20' carry-height='0.1'", "a reach above 0"},
        {"max-step='0.3' mass='20' carry-height='0.1'", "picks nothing up until it is given a reach"},
        {"max-step='0.3' reach='1' mass='20' carry-height='0.1' payload='0'", "lifts nothing, since its payload is 0"},
        {"max-step='0.3' reach='1' carry-height='0.1'", "until it is given a mass"},
        {"max-step='0.3' reach='1' mass='20'", "unless the robot is given another carry-height"},
    }));
    CAPTURE(robot);
    const auto room = [](const std::string& attributes) {
        SilentLog log;
        return io::parse_scene("<scene><robot radius='0.2' height='0.6' " + attributes + R"(/>
            <start at="1 1 0"/><goal at="9 2 0.55"/>
            <plane name="Floor" top="0" x="0 10" y="0 4"/><plane name="Dock" top="0.55" x="8 10" y="0 4"/>
            <obstacle name="Beam" bottom="0.7" top="3" x="4 5" y="-1 5"/>
            <block name="Tote" size="0.6 0.6 0.28" at="2 3 0" max-load="50"/></scene>)",
                               "room.xml", log);
    };
    const Plan plan = plan_for(room(robot), {"search.max-iterations=20"});
    CHECK(plan.status != Status::solved);
    CHECK_THAT(plan.reason, mentions(words));
    CHECK(plan_for(room("max-step='0.3' reach='1' mass='20' carry-height='0.1'")).horizon() == 1);
    // An arm in the pipeline needs no reach in the scene.
    CHECK(plan_for(room("max-step='0.3' mass='20' carry-height='0.1'"),
                   {"manip-reach.plugin=arm", "manip-reach.max-reach=1"})
              .horizon() == 1);
}

TEST_CASE("what the reason says of max-gap's default holds whether or not max-gap is given") {
    const auto reason_with = [](const std::string& max_gap) {
        SilentLog log;
        return plan_for(io::parse_scene("<scene><robot radius='0.2' max-step='0.3' reach='1' " + max_gap + R"(/>
            <start at="1 1 0"/><goal at="7 1 0"/>
            <plane name="Near" top="0" x="0 4" y="0 2"/><plane name="Far" top="0" x="5 9" y="0 2"/></scene>)",
                                        "gap.xml", log))
            .reason;
    };
    for (const std::string max_gap : {"", "max-gap='0.6'"}) {
        CHECK_THAT(reason_with(max_gap),
                   mentions("(max-gap is 0.6)") && !mentions("unless the robot is given") &&
                       mentions("A step spans at most max-gap, whose default is twice max-step."));
    }
    CHECK_THAT(reason_with("max-gap='0.7'"), mentions("(max-gap is 0.7)") && !mentions("twice max-step"));
}

TEST_CASE("a robot that has no reach is proved to fetch nothing") {
    SilentLog log;
    const Plan plan = plan_for(io::parse_scene(R"(<scene><robot radius="0.3" max-step="0.3"/>
        <start at="1 1 0"/><goal at="7 2 0.55"/>
        <plane name="Floor" top="0" x="0 8" y="0 4"/><plane name="Dock" top="0.55" x="6 8" y="0 4"/>
        <block name="Crate" size="0.8 0.8 0.28" at="2 3 0"/></scene>)",
                                               "dock.xml", log));
    CHECK(plan.status == Status::infeasible);
    CHECK_THAT(plan.reason, mentions("until it is given a reach"));
}

TEST_CASE("a block at the top of a ramp is in the way, and is neither a step nor a roof") {
    SilentLog log;
    const Plan plan = plan_for(io::parse_scene(R"(<scene><robot like="wheeled"/><start at="1 1 0"/><goal at="14 1 1.5"/>
        <plane name="Floor" top="0" x="0 16" y="0 5"/><plane name="Deck" top="1.5" bottom="1.3" x="12 16" y="0 5"/>
        <ramp name="Ramp" from="3 4 0" to="12 4 1.5" width="1.2"/>
        <block name="Crate" size="0.5 1.2 0.5" at="12.3 4 1.5" mass="20"/></scene>)",
                                               "ramp.xml", log),
                               {"search.max-iterations=5"});
    CHECK_THAT(plan.reason, mentions("Crate is in the way") && !mentions("higher") && !mentions("headroom"));
}

TEST_CASE("a ledge that is too high is not in its own way, however it slopes") {
    const std::string ledge = GENERATE("<plane name='Ledge' top='0.31' slope='-0.02 0.05' x='4.05 7' y='0 3'/>",
                                       "<plane name='Ledge' top='0.31' slope='0.05 0' x='4.05 7' y='0 3'/>",
                                       "<ramp name='Ledge' from='5.525 0 0.26' to='5.525 3 0.36' width='2.95'/>");
    CAPTURE(ledge);
    SilentLog log;
    const Plan plan = plan_for(io::parse_scene(R"(<scene><robot radius="0.19" max-step="0.15" reach="0.9"/>
        <start at="1 1 0"/><goal at="5.525 1.5 0.31"/><plane name="Floor" top="0" x="0 4" y="0 3"/>
        <block name="Crate" size="0.7 0.5 0.56" at="2 2 0"/>)" +
                                                   ledge + "</scene>",
                                               "ledge.xml", log));
    CHECK_THAT(plan.reason, mentions("higher (max-step is 0.15)") && mentions("Crate is too tall"));
    CHECK_FALSE(plan.explanation.value().gap.value().barrier);
}

TEST_CASE("a barrier does not hide that the far side is too high as well") {
    Scene scene{.start = {1, 1, 0},
                .goal = {{9, 1, 2}},
                .planes = {slab("Floor", {0, 0, 5, 2}, 0), slab("Dock", {5.2, 0, 10, 2}, 2)}};
    scene.obstacles = {{"Fence", {rectangle(Box{5, -3, 5.2, 5}), {}}, 5}};
    CHECK_THAT(plan_for(scene).reason, mentions("2 higher (max-step is 1.2), and Fence is in the way"));
}
