#include "courses.hpp"
#include "planning.hpp"

using namespace bridge3d;
using namespace bridge3d::testing;

namespace {

Scene with_suggestions(Scene scene, const Answer& plan) {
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
        {"does-not-fit", BlockFault::does_not_fit, "gets to Ground and Ledge, but not from Ledge to Top"},
        {"one-block-short", BlockFault::needed_elsewhere, "no way was seen from T1 to T2"},
    }));
    CAPTURE(name);
    const Scene scene = example("unsolvable/" + name);
    const Answer plan = plan_for(scene, {"search.max-iterations=20"});
    CHECK_THAT(plan.reason, mentions(words));
    REQUIRE(plan.explanation.value().blocks.size() == 1);
    CHECK(plan.explanation->blocks.front().fault == fault);
    CHECK(plan_for(with_suggestions(scene, plan)).status == Status::solved);
}

TEST_CASE("a course without its blocks is proved infeasible, and the suggested blocks give a plan") {
    int proved = 0;
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
        CAPTURE(seed);
        Random random(seed);
        Scene scene = disguised(World(random_course(2, random).scene), random).scene();
        scene.blocks.clear();
        const Answer plan = plan_for(scene);
        if (plan.status != Status::solved) {
            INFO(plan.reason);
            ++proved;
            CHECK(plan.status == Status::infeasible);
            CHECK(plan_for(with_suggestions(scene, plan)).status == Status::solved);
        }
    }
    CHECK(proved > 20);
}

TEST_CASE("a crate that is too heavy is named as what is in the way") {
    for (const std::string name : {"hard/doorway", "hard/buried-goal"}) {
        Scene scene = example(name);
        scene.robot.payload = 1;
        scene.blocks.front().mass = 2;
        const Answer plan = plan_for(scene);
        CHECK(plan.status == Status::infeasible);
        CHECK_THAT(plan.reason, mentions("Crate is in the way. Crate is too heavy"));
    }
}

TEST_CASE("a gap with no floor gets no suggestion") {
    Scene scene = example("hard/stepping-stones");
    scene.planes.erase(scene.planes.begin() + 1);
    const Answer plan = plan_for(scene);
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
    RoleInstances instances(load_pipeline({}));
    const auto unruly = std::make_shared<Unruly>();
    unruly->inner = std::exchange(instances.navigation, unruly);
    SilentLog log;
    CHECK(solve(World(scene), instances.roles(), {.time_limit = 1000, .max_iterations = 5}, {log}).status ==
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
