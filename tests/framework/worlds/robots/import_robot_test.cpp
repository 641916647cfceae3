#include "files/io/xml.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

#include <fmt/format.h>

#if BRIDGE3D_WITH_URDFDOM
namespace bridge3d::testing {
namespace {

std::string urdf_link(const std::string& name, const std::string& shape, const std::string& at = "0 0 0",
                      double mass = 1) {
    return fmt::format(
        R"(<link name="{}"><collision><origin xyz="{}"/><geometry>{}</geometry></collision>)"
        R"(<inertial><mass value="{}"/><inertia ixx="1" ixy="0" ixz="0" iyy="1" iyz="0" izz="1"/></inertial></link>)"
        "\n",
        name, at, shape, mass);
}

std::string urdf_joint(const std::string& child, const std::string& parent, const std::string& at,
                       const std::string& axis = "0 1 0", double limit = 2.5) {
    return fmt::format(R"(<joint name="{0}" type="revolute"><parent link="{1}"/><child link="{0}"/><origin xyz="{2}"/>)"
                       R"(<axis xyz="{3}"/><limit lower="-{4}" upper="{4}" effort="9" velocity="9"/></joint>)"
                       "\n",
                       child, parent, at, axis, limit);
}

/// Its trunk is a mesh in a package, and its hips are 0.2 ahead and 0.1 aside. Its names say nothing.
std::string dog_urdf() {
    std::string urdf =
        "<robot name=\"dog\">\n" +
        urdf_link("trunk", R"(<mesh filename="package://kit/trunk.obj" scale="0.25 0.1 0.05"/>)", "0 0 0", 6);
    for (const auto& [leg, at] :
         {std::pair{"a", "-0.2 -0.1 0"}, {"b", "0.2 0.1 0"}, {"c", "-0.2 0.1 0"}, {"d", "0.2 -0.1 0"}}) {
        const std::string knee = fmt::format("{}2", leg);
        urdf += urdf_link(leg, R"(<box size="0.02 0.02 0.2"/>)", "0 0 -0.1") + urdf_joint(leg, "trunk", at) +
                urdf_link(knee, R"(<sphere radius="0.02"/>)", "0 0 -0.2") + urdf_joint(knee, leg, "0 0 -0.2");
    }
    return urdf + "</robot>\n";
}

/// Two wheels, and an arm of six joints that points straight ahead.
std::string rover_urdf() {
    std::string urdf = "<robot name=\"rover\">\n" + urdf_link("base", R"(<box size="0.4 0.3 0.3"/>)", "0 0 0.1", 90);
    for (const auto& [wheel, at] : {std::pair{"left", "0 0.2 0"}, {"right", "0 -0.2 0"}}) {
        urdf += urdf_link(wheel, R"(<sphere radius="0.1"/>)") + urdf_joint(wheel, "base", at, "0 1 0", 99);
    }
    const std::string bone = R"(<box size="0.4 0.04 0.04"/>)";
    const std::string knuckle = R"(<box size="0.04 0.04 0.04"/>)";
    return urdf + urdf_link("j1", knuckle) + urdf_joint("j1", "base", "0 0 0.45", "0 0 1") +
           urdf_link("j2", bone, "0.25 0 0") + urdf_joint("j2", "j1", "0 0 0.05") + urdf_link("j3", bone, "0.25 0 0") +
           urdf_joint("j3", "j2", "0.5 0 0", "0 1 0", 2.9) + urdf_link("j4", knuckle) +
           urdf_joint("j4", "j3", "0.5 0 0", "1 0 0") + urdf_link("j5", knuckle) + urdf_joint("j5", "j4", "0 0 0") +
           urdf_link("j6", knuckle, "0.08 0 0") + urdf_joint("j6", "j5", "0 0 0", "1 0 0") + "</robot>\n";
}

struct Workshop {
    Workshop() {
        folder.write("kit/trunk.obj", "v -1 -1 -1\nv 1 1 -1\nv 1 -1 1\nv -1 1 1\nf 1 2 3\nf 1 3 4\nf 1 4 2\nf 2 4 3\n");
    }

    [[nodiscard]] Outcome convert(const std::string& urdf, std::vector<std::string> options = {}) const {
        std::filesystem::remove_all(folder / "out");
        options.insert(options.begin(), {"import-robot", folder.write("kit/urdf/r.urdf", urdf), "-o", folder / "out"});
        return run_bridge3d(options);
    }

    [[nodiscard]] double figure(const char* name) const {
        return std::stod(io::read_xml(folder / "out/robot.xml").attribute(name)->value);
    }

    TempFolder folder;
};

std::string with_change(std::string text, const std::string& old, const std::string& changed) {
    return text.replace(text.find(old), old.size(), changed);
}

} // namespace

TEST_CASE("A quadruped is measured in its standing pose, and plans with its own legs") {
    const Workshop shop;
    std::string srdf =
        R"(<robot><group_state name="lying"/><group_state name="standing"><joint name="root" value="0 0 1 0 0 0 1"/>)";
    for (const char* leg : {"a", "b", "c", "d"}) {
        srdf += fmt::format(R"(<joint name="{0}" value="0.7"/><joint name="{0}2" value="-1.4"/>)", leg);
    }
    shop.folder.write("kit/srdf/r.srdf", srdf + "</group_state></robot>");
    const Outcome outcome = shop.convert(dog_urdf(), {"--set", "robot.max-step=0.15", "--set", "robot.max-push=9"});
    REQUIRE(outcome.exit_code == 0);
    CHECK_THAT(outcome.out, mentions("b2, d2, c2 and a2") && mentions("hip 0.2 0.1 0.32") && mentions("speed"));
    CHECK_THAT(outcome.out, !mentions("max-push") && !mentions("tucked"));
    CHECK(shop.figure("mass") == 14);
    CHECK(shop.figure("height") == Approx((0.4 * std::cos(0.7)) + 0.02 + 0.05).margin(0.002));
    // The rear knees are the furthest out.
    CHECK(shop.figure("radius") ==
          Approx(std::hypot(0.2 + (0.2 * std::sin(0.7)) + (0.01 * std::cos(0.7)), 0.11)).margin(0.002));

    const std::string scene = shop.folder.write("room.xml", R"(<scene><start at="1 1 0"/><goal at="6 3 0.26"/>
        <plane name="Floor" top="0" x="0 7" y="0 5"/><plane name="Ledge" top="0.26" x="5 7" y="0 5"/>
        <block name="Box" size="0.6 0.6 0.13" at="3 3 0" mass="3"/></scene>)");
    const std::string pipeline = shop.folder / "out/pipeline.xml";
    CHECK_THAT(run_bridge3d({"plan", scene, "--config", pipeline, "-o", "-"}).out,
               mentions(R"("horizon": 1)") && mentions(R"("feet")"));
    CHECK(run_bridge3d({"plan", scene, "--config", shop.folder / "out/pipeline-fcl.xml"}).exit_code ==
          (BRIDGE3D_WITH_FCL ? 0 : 3));

    const auto replay = [&] {
        return run_bridge3d({"view", scene, "--config", pipeline, "--format", "html", "-o", "-"});
    };
    CHECK(replay().out.find(R"("legs":[{"chain":)") != std::string::npos);
    std::filesystem::remove(shop.folder / "kit/trunk.obj");
    CHECK_THAT(replay().err, mentions("draws a cylinder") && mentions("trunk.obj"));
    CHECK(replay().exit_code == 0);
}

TEST_CASE("A wheeled robot's arm is folded, and its chain becomes the pipeline's") {
    const Workshop shop;
    const Outcome outcome = shop.convert(rover_urdf(), {"--set", "robot.payload=5"});
    REQUIRE(outcome.exit_code == 0);
    CHECK_THAT(outcome.out,
               mentions("Wheels: left and right") && mentions("6 joints, from j1 to j6") && mentions("folded"));
    CHECK(shop.figure("radius") < 0.5);
    CHECK(shop.figure("ground-clearance") == Approx(0.05).margin(0.002));
    const std::string scene = shop.folder.write("door.xml", R"(<scene><start at="1 1 0"/><goal at="6 3 0"/>
        <plane name="Floor" top="0" x="0 8" y="0 5"/><block name="Box" size="0.3 1 0.3" at="4 2.5 0" mass="3"/>
        <obstacle name="South" top="2" x="4 4.1" y="0 1.8"/><obstacle name="North" top="2" x="4 4.1" y="3.2 5"/></scene>)");
    const Outcome planned = run_bridge3d({"plan", scene, "--config", shop.folder / "out/pipeline.xml", "-o", "-"});
    CHECK((planned.out.find(R"("joints")") != std::string::npos) == BRIDGE3D_WITH_KDL);

    // The files may have been edited since.
    CHECK_THAT(run_bridge3d({"import-robot", shop.folder / "kit/urdf/r.urdf", "-o", shop.folder / "out"}).err,
               mentions("there already"));
    CHECK_THAT(shop.convert(rover_urdf(), {"--pose", "j2=0"}).out,
               mentions("Radius: set by j6, on an arm") && mentions("from j1 to j6, each as --pose"));
    CHECK(shop.figure("radius") == Approx(1.1).margin(0.002));
}

TEST_CASE("A broken or unsuitable URDF is refused with its place and its cause") {
    const Workshop shop;
    const std::string dog = dog_urdf();
    const auto refusal = [&](const std::string& urdf, const std::vector<std::string>& options = {}) {
        const Outcome outcome = shop.convert(urdf, options);
        CHECK(outcome.exit_code == 2);
        CHECK(!std::filesystem::exists(shop.folder / "out"));
        return outcome.err;
    };
    const auto added = [&](const std::string& text) { return with_change(dog, "</robot>", text + "</robot>"); };
    const std::string cube = R"(<box size="1 1 1"/>)";
    CHECK_THAT(refusal("<scene/>"), mentions("r.urdf:1: this is no URDF"));
    CHECK_THAT(refusal(dog.substr(0, 300)), mentions("r.urdf:"));
    CHECK_THAT(refusal(with_change(dog, "0.02 0.02 0.2", "${w} 1 1")), mentions("r.urdf:3: this is a xacro file"));
    CHECK_THAT(refusal(with_change(dog, "0.02 0.02 0.2", "0,02 0,02 0,2")), mentions("r.urdf:3: size="));
    CHECK_THAT(refusal(with_change(dog, "trunk.obj", "lost.obj")), mentions("r.urdf:2:") && mentions("--model-path"));
    CHECK_THAT(refusal(with_change(dog, R"(parent link="a")", R"(parent link="z")")),
               mentions("r.urdf:6:") && mentions("[z]"));
    CHECK_THAT(refusal(with_change(dog, R"(axis xyz="0 1 0")", R"(axis xyz="0 0 0")")),
               mentions("r.urdf:4: this joint's axis"));
    CHECK_THAT(refusal(added(with_change(urdf_joint("a", "a2", "0 0 0"), R"(name="a")", R"(name="back")"))),
               mentions("already hangs"));
    CHECK_THAT(refusal(added(urdf_link("p", cube) + urdf_link("q", cube) + urdf_joint("p", "q", "0 0 0") +
                             urdf_joint("q", "p", "0 0 0"))),
               mentions("loop"));
    CHECK_THAT(refusal(with_change(dog, "0.25 0.1 0.05", "250 100 50")), mentions("in metres"));
    CHECK_THAT(refusal(R"(<robot name="r"><link name="a"/></robot>)"), mentions("no size"));
    CHECK_THAT(refusal(dog, {"--pose", "a3=1"}), mentions("no moving joint"));
    CHECK_THAT(refusal(dog, {"--pose", "a2=45"}), mentions("in radians"));
    CHECK_THAT(refusal(dog, {"--pose", "a=1.2", "--pose", "c=1.2"}), mentions("centre of mass"));
    CHECK_THAT(refusal(dog, {"--hand", "a2"}), mentions("not at the end of an arm"));
    CHECK_THAT(refusal(dog, {"--set", "robot.max-stp=1"}), mentions("max-step"));
    const std::string crate = R"(<robot name="r">)" + urdf_link("a", cube) + "</robot>";
    CHECK_THAT(refusal(crate), mentions("neither legs nor wheels"));
    CHECK(shop.convert(crate, {"--drives"}).exit_code == 0);
}

} // namespace bridge3d::testing
#endif
