#include "files/io/text.hpp"
#include "worlds/import/scene_builder.hpp"

#include <bridge3d/booleans.hpp>
#include <bridge3d/rules.hpp>

#include <fmt/format.h>

#include <cmath>
#include <numeric>

namespace bridge3d::importers {
namespace {

bool lies_over(const Solid& upper, const Solid& lower) {
    double shared = 0;
    for (const Polygon& part : intersect(upper.footprint, {lower.footprint})) {
        shared += area(part);
    }
    return shared > diameter(upper.footprint.outline) * 2 * tolerance;
}

/// Drops the blocks, the lowest first. A block that is sunk by less than half its height comes up instead.
/// Returns, for each, whether another has landed on it.
std::vector<bool> drop_blocks(Scene& scene) {
    const World world(scene);
    std::vector<std::size_t> order(scene.blocks.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
        return scene.blocks[a].pose.at.z() < scene.blocks[b].pose.at.z();
    });
    std::vector<bool> landed(order.size());
    std::vector<bool> loaded(order.size());
    for (const std::size_t index : order) {
        const Solid& block = world.solid(world.solid_of(BlockId(index)));
        double landing = -unlimited;
        std::vector<std::pair<BlockId, double>> blocks_below;
        for (const Solid* other : world.near(block.bounds)) {
            const auto below = world.block_of(other->id);
            const double top = below ? scene.blocks[below->index()].pose.at.z() + (other->top - other->bottom)
                                     : std::clamp(other->height_at(block.centre), other->lowest_top, other->top);
            if ((!below || landed[below->index()]) && top <= (block.bottom + block.top) / 2 &&
                lies_over(block, *other)) {
                landing = std::max(landing, top);
                if (below) {
                    blocks_below.emplace_back(*below, top);
                }
            }
        }
        for (const auto& [below, top] : blocks_below) {
            loaded[below.index()] = loaded[below.index()] || top > landing - tolerance;
        }
        scene.blocks[index].pose.at.z() = landing > -unlimited ? landing : block.bottom;
        landed[index] = true;
    }
    return loaded;
}

/// Makes a plane of each block for which `objection` gives a reason.
template <class Objection>
void fix_blocks(Scene& scene, Faults& faults, ImportReport& report, const Objection& objection) {
    const World world(scene);
    scene.blocks.clear();
    for (std::size_t index = 0; index < world.scene().blocks.size(); ++index) {
        const Block& block = world.scene().blocks[index];
        const Solid& solid = world.solid(world.solid_of(BlockId(index)));
        if (const std::string reason = objection(world, solid); reason.empty()) {
            scene.blocks.push_back(block);
        } else {
            faults.warn({},
                        fmt::format("{} is kept as a fixed plane, not as a block: {}", in_quotes(block.name), reason));
            report.note(Treatment::approximated, "free bodies that carry others, overhang or overlap, by fixed planes",
                        block.name);
            scene.planes.push_back({block.name, solid.footprint, solid.top, solid.bottom});
        }
    }
}

} // namespace

void settle_blocks(Scene& scene, Faults& faults, ImportReport& report) {
    const std::vector<Block> posed = scene.blocks;
    const std::vector<bool> loaded = drop_blocks(scene);
    for (std::size_t index = 0; index < posed.size(); ++index) {
        if (std::abs(scene.blocks[index].pose.at.z() - posed[index].pose.at.z()) > tolerance) {
            report.note(Treatment::approximated, "free bodies, settled on what is under them", posed[index].name);
        }
    }
    // In this order, so that the top of a stack has a plane to rest on.
    fix_blocks(scene, faults, report, [&](const World& world, const Solid& block) {
        return loaded[world.block_of(block.id)->index()] ? "another lies on it" : "";
    });
    fix_blocks(scene, faults, report, [](const World& world, const Solid& block) {
        const auto plane = plane_under(world, block);
        const Verdict verdict = plane ? check_rest(world, block, *plane) : Violation{.rule = Rule::unsupported};
        return verdict ? describe(world, *verdict) : "";
    });
}

} // namespace bridge3d::importers
