#include "support/catch.hpp"

#include <bridge3d/booleans.hpp>
#include <bridge3d/context.hpp>

#include <numbers>

using namespace bridge3d;

namespace {

const Ring ell{{0, 0}, {4, 0}, {4, 1}, {1, 1}, {1, 4}, {0, 4}};

double total_area(const std::vector<Polygon>& polygons) {
    double sum = 0;
    for (const Polygon& polygon : polygons) {
        sum += area(polygon);
    }
    return sum;
}

} // namespace

TEST_CASE("normalizing drops needless points and fixes the winding") {
    const Polygon square =
        normalized({{{0, 0}, {0, 1}, {0, 2}, {2, 2}, {2, 2}, {2, 0}, {0, 0}}, {rectangle({0.5, 0.5, 1, 1})}});
    CHECK(square.outline.size() == 4);
    CHECK(signed_area(square.outline) == Approx(4));
    CHECK(signed_area(square.holes.at(0)) == Approx(-0.25));
}

TEST_CASE("measures keep their precision in map coordinates") {
    const Vec2 far(500000, 4200000);
    const Ring shape = transformed(rectangle(0.4, 0.2), far, 0.3);
    CHECK(signed_area(shape) == Approx(0.08));
    CHECK((centroid(shape) - far).norm() < 1e-8);
    CHECK(least_width(shape) == Approx(0.2));
    CHECK(total_area(subtract({shape, {}}, {{transformed(rectangle(0.1, 1), far, 0.3), {}}})) ==
          Approx(0.06).margin(1e-6));
}

TEST_CASE("a segment may touch a polygon without entering or leaving it") {
    const Polygon shape{ell, {}};
    CHECK(covers(shape, {{0, 0}, {4, 0}}, tolerance));
    CHECK(covers(shape, {{0, 2}, {2, 0}}, tolerance));
    CHECK_FALSE(covers(shape, {{0.5, 3}, {3, 0.5}}, tolerance));
    CHECK_FALSE(enters(shape, {{-1, 0}, {5, 0}}, tolerance));
    CHECK(enters(shape, {{-1, 0.01}, {5, 0.01}}, tolerance));
    // Cutting a corner, the deepest point is far from the middle.
    CHECK(enters(shape, {{3, -0.0001}, {4.0001, 0.00103}}, 0.001));
    CHECK_FALSE(enters(shape, {{3, -0.0001}, {4.0001, 0.00099}}, 0.001));
    CHECK(distance(shape, Segment{{2, 2}, {3, 3}}) == Approx(1));
    CHECK(distance(shape, Polygon{rectangle({0.2, 0.2, 0.4, 0.4}), {}}) == 0);
    CHECK(enters(shape, {interior_point(shape), interior_point(shape)}, 0.4));
}

TEST_CASE("an offset keeps its distance, and exceeds it by no more than the stated share") {
    for (const Ring& ring : {ell, rectangle(3, 1), Ring{{0, 0}, {5, 0}, {0, 0.5}}}) {
        const Polygon shape{ring, {}};
        const std::vector<Polygon> grown = offset(shape, 0.5);
        REQUIRE(grown.size() == 1);
        for_each_edge(grown.front(), [&](const Segment& edge) {
            CHECK(distance(shape, edge) >= 0.5 - tolerance);
            CHECK(distance(shape, edge.a) <= (0.5 * (1 + offset_excess)) + tolerance);
        });
    }
}

TEST_CASE("an offset goes round the tip of a spike or a slit, however it is turned") {
    const double by = GENERATE(0.5, -0.5);
    const Vec2 tip(-2, 4 + (4 * by));
    for (int step = 0; step < 64; ++step) {
        const double yaw = step * std::numbers::pi / 32;
        const Ring ring{{0, 0}, {0, 4}, {-2, 4}, tip, {-2, 4}, {-4, 4}, {-4, 0}};
        const std::vector<Polygon> result = offset({transformed(ring, {0, 0}, yaw), {}}, by);
        REQUIRE(result.size() == 1);
        CHECK(contains(result.front(), rotated(tip + Vec2(0, 0.9 * by), yaw)) == (by > 0));
    }
}

TEST_CASE("an outline of thousands of corners keeps to the stated excess too") {
    constexpr int corners = 2400;
    Random random(1);
    Polygon shape;
    for (int corner = 0; corner < corners; ++corner) {
        shape.outline.push_back(rotated({random.uniform(9.9, 10), 0}, 2 * std::numbers::pi * corner / corners));
    }
    const std::vector<Polygon> grown = offset(shape, 0.3);
    REQUIRE(grown.size() == 1);
    for (const Vec2& corner : grown.front().outline) {
        CHECK(distance(shape, corner) ==
              Approx(0.3 * (1 + (offset_excess / 2))).margin((0.15 * offset_excess) + tolerance));
    }
}

TEST_CASE("notches of any width leave an offset within the stated excess") {
    const double by = GENERATE(0.3, -0.3);
    const double width = GENERATE(0.02, 0.1, 0.14, 0.15, 0.2, 0.4);
    Polygon comb{{{0, 0}, {0, -3}, {(20 * width) + 2, -3}, {(20 * width) + 2, 0}}, {}};
    for (int tooth = 20; tooth > 0; --tooth) {
        const double x = 1 + (tooth * width);
        comb.outline.insert(comb.outline.end(), {{x, 0}, {x - (width / 2), by > 0 ? -1 : 1}});
    }
    comb.outline.emplace_back(1, 0);
    const std::vector<Polygon> result = offset(comb, by);
    REQUIRE(result.size() == 1);
    for_each_edge(result.front(), [&](const Segment& edge) {
        for (const Vec2& point : {edge.a, Vec2((edge.a + edge.b) / 2)}) {
            CHECK((nearest_boundary_point(comb, point) - point).norm() ==
                  Approx(0.3 * (1 + (offset_excess / 2))).margin((0.15 * offset_excess) + tolerance));
        }
    });
}

TEST_CASE("a ragged shape with holes grows and shrinks to the points that its distance says") {
    Random random(GENERATE(range<std::uint64_t>(0, 60)));
    const bool on_a_grid = random.chance(0.5);
    std::vector<Polygon> cuts;
    for (int index = 0; index < 25; ++index) {
        const Vec2 at(random.uniform(-5, 5), random.uniform(-5, 5));
        cuts.push_back({on_a_grid ? transformed(rectangle(0.5, 0.5), (2 * at).array().round() / 2, 0)
                                  : transformed(rectangle(random.uniform(0.01, 3), 0.3), at, random.uniform(0, 6)),
                        {}});
    }
    const double by = GENERATE(-3.0, -0.25, -0.001, 0.001, 0.25, 3.0);
    for (const Polygon& shape : subtract({rectangle(9.5, 9.5), {}}, cuts)) {
        const std::vector<Polygon> result = offset(shape, by);
        int wrong = 0;
        for (int draw = 0; draw < 200; ++draw) {
            const Vec2 point(random.uniform(-8, 8), random.uniform(-8, 8));
            const double away =
                (nearest_boundary_point(shape, point) - point).norm() * (contains(shape, point) ? -1 : 1);
            const bool is_in = std::ranges::any_of(result, [&](const Polygon& part) { return contains(part, point); });
            const auto [least, most] = std::minmax({by, by * (1 + offset_excess)});
            wrong += (is_in ? away > most + tolerance : away < least - tolerance) ? 1 : 0;
        }
        for (const Polygon& part : result) {
            for_each_edge(part, [&](const Segment& edge) {
                const double away = (nearest_boundary_point(shape, edge.a) - edge.a).norm();
                wrong +=
                    away < std::abs(by) - tolerance || away > (std::abs(by) * (1 + offset_excess)) + tolerance ? 1 : 0;
            });
        }
        CHECK(wrong == 0);
    }
}

TEST_CASE("what is subtracted and what is intersected make up the whole") {
    Random random(1);
    for (int round = 0; round < 100; ++round) {
        const Polygon whole = normalized({rectangle(20, 20), {rectangle(2, 2)}});
        std::vector<Polygon> cuts;
        for (int index = 0; index < 8; ++index) {
            const Vec2 at(random.uniform(-12, 12), random.uniform(-12, 12));
            cuts.push_back(
                {transformed(index % 2 == 0 ? ell : rectangle(random.uniform(1, 12), 1), at, random.uniform(0, 6)),
                 {}});
        }
        CHECK(total_area(subtract(whole, cuts)) + total_area(intersect(whole, cuts)) ==
              Approx(area(whole)).margin(1e-4));
    }
}

TEST_CASE("convex cuts leave what Clipper leaves, also where corners and edges meet") {
    Random random(5);
    for (int round = 0; round < 3000; ++round) {
        CAPTURE(round);
        const bool on_a_grid = round % 2 == 0;
        const Vec2 origin = round % 3 == 0 ? Vec2(500000, 4200000) : Vec2(0, 0);
        const auto draw = [&](double low, double high) {
            const double value = random.uniform(low, high);
            return on_a_grid ? std::round(2 * value) / 2 : value;
        };
        Ring star;
        for (int corner = 0; corner < 12; ++corner) {
            star.push_back(rotated({random.uniform(1, 4), 0}, corner * std::numbers::pi / 6));
        }
        const Polygon whole{transformed(on_a_grid ? ell : star, origin, 0), {}};
        std::vector<Polygon> cuts(1 + random.below(3));
        for (Polygon& cut : cuts) {
            const Ring shape = rectangle({0, 0, draw(0.5, 7), draw(0.5, 3)});
            cut.outline = transformed(shape, origin + Vec2{draw(-3, 3), draw(-3, 3)}, on_a_grid ? 0 : draw(0, 7));
        }
        // A hole leaves the cuts to Clipper.
        Polygon frame{transformed(rectangle(40, 40), origin, 0), {}};
        frame.holes.push_back(normalized({frame.outline, {cuts.front().outline}}).holes.front());
        const std::vector<Polygon> expected = intersect(whole, subtract(frame, cuts));
        const std::vector<Polygon> left = subtract(whole, cuts);
        REQUIRE(total_area(left) == Approx(total_area(expected)).margin(1e-5));
        CHECK((on_a_grid || left.size() == expected.size()));
        for (const Polygon& part : left) {
            const Vec2 inside = interior_point(part);
            CHECK(signed_area(part.outline) > 0);
            CHECK(distance(whole, inside) <= tolerance);
            CHECK(std::ranges::none_of(cuts,
                                       [&](const Polygon& cut) { return enters(cut, {inside, inside}, tolerance); }));
        }
    }
}

TEST_CASE("a cut that lies within another takes nothing more, unless it stands out or the other has a notch there") {
    const Polygon floor{rectangle({0, 0, 20, 20}), {}};
    const Polygon terrace{rectangle({2, 2, 10, 10}), {}};
    const Polygon notched{{{2, 2}, {10, 2}, {10, 6}, {6, 6}, {6, 10}, {2, 10}}, {}};
    const auto taken = [&](const std::vector<Polygon>& cuts) { return 400 - total_area(subtract(floor, cuts)); };
    CHECK(taken({terrace, terrace, terrace}) == Approx(64));
    CHECK(taken({{rectangle({7, 7, 10, 10}), {}}, terrace}) == Approx(64));
    CHECK(taken({terrace, {rectangle({7, 7, 10.001, 10}), {}}}) == Approx(64.003).margin(1e-5).epsilon(0));
    CHECK(taken({notched, {rectangle({7, 7, 9, 9}), {}}}) == Approx(52));
}

TEST_CASE("a cut through a neck of no width leaves both sides, however it is turned") {
    const Ring bars{{0, 0}, {1, 0}, {1, 2}, {3, 2}, {3, 0}, {4, 0}, {4, 4}, {3, 4}, {3, 2}, {1, 2}, {1, 4}, {0, 4}};
    for (int turn = 0; turn < 200; ++turn) {
        const auto turned = [&](const Ring& ring) { return Polygon{transformed(ring, {0, 0}, 0.03 * turn), {}}; };
        CHECK(total_area(subtract(turned(bars), {turned(rectangle({1.6, 1, 2.6, 3}))})) == Approx(8));
    }
}

TEST_CASE("a seed gives the same draws everywhere") {
    Random random(0);
    CHECK(random.bits() == 0x99ec5f36cb75f2b4U);
    CHECK(random.bits() == 0xbf6e1f784956452aU);
}
