#include "planner/guidance/stock.hpp"

#include "planner/moves/pushes.hpp"

#include <bridge3d/resting.hpp>
#include <bridge3d/rules.hpp>

#include <unordered_set>

namespace bridge3d::planner {
namespace {

/// Whether the robot could stand on a block of this shape, with nothing else on it.
bool is_foothold(const World& world, BlockId block, const Block& shape) {
    const Robot& robot = world.robot();
    const Box own = bounds(shape.outline);
    const double slope = shape.wedge ? std::atan2(shape.height, own.max_x - own.min_x) : 0;
    return is_rated_for_robot(world, block) && slope <= world.robot().max_slope + tolerance &&
           least_width(shape.outline) + tolerance >= 2 * (robot.foot_radius + (shape.height * std::tan(robot.sway)));
}

} // namespace

Materials::Materials(const World& world, const ManipReach& arm, Ground& ground, const std::vector<BlockId>& blocks)
    : lifts_(world.scene().blocks.size()), faces_(lifts_.size()), kinds_(lifts_.size()) {
    for (const BlockId block : blocks) {
        const Block& given = world.scene().blocks[block.index()];
        std::uint64_t& kind = kinds_[block.index()];
        for (const double value :
             {given.height, given.mass, given.max_load, given.wedge ? 1.0 : 0.0, given.upright ? 1.0 : 0.0}) {
            kind = hashed(kind, value);
        }
        for (const Vec2& corner : given.outline) {
            kind = hashed(hashed(kind, corner.x()), corner.y());
        }
        lifts_[block.index()] = world.held() == block || arm.lifts(world, block);
        const Solid& solid = block_solid(world, block);
        const std::optional<SolidId> plane =
            !lifts(block) && can_push(world, block) ? plane_under(world, solid) : std::nullopt;
        if (!lifts(block) && !plane) {
            continue;
        }
        std::vector<Face>& faces = faces_[block.index()];
        for (const UpAxis up : {world.pose(block).up, UpAxis::z, UpAxis::x, UpAxis::y}) {
            const auto is_alike = [&](const Face& face) { return face.shape.height == world.shape(block, up).height; };
            if (faces.empty() ||
                (lifts(block) && !check_flip(world, block, up) && std::ranges::none_of(faces, is_alike))) {
                faces.push_back({block, up, BlockShape(world.shape(block, up), world.block(block).wedge)});
            }
        }
        for (Face& face : faces) {
            least_floor_ = std::min(least_floor_, world.robot().can_span ? 0 : 0.99 * face.shape.area);
            if (is_foothold(world, block, world.shape(block, face.up))) {
                add_to_tier(world, face, plane ? ground.area_at(*plane, solid.centre) : std::nullopt);
            }
        }
    }
}

void Materials::add_to_tier(const World& world, Face& face, std::optional<AreaId> only_on) {
    const bool is_wedge = world.block(face.block).wedge;
    auto tier = std::ranges::find_if(tiers_, [&](const Tier& other) {
        return other.height == face.shape.height && other.is_wedge == is_wedge && other.only_on == only_on;
    });
    if (tier == tiers_.end()) {
        tier = tiers_.insert(tier, {face.shape.height, is_wedge, only_on});
    }
    face.tier = TierId(tier - tiers_.begin());
    tier->faces.push_back(&face);
    tier->length = std::max(tier->length, face.shape.length);
    tier->width = std::min(tier->width, face.shape.width);
    const Vec2 along = left_of(face.shape.sides.front());
    const double side = face.shape.extent(0, along) + face.shape.extent(0, -along);
    tier->side = std::max(tier->side, side);
    const Robot& robot = world.robot();
    // Blocks that touch need no step between them, so no more is lost than a step gains.
    const double inset = robot.foot_radius + (tier->height * std::tan(robot.sway));
    tier->lost = std::min(2 * inset * tier->length / tier->side, robot.max_gap + tier->length - tier->side);
    if (world.robot().can_span && !is_wedge && !only_on) {
        const double span = side - (4 * contact_margin_share * face.shape.width);
        if (span > robot.max_gap && face.shape.height <= std::max(robot.max_step, robot.max_drop) + tolerance) {
            tier->span = std::max(tier->span, span);
        }
    }
}

Stock::Stock(const World& world, const Materials& materials, std::vector<std::size_t> tier_counts, Caps& caps)
    : counts(std::move(tier_counts)) {
    std::vector<TierId> tiers;
    for (std::size_t index = 0; index < counts.size(); ++index) {
        if (counts[index] > 0) {
            const Tier& tier = materials[tiers.emplace_back(index)];
            columns.push_back(
                {{tiers.back()}, tier.height, tier.is_wedge ? 0 : tier.height, tier.length, tier.width, tier.side});
            if (tier.span > 0) {
                planks.push_back(tiers.back());
            }
        }
    }
    // A stack that needs no push comes before one that does.
    std::ranges::stable_partition(columns, [&](const Column& one) { return !materials[one.tiers.front()].only_on; });
    // The fewest blocks first. A stack of mixed blocks is kept only if no lifted column before it has about its height.
    const double grain = std::max(world.robot().max_step / 16, axis_radius);
    std::unordered_set<long> heights;
    for (const Column& column : columns) {
        if (!materials[column.tiers.front()].only_on) {
            heights.insert(std::lround(column.height / grain));
        }
    }
    for (std::size_t next = 0; next < columns.size() && columns[next].tiers.size() < world.robot().max_stack; ++next) {
        Cutoff::count(tiers.size());
        for (const TierId id : tiers) {
            const Column& under = columns[next];
            const Tier& tier = materials[id];
            const auto used = static_cast<std::size_t>(std::ranges::count(under.tiers, id));
            const double height = under.height + tier.height;
            const bool is_mixed = used < under.tiers.size();
            if (under.low < under.height || tier.only_on || used >= counts[id.index()] ||
                (!world.robot().can_span && tier.width > materials[under.tiers.back()].length) ||
                (is_mixed && !tier.is_wedge && !heights.insert(std::lround(height / grain)).second)) {
                continue;
            }
            Column column{under.tiers, height,     tier.is_wedge ? under.height : height,
                          tier.length, tier.width, tier.side};
            column.tiers.push_back(id);
            columns.push_back(std::move(column));
        }
    }
    sort_by(planks, [&](TierId tier) { return -materials[tier].span; });
    caps.trim(caps.like_blocks, planks);
    sort_by(columns, [](const Column& column) { return column.height; });
}

} // namespace bridge3d::planner
