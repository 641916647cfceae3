// Why a move of a symbolic plan has no pose.
#include "planner/guidance/sketch.hpp"

namespace bridge3d {
namespace {

/// The blocks that could be moved out of the way: all nearby but those that the move itself relies on.
std::vector<BlockId> bystanders(const Outline& outline, std::size_t move, const World& world, const Box& zone) {
    const Errand& errand = outline.errand(move);
    std::vector<SolidId> needed{errand.to_place.back().surface};
    for (const Contact& contact : errand.contacts) {
        needed.push_back(contact.other.surface);
    }
    if (errand.taken_from) {
        needed.push_back(errand.taken_from->surface);
    }
    std::vector<BlockId> blocks;
    for (const Solid* solid : world.near(zone)) {
        const std::optional<BlockId> block = world.block_of(solid->id);
        if (block && outline.survey.movable.contains(*block) && !is_among(needed, solid->id)) {
            blocks.push_back(*block);
        }
    }
    return blocks;
}

/// Puts back every block that the pose can live with.
std::vector<BlockId> blockers_of(const Outline& outline, std::size_t move, const World& world, World placed,
                                 const std::vector<BlockId>& gone, Demands demands) {
    const Solid block = placed.solid(world.solid_of(outline.errand(move).block));
    const Robot& robot = world.robot();
    std::vector<BlockId> blockers;
    for (const BlockId other : gone) {
        const Solid& solid = world.solid(world.solid_of(other));
        if (distance(solid.bounds, block.bounds) > std::max(robot.max_gap, robot.reach) + robot.radius) {
            continue;
        }
        const World restored = placed.placed(other, world.pose(other));
        if (!plane_for(restored, block, outline.survey.place(outline.key(move).floor).surface) ||
            !serves(outline, move, Terrain(restored), demands)) {
            blockers.push_back(other);
        } else {
            placed = restored;
        }
    }
    return blockers;
}

/// The blocks that would fail as the move's own did: its twins, and if it does not even fit, all larger ones.
std::vector<BlockId> no_better_blocks(const Outline& outline, std::size_t move, bool fits) {
    const Errand& errand = outline.errand(move);
    const BlockShape& failed = outline.survey.movable.at(errand.block);
    std::vector<BlockId> blocks = outline.model.spot(errand.target).accepts;
    std::erase_if(blocks, [&](BlockId block) {
        const BlockShape& shape = outline.survey.movable.at(block);
        return !shape.at_least_as_large_as(failed) ||
               (fits && (!failed.at_least_as_large_as(shape) || shape.height != failed.height));
    });
    return blocks;
}

void refuse_alike(const Outline& outline, std::size_t move, LayoutLessons& lessons, bool fits) {
    for (const BlockId block : no_better_blocks(outline, move, fits)) {
        lessons.refused.insert({outline.key(move), block});
    }
}

/// Rules out the sides from which the plan takes a bridge's blocks away, unless it sets them down from there too.
bool forbid_taking(const Outline& outline, std::size_t move, LayoutLessons& lessons) {
    const std::size_t known = lessons.size();
    std::vector<std::size_t> moves = moves_of_bridge(outline, move);
    moves.push_back(move);
    for (const std::size_t piece : moves) {
        const Errand& errand = outline.errand(piece);
        if (errand.taken_from && errand.taken_from->spot != errand.to_place.back().spot &&
            errand.taken_from->spot != outline.key(piece).floor) {
            learn_out_of_grasp(outline, *errand.taken_by, lessons);
        }
    }

    return lessons.size() > known;
}

} // namespace

std::optional<Clearing> clearing_for(const Outline& outline, std::size_t move, const World& world, Demands demands,
                                     Random& random) {
    const BlockId block = outline.errand(move).block;
    const Vec2 near = xy(outline.model.spot(outline.errand(move).target).position);
    const PoseWish wish = wish_of(outline, move, world, near, demands);
    const std::vector<BlockId> gone = bystanders(outline, move, world, zone_of(world, wish).grown(wish.shape->length));
    World cleared = world;
    for (const BlockId other : gone) {
        cleared = cleared.without(other);
    }
    const std::vector<std::size_t> bridge = moves_of_bridge(outline, move);
    PoseProposer proposer(cleared, wish, false);
    std::optional<Clearing> best;
    for (std::size_t attempt = 0; attempt < 12 && (!best || (best->blockers.size() > 1 && attempt < 6)); ++attempt) {
        const std::vector<Pose> row =
            bridge.empty() ? std::vector<Pose>() : lay_bridge(outline, bridge, cleared, wish, attempt, random, demands);
        const std::optional<Pose> pose = bridge.empty() ? proposer.next(random)
                                         : row.empty()  ? std::nullopt
                                                        : std::optional(row[outline.key(move).position]);
        if (!pose) {
            continue;
        }
        const World placed = cleared.placed(block, *pose);
        if (!serves(outline, move, Terrain(placed), demands)) {
            continue;
        }
        Clearing found{placed.solid(placed.solid_of(block)).footprint,
                       blockers_of(outline, move, world, placed, gone, demands)};
        for (std::size_t position = 0; position < row.size(); ++position) {
            const Solid piece = world.posed(outline.errand(bridge[position]).block, row[position]);
            std::copy_if(gone.begin(), gone.end(), std::back_inserter(found.blockers), [&](BlockId other) {
                const Solid& solid = world.solid(world.solid_of(other));
                return !is_among(found.blockers, other) && solid.id != piece.id && solid.top > piece.bottom &&
                       solid.bottom < piece.top && distance(solid.footprint, piece.footprint) <= 0;
            });
        }
        if (!best || found.blockers.size() < best->blockers.size()) {
            best = std::move(found);
        }
    }
    return best;
}

void learn_out_of_grasp(const Outline& outline, std::size_t move, LayoutLessons& lessons) {
    const Errand& errand = outline.errand(move);
    const SpotId from = errand.to_pick.back().spot;
    if (outline.model.is_place(errand.source)) {
        lessons.out_of_grasp.insert({errand.source, from});
        return;
    }
    const SiteKey& key = outline.model.key(errand.source);
    const SpotId side = outline.model.is_place(from) ? from : from < errand.source ? key.from : key.to;
    // The sites of a longer bridge, and parkings, have one access for all their blocks.
    for (const BlockId block :
         key.length == 1 ? std::vector{errand.block} : outline.model.spot(errand.source).accepts) {
        lessons.out_of_reach.insert({key, block, side});
    }
}

std::string learn_why_no_pose(const Outline& outline, std::size_t move, const World& world, LayoutLessons& lessons,
                              Random& random) {
    const Errand& errand = outline.errand(move);
    const SiteKey& key = outline.key(move);
    if (key.length > 1) {
        if (clearing_for(outline, move, world, {.taking = false}, random) && forbid_taking(outline, move, lessons)) {
            return "a block of this bridge could not be taken away again";
        }
        refuse_alike(outline, move, lessons, true);
        return "the blocks of this bridge cannot be laid out";
    }
    const auto blame = [&](const Footing& handler, Demands without) {
        const std::size_t known = lessons.size();
        if (!handler.move && handler.spot != key.floor && clearing_for(outline, move, world, without, random)) {
            for (const BlockId block : no_better_blocks(outline, move, true)) {
                lessons.out_of_reach.insert({key, block, handler.spot});
            }
        }
        return lessons.size() > known;
    };
    if ((errand.taken_from && blame(*errand.taken_from, {.taking = false})) ||
        blame(errand.to_place.back(), {.placing = false, .taking = false})) {
        return "the block would be out of reach there";
    }
    const bool fits = PoseProposer(world.bare(), wish_of(outline, move, world, Vec2::Zero(), {false, false}), false)
                          .next(random)
                          .has_value();
    const bool spans = wish_of(outline, move, world, Vec2::Zero()).anchors.size() > 1;
    refuse_alike(outline, move, lessons, fits || spans);
    return fits ? "no pose of the block gives the steps that are needed" : "the block does not fit there";
}

} // namespace bridge3d
