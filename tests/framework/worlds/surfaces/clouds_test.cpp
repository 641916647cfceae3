// Generated halls, scanned in many ways. What stops the robot in the hall must stop it in the scene.
#include "files/io/scene_writer.hpp"
#include "framework/worlds/importing.hpp"

#include <bridge3d/rules.hpp>
#include <bridge3d/terrain.hpp>
#include <bridge3d/toolkit.hpp>

#include <fmt/format.h>

#include <map>

using namespace bridge3d;
using namespace bridge3d::testing;

namespace {

/// A hall's section along x, as lines from (x, z) to (x, z).
using Profile = std::vector<Segment>;

struct Scanner {
    double spacing = 0.05;
    bool has_voxels = true; ///< It keeps the centroid of each voxel, and not points at random.
    double noise = 0.004;
    double yaw = 0.3;
    double ring_gap = 0; ///< If positive, the floor is seen only along lines across the hall that are this far apart.

    [[nodiscard]] std::vector<Vec3> operator()(const Profile& profile, Random& random) const {
        const double width = 1.6 + (4 * spacing);
        const Vec3 shift(random.uniform(), random.uniform(), random.uniform());
        std::map<std::array<double, 3>, Eigen::Vector4d> voxels;
        std::vector<Vec3> points;
        for (const auto& [from, to] : profile) {
            const double count = (has_voxels ? 5 : 1) * width * (to - from).norm() / (spacing * spacing);
            for (int i = 0; i < count; ++i) {
                Vec2 at = from + ((to - from) * random.uniform());
                if (ring_gap > 0 && from.y() == to.y()) {
                    at.x() = std::clamp(std::round(at.x() / ring_gap) * ring_gap, from.x(), to.x());
                }
                const Vec3 point = with_z(rotated({at.x(), width * (random.uniform() - 0.5)}, yaw), at.y()) +
                                   (noise * Vec3(random.normal(), random.normal(), random.normal()));
                const Vec3 voxel = ((point / spacing) + shift).array().floor();
                voxels.try_emplace({voxel.x(), voxel.y(), voxel.z()}, 0, 0, 0, 0).first->second += point.homogeneous();
                points.push_back(point);
            }
        }
        if (has_voxels) {
            points.clear();
            for (const auto& [voxel, sum] : voxels) {
                points.emplace_back(sum.hnormalized());
            }
        }
        return points;
    }

    [[nodiscard]] std::string place(double x, double z) const {
        return fmt::format("{} {} {}", x * std::cos(yaw), x * std::sin(yaw), z);
    }
};

Profile through(const std::vector<Vec2>& corners) {
    Profile profile;
    for (std::size_t i = 1; i < corners.size(); ++i) {
        profile.push_back({corners[i - 1], corners[i]});
    }
    return profile;
}

Profile under_beams(Profile profile) {
    std::ranges::copy(through({{-1.2, 2.8}, {0.6, 2.8}, {0.6, 2.3}, {1, 2.3}, {1, 2.8}, {4.2, 2.8}}),
                      std::back_inserter(profile));
    return profile;
}

const Profile open_floor = through({{-1.2, 0}, {4.2, 0}});

ImportRequest trip_for(const std::string& like, const Scanner& scanner, double goal_height = 0, double goal_x = 3) {
    return {.task = {{"like", like}, {"start", scanner.place(0, 0)}, {"goal", scanner.place(goal_x, goal_height)}}};
}

bool has_way(const World& world) {
    const Terrain terrain(world);
    const auto region = [&](const Vec3& at) { return terrain.region_at({at, world.surfaces_under(at).front()}); };
    const auto from = region(world.scene().start);
    const auto to = region(world.scene().goal.at);
    return from && to && terrain.connects(*from, *to);
}

bool has_way(const std::vector<Vec3>& points, const ImportRequest& request) {
    WarningLog log;
    return has_way(import_cloud(points, request, log).world);
}

} // namespace

TEST_CASE("No wall, kerb or trench that stops the robot is crossed, however it is scanned", "[slow]") {
    const auto [like, max_step, max_gap] = GENERATE(table<std::string, double, double>({{"large-quadruped", 0.3, 0.6},
                                                                                        {"small-quadruped", 0.18, 0.45},
                                                                                        {"humanoid", 0.25, 0.55},
                                                                                        {"wheeled", 0.02, 0.05}}));
    constexpr int halls = 48;
    int imported = 0;
    for (int seed = 0; seed < halls; ++seed) {
        Random random(seed);
        const Scanner scanner{.spacing = 0.04 * std::pow(like == "wheeled" ? 4 : 11, random.uniform()),
                              .has_voxels = random.chance(0.7),
                              .noise = std::min(0.04, max_step / 3) * random.uniform(),
                              .yaw = random.chance(0.3) ? 0 : random.uniform(0, 3)};
        const double rise = (max_step * random.uniform(1.1, 2)) + 0.01;
        const double near = random.uniform(1, 1.3);
        // Nothing can show a trench or a wall that is small beside the spacing, of which the import warns.
        const double trench =
            near + std::max(1.02 * max_gap, 2 * scanner.spacing) + random.uniform(0, 0.2) + (4 * scanner.noise);
        const double wall = near + random.uniform(0.02, 0.6);
        const double high = std::max(rise, 1.5 * scanner.spacing);
        const std::array<std::pair<Profile, double>, 6> barriers{{
            {through({{-1.2, 0}, {near, 0}, {near, high}, {wall, high}, {wall, 0}, {4.2, 0}}), 0},
            {through({{-1.2, 0}, {near, 0}, {near, rise}, {4.2, rise}}), rise},
            {{{{-1.2, 0}, {near, 0}}, {{near, rise}, {4.2, rise}}}, rise},
            {through({{-1.2, 0}, {near, 0}, {near, -rise}, {4.2, -rise}}), -rise},
            {{{{-1.2, 0}, {near, 0}}, {{trench, 0}, {4.2, 0}}}, 0},
            {through({{-1.2, 0}, {near, 0}, {near, -1}, {trench, -1}, {trench, 0}, {4.2, 0}}), 0},
        }};
        const std::size_t kind = seed % barriers.size();
        const auto& [profile, goal_height] = barriers.at(kind);
        ImportRequest request = trip_for(like, scanner, goal_height);
        request.resolution = random.chance(0.2) ? std::optional(random.uniform(0.01, 0.6)) : std::nullopt;
        request.tolerance = random.chance(0.2) ? std::optional(random.uniform(0.01, 0.6)) : std::nullopt;
        const std::vector<Vec3> points = scanner(random.chance(0.5) ? under_beams(profile) : profile, random);
        INFO(fmt::format("{} seed {} kind {} spacing {:.3f} voxels {} noise {:.3f} yaw {:.1f} rise {:.3f} trench "
                         "{:.2f} wall {:.2f} res {:.2f} tol {:.2f}",
                         like, seed, kind, scanner.spacing, scanner.has_voxels, scanner.noise, scanner.yaw, rise,
                         trench - near, wall - near, request.resolution.value_or(0), request.tolerance.value_or(0)));
        try {
            const bool is_crossed = has_way(points, request);
            CHECK(!is_crossed);
            ++imported;
        } catch (const InputError& error) {
            CHECK_THAT(error.what(), mentions("too coarse") || mentions("too noisy") || mentions("cannot stand") ||
                                         mentions("nothing here can be stood on"));
        }
    }
    CHECK(2 * imported > halls);
}

TEST_CASE("A wall far from the lidar, whose points are as sparse as the floor's there, is no set of outliers") {
    const Scanner far =
        GENERATE(Scanner{.spacing = 0.28}, Scanner{.spacing = 0.36, .yaw = 0}, Scanner{.spacing = 0.4, .yaw = 1});
    const auto scan = [&](const Profile& profile) {
        Random random(1);
        std::vector<Vec3> points = Scanner{.yaw = far.yaw}(through({{-4, 0}, {-1.2, 0}}), random);
        std::ranges::copy(far(profile, random), std::back_inserter(points));
        return points;
    };
    const ImportRequest request = trip_for("large-quadruped", far);
    CAPTURE(far.spacing);
    CHECK(has_way(scan(open_floor), request));
    CHECK(!has_way(scan({open_floor.front(), {{1.5, 0}, {1.5, 2}}}), request));
    CHECK(!has_way(scan({open_floor.front(), {{1.5, 0}, {1.5, 0.7}}}), request));
    WarningLog log;
    std::ignore = import_cloud(scan(open_floor), request, log);
    CHECK_THAT(log.text, mentions("may not show"));
}

TEST_CASE("Noise does not blur a kerb into a step: its rise counts as the upper bound, or the cloud is refused") {
    int refused = 0;
    constexpr int halls = 16;
    for (int seed = 0; seed < halls; ++seed) {
        Random random(seed);
        const Scanner scanner{.spacing = random.uniform(0.15, 0.24),
                              .has_voxels = false,
                              .noise = 0.03 + (0.08 * seed / halls),
                              .yaw = random.uniform(0, 3)};
        CAPTURE(seed);
        try {
            const bool is_crossed = has_way(scanner(through({{-0.8, 0}, {1, 0}, {1, 0.33}, {2.8, 0.33}}), random),
                                            trip_for("large-quadruped", scanner, 0.33, 2));
            CHECK(!is_crossed);
        } catch (const InputError& error) {
            CHECK_THAT(error.what(), mentions("too noisy") || mentions("cannot stand"));
            ++refused;
        }
    }
    CHECK((refused > 2 && refused < halls - 4));
}

TEST_CASE("A step well under max-step is climbed in a noisy cloud") {
    Random random(1);
    const Scanner scanner{.spacing = 0.15, .has_voxels = false, .noise = 0.025};
    CHECK(has_way(scanner(through({{-0.8, 0}, {1, 0}, {1, 0.17}, {2.8, 0.17}}), random),
                  trip_for("large-quadruped", scanner, 0.17, 2)));
}

TEST_CASE("A gap in a sparse wall is an opening only if the wall would have got many points there") {
    const Scanner scanner{.spacing = 0.25, .yaw = 0};
    const auto has_way_through = [&](double height, double width) {
        Random random(1);
        std::vector<Vec3> points = scanner({open_floor.front(), {{1.5, 0}, {1.5, height}}}, random);
        std::erase_if(points, [&](const Vec3& at) { return at.z() > 0.02 && 2 * std::abs(at.y()) < width; });
        return has_way(points, trip_for("humanoid", scanner));
    };
    CHECK(!has_way_through(0.4, 0.8));
    CHECK(has_way_through(2, 0.8));
}

TEST_CASE("A kerb that is just too high for wheels is no ramp") {
    Random random(2);
    const Scanner scanner{.spacing = GENERATE(0.04, 0.05, 0.06), .noise = GENERATE(0.001, 0.004)};
    CHECK(!has_way(scanner(through({{-0.8, 0}, {1, 0}, {1, 0.025}, {2.8, 0.025}}), random),
                   trip_for("wheeled", scanner, 0.025, 2)));
}

TEST_CASE("Open floor under a ceiling has a way across it, at any density that suits the robot") {
    const auto [like, scanner] = GENERATE(table<std::string, Scanner>({
        {"large-quadruped", {.spacing = 0.05, .noise = 0.04}},
        {"large-quadruped", {.spacing = 0.2, .noise = 0.03}},
        {"large-quadruped", {.spacing = 0.4, .noise = 0.02}},
        {"large-quadruped", {.spacing = 0.15, .has_voxels = false, .noise = 0.02}},
        {"large-quadruped", {.spacing = 0.04, .ring_gap = 0.45}},
        {"humanoid", {.spacing = 0.3, .noise = 0.02}},
        {"small-quadruped", {.spacing = 0.1, .noise = 0.02}},
        {"wheeled", {.spacing = 0.05, .noise = 0.004}},
        {"wheeled", {.spacing = 0.1, .noise = 0.005}},
        {"wheeled", {.spacing = 0.03, .has_voxels = false}},
    }));
    CAPTURE(like, scanner.spacing);
    Random random(1);
    CHECK(has_way(scanner(under_beams(open_floor), random), trip_for(like, scanner)));
}

TEST_CASE("Clutter overhead leaves the robot its headroom, however many pieces it has") {
    Random random(1);
    const Scanner scanner{.yaw = 0};
    std::vector<Vec3> points = scanner(open_floor, random);
    for (int i = 0; i < 6'000; ++i) {
        points.emplace_back(random.uniform(-1.2, 4.2), random.uniform(-0.9, 0.9), random.uniform(0.8, 2.4));
    }
    WarningLog log;
    const World world = import_cloud(points, trip_for("large-quadruped", scanner), log).world;
    CHECK(world.scene().start.head<2>().isZero());
    CHECK(!check_motion(
        world, {stance_at(world.solid(SolidId(0)), {0, 0}), stance_at(world.solid(SolidId(0)), {3, 0}), Via::walk}));
}

TEST_CASE("Legs climb scanned stairs, which are not taken for a tilted floor", "[slow]") {
    Random random(1);
    std::vector<Vec2> corners{{-1.2, 0}};
    for (int step = 0; step < 6; ++step) {
        corners.insert(corners.end(), {{0.8 + (0.28 * step), 0.17 * step}, {0.8 + (0.28 * step), 0.17 * (step + 1)}});
    }
    corners.emplace_back(4.2, 1.02);
    const Profile stairs = through(corners);
    Profile treads = stairs;
    std::erase_if(treads, [](const Segment& line) { return line.a.x() == line.b.x(); });
    const Scanner scanner = GENERATE(Scanner{.spacing = 0.03}, Scanner{.yaw = 0}, Scanner{.yaw = 0.8});
    for (const char* like : {"large-quadruped", "small-quadruped", "humanoid"}) {
        CAPTURE(like, scanner.spacing, scanner.yaw);
        CHECK(has_way(scanner(stairs, random), trip_for(like, scanner, 1.02)));
        CHECK(has_way(scanner(treads, random), trip_for(like, scanner, 1.02)));
    }
    WarningLog log;
    std::ignore = import_cloud(scanner(stairs, random), trip_for("humanoid", scanner, 1.02), log);
    CHECK_THAT(log.text, !mentions("tilted"));
}

TEST_CASE("Wheels climb a scanned ramp", "[slow]") {
    Random random(1);
    const Scanner scanner = GENERATE(Scanner{.spacing = 0.03, .yaw = 0.8}, Scanner{.yaw = 0});
    const Profile ramp = through({{-1.2, 0}, {0.6, 0}, {2.4, 0.25}, {4.2, 0.25}});
    CAPTURE(scanner.spacing, scanner.yaw);
    CHECK(has_way(scanner(ramp, random), trip_for("wheeled", scanner, 0.25)));
}

TEST_CASE("A trench that the robot can step over is still no ground") {
    Random random(1);
    WarningLog log;
    const Scanner scanner{.yaw = 0};
    const World world = import_cloud(scanner({{{-1.2, 0}, {1, 0}}, {{1.27, 0}, {4.2, 0}}}, random),
                                     trip_for("large-quadruped", scanner), log)
                            .world;
    CHECK(std::ranges::none_of(world.scene().planes,
                               [](const Plane& plane) { return contains(plane.footprint, Vec2(1.13, 0)); }));
}

TEST_CASE("A cloud that is too poor for the robot says so, and what to change") {
    Random random(1);
    CHECK_THROWS_WITH(has_way(Scanner{.spacing = 0.3}(open_floor, random), trip_for("wheeled", {})),
                      mentions("too coarse") && mentions("voxels of at most"));
    CHECK_THROWS_WITH(has_way(Scanner{.noise = 0.04}(open_floor, random), trip_for("wheeled", {})),
                      mentions("too noisy") && mentions("--max-step"));
    WarningLog log;
    const World world = import_cloud(Scanner{.spacing = 0.1}(open_floor, random), trip_for("wheeled", {}), log).world;
    CHECK_THAT(log.text, mentions("may not show"));
    CHECK_THAT(io::scene_to_xml(world), mentions("may not show"));
    std::ignore = import_cloud(Scanner{.spacing = 0.2, .has_voxels = false, .noise = 0.04}(open_floor, random),
                               trip_for("large-quadruped", {}), log);
    CHECK_THAT(log.text, mentions("may bar the way"));
}

TEST_CASE("The start is on the floor: not on the ceiling over a blind spot, on a table, or on rays without a return") {
    Random random(1);
    WarningLog log;
    Profile hall = under_beams(open_floor);
    hall.push_back({{2, 0.9}, {3.5, 0.9}});
    std::vector<Vec3> points = Scanner{.yaw = 0}(hall, random);
    const auto start_for = [&](const std::string& place) {
        ImportRequest request{.task = {{"like", "large-quadruped"}, {"start", place}}};
        request.task.resize(place.empty() ? 1 : 2);
        return import_cloud(points, request, log).world.scene().start;
    };
    for (Vec3& point : points) {
        point.z() -= 0.4;
    }
    points.resize(points.size() + 5'000, Vec3::Zero());
    CHECK(start_for("0 0").z() == Approx(-0.4).margin(0.02));
    CHECK(start_for("2.7 0").z() == Approx(-0.4).margin(0.02));
    CHECK(start_for("2.7 0 0.5").z() == Approx(0.5).margin(0.02));
    std::erase_if(points, [](const Vec3& at) { return at.z() < -0.2 && (xy(at).norm() < 0.6 || at.x() > 2); });
    CHECK_THROWS_WITH(start_for("0 0"), mentions("blind spot") && mentions("it can stand at"));
    CHECK_THROWS_WITH(start_for("2.7 0"), mentions("takes a Z"));
    CHECK(start_for("").z() == Approx(-0.4).margin(0.02));
}

TEST_CASE("A ceiling over furniture is no ground where no floor was seen, but a high ledge is") {
    Random random(1);
    WarningLog log;
    const Scanner scanner{.spacing = 0.15, .yaw = 0};
    const ImportRequest request{.task = {{"like", "large-quadruped"}}};
    const Profile office{{{-3, 0}, {-1, 0}}, {{0, 2.4}, {6, 2.4}}, {{2, 0.2}, {2, 0.8}}, {{4, 0.2}, {4, 0.8}}};
    CHECK(import_cloud(scanner(office, random), request, log).world.scene().start.z() == Approx(0).margin(0.02));
    const Profile yard = through({{-3, 0}, {1, 0}, {1, 2.4}, {3, 2.4}, {3, 0}, {4, 0}});
    CHECK(std::ranges::any_of(import_cloud(scanner(yard, random), request, log).world.scene().planes,
                              [](const Plane& plane) { return plane.top > 2.3; }));
}

TEST_CASE("An end on a seam of scanned ground is shifted off it, and the report says so") {
    Random random(1);
    WarningLog log;
    const Scanner scanner{.yaw = 0};
    const Import import = import_cloud(scanner(through({{-1.2, 0}, {2, 0}, {2, 0.2}, {4.2, 0.2}}), random),
                                       trip_for("large-quadruped", scanner, 0, 1.95), log);
    CHECK(import.world.scene().goal.at.x() == Approx(1.85).margin(0.06));
    CHECK_THAT(import.summary, mentions("room to stand: --goal"));
}

TEST_CASE("A map is levelled, cleared and cropped, and the scene records it") {
    Random random(1);
    WarningLog log;
    const Scanner scanner{.yaw = 0};
    std::vector<Vec3> points = scanner(under_beams(open_floor), random);
    for (int i = 0; i < 2'000; ++i) {
        points.emplace_back(random.uniform(1.3, 1.7), random.uniform(-0.9, 0.9), random.uniform(0, 1.7));
    }
    for (Vec3& point : points) {
        point = turn_about(Vec3::UnitY(), 0.5) * point;
    }
    ImportRequest request = trip_for("large-quadruped", scanner);
    CHECK_THROWS_AS(import_cloud(points, request, log), InputError);
    CHECK_THAT(log.text, mentions("tilted by 29 degrees") && mentions("--level"));
    request.level = true;
    CHECK(!has_way(points, request));
    request.clear = {GENERATE(std::vector<double>{1.8, -1, 1.2, 1}, std::vector<double>{1.2, -1, 0.05, 1.8, 1, 2})};
    request.crop = {-0.6, -5, 3.6, 5};
    const World world = import_cloud(points, request, log).world;
    CHECK(has_way(world));
    CHECK(world.solid(SolidId(0)).bounds.max_x == Approx(3.55).margin(0.05));
    CHECK_THAT(io::scene_to_xml(world), mentions("<approximated name=\"--level\"") && mentions("pitch -28.6") &&
                                            mentions("<left-out name=\"--clear 1.") &&
                                            mentions("<left-out name=\"--crop -0.6 -5 3.6 5\""));
    request.crop = {0, 0, 0, 1};
    CHECK_THROWS_WITH(import_cloud(points, request, log), mentions("--crop: give two opposite corners"));
}
