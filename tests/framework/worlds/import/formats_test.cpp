#include "framework/files/clouds.hpp"
#include "framework/worlds/importing.hpp"

#include <fmt/format.h>

#include <sstream>

using namespace bridge3d;
using namespace bridge3d::testing;
using namespace std::string_literals;

namespace {

const std::string ply_header =
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty double y\n"
    "property double z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n";

} // namespace

TEST_CASE("A file that is cut short, or whose header lies, is refused with the cause") {
    const auto [file, cause] = GENERATE(table<std::string, std::string>({
        {pcd_header(3, "ascii") + "0 1 2 3\n", "promises 3 points, and it holds 1"},
        {pcd_header(1, "binary") + std::string(32, 'a'), "promises 1 points, and it holds 2"},
        {pcd_header(2'000'000'000, "binary"), "which is the limit"},
        {ply_header + "0 0 0 1 0 0", "cut short"},
        {ply_header + "0 0 0 1 0 0 0 1 0 3 0 1 9", "names a vertex that is not"},
        {ply_header + "0 0 0 1 0 0 0 nan 0 3 0 1 2", "not a finite number"},
        {"solid a\nfacet\nouter loop\nvertex 0 0 0\nvertex 1 0", "a number is missing"},
        {"solid" + std::string(75, ' ') + stored({5}) + std::string(70, '\0'), "promises 5 triangles"},
        {"1 2 3\n4 5 6\n7 8", "file:3:"},
        {"P5 100 100 255 abc", "cut short"},
        {"P5 100000 100000 255 abc", "which is the limit"},
        {"P2 1 1 255 7", "--resolution"},
        {file_text(source_path("tests/fuzz/seeds/world/heights.png")).substr(0, 60), "damaged or cut short"},
        {"image: m.pgm\nresolution: 0,05\norigin: [0, 0, 0]", "file:2:"},
        {"image: [\nresolution: 1", "not valid YAML"},
        {"Dear reader", "none of the formats"},
    }));
    Importing import;
    CHECK_THROWS_WITH(import(file, "file"), mentions(cause));
}

TEST_CASE("An occupancy map is read as map_server reads it, but a saver's grey is never free") {
    Importing import;
    import.folder.write("worlds/m.pgm", "P2 8 2 255  254 254 254 205 205 205 0 0  254 254 254 205 205 205 0 0");
    const auto floor_with = [&](const std::string& keys) {
        import("image: m.pgm\nresolution: 1\noccupied_thresh: 0.65\norigin: [10, 0, 1.57079632679]\n" + keys, "m.yaml");
        return import.solid("m").bounds;
    };
    CHECK(floor_with("free_thresh: 0.196").max_y == Approx(3));
    CHECK(floor_with("free_thresh: 0.25").max_y == Approx(3));
    CHECK(floor_with("free_thresh: 0.6\nmode: scale").max_y == Approx(3));
    CHECK(floor_with("free_thresh: 0.25").min_x == Approx(8));
    floor_with("free_thresh: 0.196\nnegate: 1");
    CHECK(import.solid("m-2").bounds.max_y == Approx(6));
}

TEST_CASE("A map's thresholds are inclusive, and only a speck of unknown in open floor is floor") {
    Importing import;
    import.robot = {{"like", "wheeled"}};
    const auto holes_with = [&](std::size_t side) {
        std::string pixels(1'600, '\xFF');
        for (std::size_t row = 0; row < side; ++row) {
            pixels.replace(((row + 5) * 40) + 5, side, side, '\xCD');
        }
        pixels.back() = 0;
        import.folder.write("worlds/m.pgm", "P5 40 40 255\n" + pixels);
        import("image: m.pgm\nresolution: 0.05\norigin: [0, 0, 0]\noccupied_thresh: 1\nfree_thresh: 0", "m.yaml");
        CHECK(import.scene().obstacles.size() == 1);
        return import.solid("m").footprint.holes.size();
    };
    CHECK(holes_with(2) == 0);
    CHECK(holes_with(4) == 1);
    import.robot = {{"like", "wheeled"}, {"foot-radius", "0"}};
    CHECK(holes_with(1) == 0);
    CHECK(holes_with(2) == 1);
}

TEST_CASE("The grey of unknown is no floor in a JPEG map, where it comes back a shade off") {
    Importing import;
    import.folder.write("worlds/m.jpg", file_text(source_path("tests/framework/files/scan/unknown-half.jpg")));
    import("image: m.jpg\nresolution: 1\norigin: [0, 0, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.25", "m.yaml");
    CHECK(import.solid("m").bounds.max_x == Approx(8));
}

TEST_CASE("A URDF base of mass 0 is fixed, a crate on slides is a block, and a loose edge is no face") {
    Importing import;
    import("<robot name='slab'><link name='a'><inertial><mass value='0'/></inertial><collision>"
           "<geometry><box size='9 9 1'/></geometry></collision></link></robot>",
           "w.urdf");
    CHECK(import.scene().blocks.empty());
    CHECK(import.solid("slab").top == 0.5);
    const auto crate_with = [&](const std::string& joint) {
        import(mjcf(
            "<body name='crate' pos='2 2 .1'><joint type='slide' axis='1 0 0'/><joint type='slide' axis='0 1 0'/>" +
            joint + "<geom type='box' size='.3 .3 .1'/></body>"));
        return import.solid("crate").kind;
    };
    CHECK(crate_with("<joint/>") == SolidKind::block);
    CHECK(crate_with("<joint axis='1 0 0'/>") == SolidKind::obstacle);
    CHECK(crate_with("<joint range='0 10'/>") == SolidKind::obstacle);
    import(obj_of_box({-3, -3, -1}, {3, 3, 0}) + "f 1 7\n", "w.obj");
    import.check("w", SolidKind::plane, {-3, -3, -1}, {3, 3, 0});
}

TEST_CASE("An import never gets the paper's robot") {
    Importing import;
    import.folder.write("worlds/m.pgm", "P2 3 3 255  254 254 254  254 254 254  254 254 254");
    const std::string file =
        GENERATE(mjcf("<body name='robot' pos='0 0 1'><freejoint/><geom size='.1'/><body><joint/></body></body>"),
                 obj_of_box({-3, -3, -1}, {3, 3, 0}), "image: m.pgm\nresolution: 2\norigin: [-3, -3, 0]"s);
    const std::string name = file.starts_with('v') ? "w.obj" : "w";
    for (const std::vector<io::XmlAttribute>& flags :
         std::vector<std::vector<io::XmlAttribute>>{{},
                                                    {{"payload", "3"}},
                                                    {{"radius", "0"}},
                                                    {{"like", import.folder.write("r.xml", "<robot mass='9'/>")}}}) {
        import.robot = flags;
        const Robot& robot = import(file, name).robot();
        CHECK(std::max({robot.max_step, robot.max_drop, robot.max_gap}) < 0.1);
        CHECK(robot.reach <= 1);
        CHECK_THAT(import.log.text, mentions("wheeled"));
        CHECK_THAT(import.summary(), mentions("--like wheeled"));
    }
    import.robot = {{"max-step", "0.1"}};
    CHECK(import(file, name).robot().max_step == 0.1);
    CHECK(import.scene().robot.radius > 0);
    import.robot = {{"radius", "0.2"}};
    const Robot& robot = import(file, name).robot();
    CHECK(std::max({robot.max_step, robot.max_drop, robot.max_gap, robot.reach}) == 0);
}

TEST_CASE("The default goal is not on a roof, even if what is stacked under it comes close") {
    Importing import;
    import(mjcf(R"(<geom type="box" pos="6 0 .25" size="3 1.5 .25"/> <geom type="box" pos="6 0 3.05" size="3 1.5 .05"/>
        <geom type="box" pos="6 1.45 1.75" size="3 .05 1.25"/> <geom type="box" pos="8 1 1" size=".1 .3 .5"/>
        <geom type="box" pos="8.2 1 1.5" size=".1 .3 1"/>)"));
    CHECK(import.scene().goal.at.z() == Approx(0.5));
}

TEST_CASE("A deck that steps lead up to is no roof, though they are too narrow for the sole") {
    Importing import;
    import.robot = {{"like", "large-quadruped"}, {"start", "0 0 0"}};
    std::string solids = R"(<geom type="box" pos="6 0 1.95" size="1 1 .05"/>)";
    for (int step = 1; step < 8; ++step) {
        solids += fmt::format(R"(<geom type="box" pos="{} 0 {}" size=".1 1 .05"/>)", 2.6 + (0.3 * step),
                              (0.25 * step) - 0.05);
    }
    import(mjcf(solids));
    CHECK(import.scene().goal.at.z() == Approx(2));
}

TEST_CASE("A room's floor has the name of the file, though its ceiling is larger") {
    Importing import;
    import(obj_of_box({-1, 0, 3}, {7, 4, 3.2}) + obj_of_box({0, 0, -1}, {6, 4, 0}), "room.obj");
    CHECK(import.solid("room").top == 0);
}

TEST_CASE("A scene adds blocks, a robot and a goal to a map that it includes") {
    const TempFolder folder;
    const std::string mesh =
        folder.write("dock.obj", obj_of_box({0, 0, -1}, {6, 4, 0}) + obj_of_box({4, 1, 0}, {5.5, 3, 0.4}));
    folder.write("maps/readme", "");
    REQUIRE(run_bridge3d({"import", mesh, "-o", folder / "maps/dock.xml", "--like", "small-quadruped", "--can-span",
                          "--max-step", "0.25", "--can-flip", "false", "--start", "1 1"})
                .exit_code == 0);
    const std::string task = folder.write("task.xml", R"(<scene><include file="maps/dock.xml"/><robot payload="9"/>
        <goal at="5 2 0.4"/><block name="Crate" size="0.5 0.5 0.2" at="2 2" on="dock" mass="8"/></scene>)");
    SilentLog log;
    const World world = io::read_scene(task, log);
    CHECK(world.robot().max_step == 0.25);
    CHECK(world.robot().payload == 9);
    CHECK(world.robot().can_span);
    CHECK(world.scene().start == Vec3(1, 1, 0));
    CHECK(world.scene().goal.at == Vec3(5, 2, 0.4));
    CHECK(world.solid_count() == 3);
    CHECK_THROWS_WITH(io::read_scene(folder.write("loop.xml", "<scene><include file='loop.xml'/></scene>"), log),
                      mentions("in the scene already"));
}

TEST_CASE("Worlds that were once misread give the right plans") {
    const TempFolder folder;
    const std::string cases = source_path("tests/framework/worlds/import/cases/");
    std::istringstream table(file_text(cases + "cases.tsv"));
    for (std::string line; std::getline(table, line);) {
        std::vector<std::string> cells;
        std::istringstream row(line);
        for (std::string cell; std::getline(row, cell, '\t');) {
            cells.push_back(cell);
        }
        CAPTURE(line);
        std::vector<std::string> words{"import",
                                       cases + cells[0],
                                       "-o",
                                       folder / "s.xml",
                                       "--radius=0.15",
                                       "--height=0.4",
                                       "--ground-clearance=0.2",
                                       "--max-step=0.2",
                                       "--max-gap=0.35",
                                       "--reach=0.7",
                                       "--start=0 0 0",
                                       "--goal=4 0"};
        words.insert(words.end(), cells.begin() + 3, cells.end());
        REQUIRE(run_bridge3d(words).exit_code == 0);
        const Outcome plan = run_bridge3d({"plan", folder / "s.xml"});
        CHECK_THAT(plan.out, mentions(cells[1]));
        if (const std::size_t at = plan.out.find("travelled: "); cells[2] != "-" && at != std::string::npos) {
            CHECK(std::stod(plan.out.substr(at + 11)) == Approx(std::stod(cells[2])).margin(0.3));
        }
    }
}
