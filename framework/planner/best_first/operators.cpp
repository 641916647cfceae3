#include "planner/best_first/operators.hpp"

#include <bridge3d/rules.hpp>

namespace bridge3d::planner {
namespace {

/// The delays that put the likelier of two operators first, in moves.
namespace delay {
constexpr double later_piece = 0.03;
constexpr double next_choice = 0.04;
constexpr double block_in_use = 0.1;
constexpr double unreached_floor = 0.3;
constexpr double slant = 0.45;
constexpr double other_face = 0.5;
constexpr double no_purpose = 0.6;
constexpr double needless_push = 1.2;
} // namespace delay

/// The moves that no relaxed plan asks for are listed for so many blocks at a time, the most relevant first.
constexpr std::ptrdiff_t blocks_a_group = 8;

int gain_of(const PreferredOperator& preferred, const Evaluation& evaluation, BlockId block) {
    return evaluation.moves.value_or(0) - preferred.moves + 1 + (evaluation.blocks[block.index()].in_the_way ? 1 : 0);
}

/// Roughly how far the robot goes to fetch a block and bring it to where it serves.
double travel_for(const Situation& now, BlockId block, const Purpose* purpose) {
    const Vec2& centre = block_solid(now.world, block).centre;
    return (centre - xy(now.robot.at)).norm() + (purpose != nullptr && !purpose->anchors.empty()
                                                     ? distance(*purpose->anchors.back().area, centre)
                                                     : (centre - xy(now.world.scene().goal.at)).norm());
}

/// The lower the better: what is in the way, then what is free, sturdy and near.
auto preference(const Situation& now, const Evaluation& evaluation, const PreferredOperator& preferred,
                const Face& face) {
    const World& world = now.world;
    const BlockEvaluation& block = evaluation.blocks[face.block.index()];
    const double slenderness = std::max(0.5, face.shape.height / face.shape.width);
    const double room = preferred.is_base ? face.shape.area : std::min(face.shape.width, world.robot().max_gap);
    return std::tuple(!block.in_the_way, block.in_use, -world.block(face.block).max_load, std::round(2 * slenderness),
                      -room, face.up != world.pose(face.block).up, !block.stands_free,
                      travel_for(now, face.block, &preferred.purpose));
}

bool is_at_hand(const Situation& now, const Evaluation& evaluation, BlockId block) {
    return evaluation.blocks[block.index()].at_hand &&
           (now.world.held() ? now.world.held() == block : now.world.contains(now.world.solid_of(block)));
}

/// The face that it lies on. Null for a block that the robot cannot move.
const Face* present_face(const Task& task, const World& world, BlockId block) {
    const std::vector<Face>& faces = task.materials.faces(block);
    const auto face =
        std::ranges::find(faces, world.shape(block).height, [](const Face& it) { return it.shape.height; });
    return face == faces.end() ? nullptr : &*face;
}

/// A piece of a cheapest relaxed plan that the block could be as it lies. Null if there is none.
const PreferredOperator* use_for(const Face* face, const Evaluation& evaluation) {
    const auto use = std::ranges::find_if(evaluation.preferred, [&](const PreferredOperator& preferred) {
        return face != nullptr && preferred.takes(*face) && preferred.moves <= evaluation.moves;
    });
    return use == evaluation.preferred.end() ? nullptr : &*use;
}

bool can_begin(const Situation& now, const Evaluation& evaluation, const Lane& lane) {
    const std::optional<RegionId> region = Terrain(now.world).region_at(lane.from);
    return region && is_among(evaluation.regions, *region);
}

double idle_delay(const BlockEvaluation& block) {
    return block.in_the_way ? 0 : delay::no_purpose * (block.stands_free ? 2 : 1);
}

/// The carries and pushes that take a block to its goal, or that bring it abreast of it for the next push.
void add_deliveries(std::vector<Operator>& operators, const Task& task, const Situation& now,
                    const SharedEvaluation& evaluation) {
    for (const auto& [block, purpose] : evaluation->deliveries) {
        const Face* present = is_at_hand(now, *evaluation, block) ? present_face(task, now.world, block) : nullptr;
        if (present == nullptr) {
            continue;
        }
        const double wait = evaluation->blocks[block.index()].in_use ? delay::block_in_use : 0;
        for (const Face& face : task.materials.lifts(block) ? task.materials.faces(block) : std::span<const Face>()) {
            operators.push_back({&face, {evaluation, &purpose}, 1, wait + (&face == present ? 0 : delay::other_face)});
        }
        const Vec2 way = xy(purpose.spot->at) - block_solid(now.world, block).centre;
        const bool pushes = !now.world.held() && can_push(now.world, block);
        for (Lane lane : pushes ? lanes_of(now.world, block, true) : std::vector<Lane>()) {
            lane.length = std::min(lane.length, way.dot(lane.direction));
            const bool arrives = (way - lane.length * lane.direction).norm() <= purpose.spot->radius + tolerance;
            if (lane.length > 100 * tolerance && (arrives || !lane.slanted) && can_begin(now, *evaluation, lane)) {
                operators.push_back(
                    {present, nullptr, arrives ? 1 : 0, wait + (lane.slanted ? delay::slant : 0), lane});
            }
        }
    }
}

/// A group of carries and one of pushes for each of the first blocks, and a group for the rest of them.
std::vector<Operator> groups_for(std::vector<BlockId> blocks, const Task& task, const Situation& now,
                                 const SharedEvaluation& evaluation, double margin) {
    std::vector<Operator> groups;
    const auto rest = blocks.begin() + std::min(blocks_a_group, std::ssize(blocks));
    for (const BlockId block : std::span(blocks.begin(), rest)) {
        const BlockEvaluation& role = evaluation->blocks[block.index()];
        const bool lifts = task.materials.lifts(block);
        if (!now.world.held() && can_push(now.world, block)) {
            groups.push_back({.gain = lifts ? 0 : 2,
                              .delay = lifts ? delay::needless_push : 0,
                              .members = [=, &task](const Situation& there) {
                                  return pushes_of(block, task, there, evaluation, margin);
                              }});
        }
        if (lifts) {
            groups.push_back(
                {.gain = role.in_the_way ? 1 : 0,
                 .delay = std::min(idle_delay(role), now.world.robot().can_span ? delay::no_purpose / 2 : unlimited),
                 .members = [=, &task](const Situation& there) { return carries_of(block, task, there, evaluation); }});
        }
    }
    if (rest != blocks.end()) {
        blocks.erase(blocks.begin(), rest);
        groups.push_back({.delay = 2 * delay::needless_push, .members = [=, &task](const Situation& there) {
                              return groups_for(blocks, task, there, evaluation, margin);
                          }});
    }
    return groups;
}

} // namespace

std::vector<Operator> operators_of(Task& task, const Situation& now, const SharedEvaluation& evaluation,
                                   double margin) {
    std::vector<BlockId> blocks = task.blocks;
    std::erase_if(blocks, [&](BlockId block) { return !is_at_hand(now, *evaluation, block); });
    sort_by(blocks, [&](BlockId block) {
        const PreferredOperator* use = use_for(present_face(task, now.world, block), *evaluation);
        return std::tuple(!evaluation->blocks[block.index()].in_the_way, use == nullptr || task.materials.lifts(block),
                          travel_for(now, block, use != nullptr ? &use->purpose : nullptr));
    });
    std::vector<Operator> operators = preferred_carries(task, now, evaluation);
    add_deliveries(operators, task, now, evaluation);
    std::ranges::move(groups_for(std::move(blocks), task, now, evaluation, margin), std::back_inserter(operators));
    return operators;
}

std::vector<Operator> preferred_carries(Task& task, const Situation& now, const SharedEvaluation& evaluation) {
    std::vector<Operator> carries;
    for (const PreferredOperator& preferred : evaluation->preferred) {
        std::vector<const Face*> faces = (*preferred.materials)[preferred.tier].faces;
        std::erase_if(faces, [&](const Face* face) {
            return !is_at_hand(now, *evaluation, face->block) || !task.materials.lifts(face->block) ||
                   check_flip(now.world, face->block, face->up) ||
                   is_among(preferred.purpose.supports, now.world.solid_of(face->block));
        });
        sort_by(faces, [&](const Face* face) { return preference(now, *evaluation, preferred, *face); });
        task.caps.trim(task.caps.like_blocks, faces);
        double wait = delay::later_piece * preferred.order;
        for (const Face* face : faces) {
            const bool is_in_use = evaluation->blocks[face->block.index()].in_use;
            carries.push_back({face,
                               {evaluation, &preferred.purpose},
                               gain_of(preferred, *evaluation, face->block),
                               wait + (is_in_use ? delay::block_in_use : 0)});
            wait += delay::next_choice;
        }
    }
    return carries;
}

std::vector<Operator> carries_of(BlockId block, const Task& task, const Situation& now,
                                 const SharedEvaluation& evaluation) {
    const BlockEvaluation& role = evaluation->blocks[block.index()];
    const Solid& solid = block_solid(now.world, block);
    const Face* present = present_face(task, now.world, block);
    const double idle = idle_delay(role);
    std::vector<Operator> carries;
    for (const Site& site : evaluation->sites) {
        const Solid& support = now.world.solid(site.purpose.supports.front());
        const double far = distance(support.bounds, solid.bounds) / typical_reach(now.world.robot());
        const double wait = (site.purpose.spans ? std::min(idle, delay::no_purpose / 2) : idle) +
                            (delay::next_choice * (1 + far)) + (site.is_reached ? 0 : delay::unreached_floor);
        for (const Face& face : task.materials.faces(block)) {
            if (support.id != solid.id && (!site.purpose.spans || (face.tier && task.materials[*face.tier].span > 0))) {
                carries.push_back({&face,
                                   {evaluation, &site.purpose},
                                   role.in_the_way ? 1 : 0,
                                   wait + (&face == present ? 0 : delay::other_face)});
            }
        }
    }
    return carries;
}

std::vector<Operator> pushes_of(BlockId block, const Task& task, const Situation& now,
                                const SharedEvaluation& evaluation, double margin) {
    const Face* face = present_face(task, now.world, block);
    const bool in_the_way = evaluation->blocks[block.index()].in_the_way;
    const double idle = in_the_way || use_for(face, *evaluation) != nullptr ? 0 : delay::unreached_floor;
    std::vector<Operator> pushes;
    for (const Lane& lane : lanes_of(now.world, block, true)) {
        if (!can_begin(now, *evaluation, lane)) {
            continue;
        }
        const auto add = [&](double length, int gain, double wait, std::shared_ptr<const Purpose> purpose = nullptr) {
            wait += task.materials.lifts(block) ? delay::needless_push : 0;
            pushes.push_back({face, std::move(purpose), gain, wait, lane});
            pushes.back().push->length = length;
        };
        const double slant = lane.slanted ? delay::slant : 0;
        for (const PreferredOperator& preferred : evaluation->preferred) {
            const bool is_cheapest = preferred.moves <= evaluation->moves.value_or(preferred.moves);
            if (!preferred.takes(*face) || (lane.slanted && !is_cheapest) ||
                !is_among(preferred.purpose.supports, lane.from.on)) {
                continue;
            }
            if (const auto stop = stop_for(now.world, block, lane, preferred.purpose.anchors, margin)) {
                add(*stop, gain_of(preferred, *evaluation, block), (slant / 2) + (delay::later_piece * preferred.order),
                    {evaluation, &preferred.purpose});
            }
        }
        double wait = slant + idle;
        for (const double stop : stops_along(now.world, block, lane, margin)) {
            add(stop, in_the_way ? 1 : 0, wait += delay::next_choice);
        }
    }
    return pushes;
}

std::vector<Operator> leapfrogs(Task& task, const World& world, const Evaluation& evaluation) {
    const Robot& robot = world.robot();
    std::vector<Operator> carries;
    for (const BlockId under : task.blocks) {
        const Solid& stood_on = block_solid(world, under);
        if (std::ranges::find(evaluation.regions, stood_on.id, &RegionId::surface) == evaluation.regions.end()) {
            continue;
        }
        const AreaId top = task.ground.area_for(stood_on.footprint);
        for (const AreaId id : task.ground.floors_near(top, robot.max_gap, task.materials.least_floor())) {
            const Area& floor = task.ground[id];
            const Anchor a_step_away{&task.ground[top].shape, stood_on.top, robot.max_gap, 0.4 * robot.max_gap};
            const auto purpose = std::make_shared<const Purpose>(Purpose{floor.surfaces, {a_step_away}});
            const auto members = [&task, &evaluation, purpose, under, from = stood_on.top,
                                  base = floor.high](const Situation& now) {
                std::vector<Operator> each;
                for (const BlockId block : task.blocks) {
                    const bool is_free =
                        block != under && is_at_hand(now, evaluation, block) && task.materials.lifts(block);
                    for (const Face& face : task.materials.faces(block)) {
                        if (is_free && face.tier && face.shape.height > now.world.robot().max_step &&
                            within_a_step(now.world.robot(), from, base + face.shape.height)) {
                            each.push_back({.face = &face, .purpose = purpose, .explores = true});
                        }
                    }
                }
                task.caps.trim(task.caps.like_blocks, each);
                return each;
            };
            carries.push_back({.explores = true, .members = members});
        }
    }
    return carries;
}

} // namespace bridge3d::planner
