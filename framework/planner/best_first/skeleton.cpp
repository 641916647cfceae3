#include "planner/best_first/skeleton.hpp"

#include <bridge3d/resting.hpp>

namespace bridge3d::planner {

namespace {

/// Grows as a block is more slender, or has a limit to its load.
double instability(const World& world, const Face& face) {
    return std::min(face.shape.height / face.shape.width, 5.0) + (world.block(face.block).max_load < unlimited ? 1 : 0);
}

/// Π goes by heights alone, so it may stand on a post while a box of that height is idle. Null if there is none.
const Face* sturdier_for(const Face& face, const std::vector<PlannedMove>& advice, const Task& task,
                         const World& world) {
    const auto moves_of = [&](BlockId block) {
        return std::ranges::count(advice, block, [](const PlannedMove& move) { return move.triplet.block; });
    };
    const Face* best = &face;
    for (const BlockId block : task.blocks) {
        const Face* other = task.materials.lifts(block) ? &task.materials.faces(block).front() : nullptr;
        if (other != nullptr && other->tier && std::abs(other->shape.height - face.shape.height) <= tolerance &&
            instability(world, *other) < instability(world, *best) && moves_of(block) == 0) {
            best = other;
        }
    }
    return instability(world, *best) <= instability(world, face) - 1 && moves_of(face.block) == 1 ? best : nullptr;
}

} // namespace

Skeleton advised_skeleton(const Task& task, const World& world, const std::vector<PlannedMove>& advice,
                          const std::vector<Hint>& hints) {
    Skeleton skeleton;
    for (const Hint& hint : hints) {
        skeleton.push_back({.hint = hint});
    }
    for (const PlannedMove& move : advice) {
        if (!hints.empty() || !task.materials.lifts(move.triplet.block)) {
            break;
        }
        const Face& face = task.materials.faces(move.triplet.block).front();
        const Face* sturdier = move.purpose->gap ? sturdier_for(face, advice, task, world) : nullptr;
        skeleton.push_back({&face, move.purpose, std::nullopt, sturdier});
    }
    return skeleton;
}

StepOperators operators_for(const SkeletonStep& step, Task& task, const Situation& now, double margin) {
    if (step.hint) {
        return hinted_operators(*step.hint, task, now, margin);
    }
    Purpose purpose = *step.purpose;
    if (step.beside) {
        const Solid& other = block_solid(now.world, *step.beside);
        purpose.anchors.push_back(
            {&task.ground[task.ground.area_for(other.footprint)].shape, other.top, now.world.robot().max_gap, margin});
    }
    StepOperators ways;
    for (const Face* face : {step.sturdier, step.face}) {
        if (face != nullptr) {
            ways.operators.push_back({face, std::make_shared<const Purpose>(purpose)});
        }
    }
    return ways;
}

Skeleton stair_skeleton(const Situation& now, const Evaluation& evaluation) {
    const World& world = now.world;
    const Structure& structure = evaluation.structure.value();
    const Materials& materials = *structure.materials;
    const Anchor& bank = structure.purpose.anchors.front();
    Skeleton skeleton;
    const auto take = [&](TierId tier) {
        std::vector<const Face*> faces = materials[tier].faces;
        std::erase_if(faces, [&](const Face* face) {
            const auto is_taken = [&](BlockId block) {
                return std::ranges::any_of(skeleton,
                                           [&](const SkeletonStep& move) { return move.face->block == block; });
            };
            const std::vector<BlockId> over = blocks_on(world, world.solid_of(face->block));
            return is_taken(face->block) || !materials.lifts(face->block) ||
                   evaluation.blocks[face->block.index()].in_use ||
                   (over.empty() ? !evaluation.blocks[face->block.index()].at_hand
                                 : !std::ranges::all_of(over, is_taken));
        });
        // The strong and the wide go to the bottom, and what is near goes before it is in the way.
        sort_by(faces, [&](const Face* face) {
            return std::tuple(world.held() != face->block, -world.block(face->block).max_load, -face->shape.area,
                              distance(*bank.area, block_solid(world, face->block).centre));
        });
        return faces.empty() ? nullptr : faces.front();
    };
    std::vector<std::optional<BlockId>> tops(structure.columns.size());
    for (std::size_t storey = 0, count = 1; std::exchange(count, 0) > 0; ++storey) {
        double depth = 0;
        for (std::size_t index = 0; index < tops.size(); ++index) {
            const std::vector<TierId>& tiers = structure.columns[index]->tiers;
            const Face* face = storey < tiers.size() ? take(tiers[storey]) : nullptr;
            if (face == nullptr && storey < tiers.size()) {
                return {};
            }
            if (face == nullptr) {
                continue;
            }
            Purpose purpose = structure.purpose;
            if (storey > 0) {
                purpose = {{world.solid_of(*tops[index])}, {}, false, purpose.gap};
            } else if (index > 0) {
                purpose.anchors = {{bank.area, bank.height, unlimited, depth + bank.ideal}};
            }
            skeleton.push_back({face, std::make_shared<const Purpose>(std::move(purpose)),
                                storey == 0 && index > 0 ? tops[index - 1] : std::nullopt});
            depth += face->shape.width + bank.ideal;
            tops[index] = face->block;
            ++count;
        }
    }
    return skeleton;
}

} // namespace bridge3d::planner
