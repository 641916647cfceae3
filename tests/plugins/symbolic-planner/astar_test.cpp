#include "problems.hpp"
#include "support/catch.hpp"
#include "support/plugins.hpp"

using namespace bridge3d;
using namespace bridge3d::testing;

namespace {

/// Adds a region that a site leads to, and a parking there or at its entrance. Most such regions lead nowhere.
void add_annex(SymbolicProblem& problem, Random& random) {
    const auto any_spot = [&] { return SpotId(random.below(problem.spots.size())); };
    const SpotId entrance(random.below(4));
    const SpotId region(problem.spots.size());
    const SpotId site(problem.spots.size() + 1);
    std::vector<BlockId> all;
    all.reserve(problem.blocks.size());
    for (const SymbolicBlock& block : problem.blocks) {
        all.push_back(block.id);
    }
    problem.spots.push_back({});
    problem.spots.push_back({.kind = SpotKind::site, .accepts = all, .access = {{entrance}}});
    problem.spots.push_back(
        {.kind = SpotKind::parking, .accepts = all, .access = {{random.chance(0.5) ? region : entrance}}});
    problem.links.insert(problem.links.end(), {{entrance, site}, {site, entrance}, {site, region}, {region, site}});
    if (random.chance(0.15)) {
        problem.spots[any_spot().index()].access.push_back({region});
    }
    if (random.chance(0.15)) {
        problem.links.push_back({region, any_spot()});
    }
    if (random.chance(0.15)) {
        problem.links.front().blocked_by = {SpotId(problem.spots.size() - 1)};
    }
}

/// Adds a block that can at most be parked, on a site that may be in the way or lead somewhere.
void add_spare_block(SymbolicProblem& problem, Random& random) {
    const BlockId block(problem.blocks.size());
    const SpotId site(problem.spots.size());
    for (Spot& spot : problem.spots) {
        if (spot.kind == SpotKind::parking || (spot.kind == SpotKind::site && random.chance(0.05))) {
            spot.accepts.push_back(block);
        }
    }
    problem.spots.push_back({.kind = SpotKind::site, .access = {{SpotId(random.below(2))}}});
    if (random.chance(0.3)) {
        problem.links[random.below(problem.links.size())].blocked_by.push_back(site);
    }
    if (random.chance(0.3)) {
        problem.links.insert(problem.links.end(), {{SpotId(0), site}, {site, SpotId(random.below(4))}});
    }
    problem.blocks.push_back({block, site, 1});
    problem.block_names.emplace_back("Spare");
}

/// With a link that nothing leads to and that any block bars, so that `bfs` takes every move to matter.
SymbolicProblem unprunable(SymbolicProblem problem) {
    Link link{SpotId(problem.spots.size()), problem.goal};
    for (std::size_t spot = 0; spot < problem.spots.size(); ++spot) {
        if (problem.spots[spot].kind != SpotKind::region) {
            link.blocked_by.emplace_back(spot);
        }
    }
    problem.spots.push_back({});
    problem.links.push_back(link);
    return problem;
}

} // namespace

TEST_CASE("astar solves what bfs solves, soundly: as briefly if set to be optimal, and by default nearly always") {
    const bool optimal = GENERATE(false, true);
    const auto bfs = load_plugin<SymbolicPlanner>("bfs");
    const auto astar =
        optimal ? load_plugin<SymbolicPlanner>("astar", {"optimal=true"}) : load_plugin<SymbolicPlanner>("astar");
    std::size_t long_plans = 0;
    std::size_t refusals = 0;
    std::size_t detours = 0;
    Random random(7);
    for (int round = 0; round < 3000; ++round) {
        CAPTURE(optimal, round);
        SymbolicProblem problem = random_problem(random);
        for (int annex = 0; annex < round % 3; ++annex) {
            add_annex(problem, random);
        }
        if (round % 4 == 0) {
            add_spare_block(problem, random);
        }
        const Advice shortest = ask(*bfs, unprunable(problem));
        const Advice advice = ask(*astar, problem);
        REQUIRE(advice.kind == shortest.kind);
        REQUIRE(arrives(problem, advice) == (advice.kind == AdviceKind::plan));
        REQUIRE(advice.moves.size() >= shortest.moves.size());
        detours += advice.moves.size() - shortest.moves.size();
        long_plans += advice.moves.size() >= 3 ? 1 : 0;
        refusals += advice.kind == AdviceKind::no_plan ? 1 : 0;
    }
    CHECK(detours <= (optimal ? 0U : 10U));
    CHECK(long_plans >= 100);
    CHECK(refusals >= 100);
}

TEST_CASE("astar by default climbs a tower of thirty, with one move a level") {
    const SymbolicProblem problem = tower(30, 30);
    const Advice advice = ask(*load_plugin<SymbolicPlanner>("astar"), problem);
    CHECK(arrives(problem, advice));
    CHECK(advice.moves.size() == 30);
}

TEST_CASE("astar by default refuses a tower that is one block short") {
    CHECK(ask(*load_plugin<SymbolicPlanner>("astar"), tower(4, 3)).kind == AdviceKind::no_plan);
}

TEST_CASE("astar out of time does not say that there is no plan") {
    CHECK(ask(*load_plugin<SymbolicPlanner>("astar"), tower(30, 30), Deadline(0)).kind != AdviceKind::no_plan);
}
