#include "planner/explain/suggestion.hpp"

#include "planner/explain/words.hpp"
#include "planner/moves/poses.hpp"

#include <bridge3d/resting.hpp>

#include <fmt/format.h>

namespace bridge3d::planner {
namespace {

/// A block that the scene lacks, and the edge that it is for.
struct ExtraBlock {
    const BlockedEdge* edge;
    Block block;
    Stretch heights;
};

/// Blocks for one edge, and how a person would ask for them.
struct Addition {
    std::vector<ExtraBlock> extras;
    std::string words;
};

std::string heights_in_words(const Stretch& heights) {
    const std::string least = fmt::format("{:.4g}", heights.first);
    const std::string most = fmt::format("{:.4g}", heights.last);
    return heights.first <= tolerance ? "up to " + most : least == most ? least : least + " to " + most;
}

class Suggester {
public:
    Suggester(Task& task, const Situation& start, const Frontier& frontier, const Trials& trials)
        : task_(task), start_(start), world_(start.world), robot_(world_.robot()), frontier_(frontier),
          trials_(trials) {}

    Suggestion run() {
        const BlockedEdge& first = frontier_.edges.front();
        std::vector<std::uint64_t> kinds;
        for (const BlockId block : frontier_.in_reach) {
            if (kinds.size() < 3 && !is_among(kinds, task_.materials.kind(block))) {
                kinds.push_back(task_.materials.kind(block));
                if (Suggestion found = tried({copies_of(block, first)}); !found.words.empty()) {
                    return found;
                }
            }
        }
        for (const double scale : {1.0, 0.6, 0.3}) {
            std::vector<Addition> additions;
            additions.reserve(frontier_.edges.size());
            for (const BlockedEdge& edge : frontier_.edges) {
                additions.push_back(addition_for(edge, scale));
            }
            // The scene's own blocks may do for the edges further on.
            Suggestion found =
                additions.size() > 1 && !world_.scene().blocks.empty() ? tried({additions.front()}) : Suggestion();
            if (found = found.words.empty() ? tried(additions) : found; !found.words.empty()) {
                return found;
            }
        }
        return {};
    }

private:
    [[nodiscard]] Addition copies_of(BlockId model, const BlockedEdge& edge) const {
        constexpr std::size_t plenty = 15;
        std::vector<BlockId> at_hand = frontier_.in_reach;
        at_hand.insert(at_hand.end(), plenty, model);
        const std::vector<Bridge>& bridges = task_.bridges_of(at_hand).between(edge.from.bank, edge.to.bank);
        std::size_t used = 0;
        for (const Face& face : task_.materials.faces(model)) {
            used += face.tier && !bridges.empty() ? bridges.front().uses(*face.tier) : 0;
        }
        const auto there = static_cast<std::size_t>(std::ranges::count_if(frontier_.in_reach, [&](BlockId block) {
            return task_.materials.kind(block) == task_.materials.kind(model);
        }));
        const std::size_t count = used > there ? used - there : std::min<std::size_t>(used, 1);
        const Block block = laid(world_.block(model), UpAxis::z);
        constexpr std::array<std::string_view, 6> numbers{"no", "one", "two", "three", "four", "five"};
        return {std::vector(count, ExtraBlock{&edge, block, {block.height, block.height}}),
                fmt::format("{} more {} like {}",
                            count < numbers.size() ? std::string(numbers[count]) : std::to_string(count),
                            count == 1 ? "block" : "blocks", block.name)};
    }

    [[nodiscard]] ExtraBlock box(const BlockedEdge& edge, const Vec3& size, Stretch heights) const {
        const double mass = robot_.payload == 0 ? robot_.max_push.value_or(0) / 2 : 0;
        return {&edge, {"", rectangle(size.x(), size.y()), size.z(), mass}, heights};
    }

    [[nodiscard]] Addition addition_for(const BlockedEdge& edge, double scale) const {
        std::vector<Stretch> heights = heights_to_cross(edge, task_.ground);
        const double foothold = 2.5 * (robot_.foot_radius + (std::abs(edge.rise) * std::tan(robot_.sway)));
        const double side =
            rounded_up(std::max({scale * robot_.max_gap, scale * 2.2 * robot_.radius, foothold, 10 * axis_radius}));
        const std::string& far = world_.name(edge.gap.gap.to);
        if (robot_.can_span && edge.span > robot_.max_gap && std::abs(edge.rise) <= robot_.roughness + tolerance) {
            const Vec3 size(rounded_up(edge.span + (side / 2)), side, rounded_down(robot_.max_step / 6));
            return {{box(edge, size, {size.z(), size.z()})},
                    fmt::format("a plank at least {:.4g} long, laid across to {},", size.x(), far)};
        }
        if (!edge.floor) {
            return {};
        }
        const std::string& floor = world_.name(task_.ground[*edge.floor].surfaces.front());
        const std::string& beside = world_.name(edge.rise < 0 ? edge.gap.gap.from : edge.gap.gap.to);
        if (edge.span <= tolerance && robot_.max_step < robot_.radius / 2 && heights.size() != 1 &&
            robot_.max_slope > 0 && !edge.gap.barrier) {
            const Vec3 size(rounded_up(1.001 * std::abs(edge.rise) / std::tan(robot_.max_slope)), 1.5 * side,
                            std::abs(edge.rise));
            ExtraBlock wedge = box(edge, size, {size.z(), size.z()});
            wedge.block.wedge = true;
            return {{wedge},
                    fmt::format("a wedge {:.4g} high and at least {:.4g} long on {}, next to {},", size.z(), size.x(),
                                floor, beside)};
        }
        // The smaller boxes make a row of stones, where one long one would be beyond the arm.
        const bool is_row = heights.size() == 1 && scale < 1 && edge.span > side + (2 * robot_.max_gap * scale);
        if (is_row) {
            heights.resize(
                std::min<std::size_t>(8, static_cast<std::size_t>(std::ceil((edge.span - (robot_.max_gap * scale)) /
                                                                            (side + (robot_.max_gap * scale))))),
                heights.front());
        }
        Addition addition;
        const auto count = static_cast<double>(heights.size());
        const double length =
            is_row
                ? side
                : rounded_up(std::max(side, (edge.span - ((count + 1) * robot_.max_gap / 2)) / std::max(count, 1.0)));
        std::vector<std::string> ranges;
        for (const Stretch& range : heights) {
            addition.extras.push_back(box(edge, {length, side, (range.first + range.last) / 2}, range));
            ranges.push_back(heights_in_words(range));
        }
        ranges.resize(is_row ? 1 : ranges.size());
        addition.words =
            fmt::format("{} {} high{} on {}, {} {},",
                        heights.size() == 1 ? "a block"
                        : is_row            ? fmt::format("{} blocks", heights.size())
                                            : "blocks",
                        in_a_list(ranges), length > side ? fmt::format(" and about {:.4g} long", length) : "", floor,
                        heights.size() == 1 ? "next to"
                        : is_row            ? "in a row up to"
                                            : "as a stair by",
                        edge.gap.barrier ? world_.name(*edge.gap.barrier) : beside);
        return addition;
    }

    /// The scene with the blocks put down out of the way, on the near side of their edges or where the robot starts.
    [[nodiscard]] std::optional<World> supplied(const std::vector<ExtraBlock>& extras) const {
        const std::size_t first = world_.scene().blocks.size();
        World world = world_.revised([&](Scene& scene) {
            for (const ExtraBlock& extra : extras) {
                scene.blocks.push_back(extra.block);
                scene.blocks.back().name.clear();
            }
        });
        for (std::size_t index = 0; index < extras.size(); ++index) {
            world = world.without(BlockId(first + index));
        }
        for (std::size_t index = 0; index < extras.size(); ++index) {
            const BlockId block(first + index);
            const BlockedEdge& edge = *extras[index].edge;
            const BlockShape shape(world.shape(block));
            const auto keeps_clear = [&](const Proposal& to) {
                const Solid solid = world.posed(block, shape.pose_at(to.centre, to.base, to.yaw, UpAxis::z));
                // One that served where it was put down would be reported only where it was moved next.
                const auto may_serve = [&](const BlockedEdge& any) {
                    const Polygon& far = task_.ground[any.to.outline].shape;
                    return (&any == &edge || any.to.bank.high != to.base) &&
                           distance(solid.footprint, far) <= robot_.max_gap;
                };
                return distance(solid.footprint, xy(start_.robot.at)) > 2 * body_radius(robot_) &&
                       std::ranges::none_of(frontier_.edges, may_serve);
            };
            // The more blocks there are, the more room their bridge needs, so the further back they lie.
            const Vec2 middle = interior_point(task_.ground[edge.from.outline].shape);
            const Vec2 back = middle - nearest_boundary_point(task_.ground[edge.to.outline].shape, middle);
            const auto others = static_cast<double>(std::ranges::count(extras, &edge, &ExtraBlock::edge) - 1);
            const Vec2 near = middle + (back.normalized() * others * shape.length / 2);
            std::optional<Placement> placement;
            for (const Purpose& purpose :
                 {Purpose{task_.ground[edge.from.bank.area].surfaces}, Purpose{{start_.robot.on}}}) {
                const PoseQuery request{purpose, block, UpAxis::z, shape, near, robot_.max_gap / 10};
                placement = placement
                                ? placement
                                : Poses(world, request, task_.caps, trials_.context.random).next(world, keeps_clear);
            }
            if (!placement) {
                return std::nullopt;
            }
            world = world.placed(block, placement->pose);
        }
        return world;
    }

    [[nodiscard]] Suggestion tried(const std::vector<Addition>& additions) const {
        std::vector<ExtraBlock> extras;
        for (const Addition& addition : additions) {
            if (addition.extras.empty()) {
                return {};
            }
            extras.insert(extras.end(), addition.extras.begin(), addition.extras.end());
        }
        const std::optional<World> world = supplied(extras);
        const auto moves = world ? trials_.plan({*world, start_.robot}, extras.size()) : std::nullopt;
        if (!moves) {
            return {};
        }
        Suggestion found{additions.front().words + " would do", boxes_of(extras, *world, *moves)};
        found.words[0] = static_cast<char>(std::toupper(found.words[0]));
        if (additions.size() > 1) {
            const std::string& next = additions[1].words;
            found.words += fmt::format("; further on, the way needs {}", next.substr(0, next.size() - 1));
            found.words += additions.size() > 2 ? fmt::format(", and {} more such", additions.size() - 2) : "";
        }
        found.words += ".";
        return found;
    }

    [[nodiscard]] std::vector<SuggestedBlock> boxes_of(const std::vector<ExtraBlock>& extras, const World& world,
                                                       const std::vector<Move>& moves) const {
        std::vector<SuggestedBlock> boxes;
        for (std::size_t index = 0; index < extras.size(); ++index) {
            const ExtraBlock& extra = extras[index];
            const BlockId block(world_.scene().blocks.size() + index);
            const auto move =
                std::ranges::find_if(moves, [&](const Move& one) { return one.block == block && one.gap; });
            const Placement to =
                move != moves.end() ? move->to : Placement{world.pose(block), extra.edge->gap.gap.from};
            const Box own = bounds(extra.block.outline);
            if (extra.block.wedge || world.block_of(to.on) || to.pose.up != UpAxis::z || !world.is_flippable(block)) {
                return {};
            }
            const Polygon footprint = world.posed(block, to.pose).footprint;
            SolidId beside = to.on;
            double least = robot_.max_gap + diameter(footprint.outline);
            for (const BlockedEdge& edge : frontier_.edges) {
                for (const SolidId end : {edge.gap.gap.from, edge.gap.gap.to}) {
                    if (const double away = distance(footprint, world_.solid(end).footprint);
                        end != to.on && away < least && world_.solid(end).top > to.pose.at.z() - tolerance) {
                        least = away;
                        beside = end;
                    }
                }
            }
            boxes.push_back({to.on,
                             beside,
                             extra.heights.first,
                             extra.heights.last,
                             {own.max_x - own.min_x, own.max_y - own.min_y, extra.block.height},
                             to.pose});
        }
        return boxes;
    }

    Task& task_;
    const Situation& start_;
    const World& world_;
    const Robot& robot_;
    const Frontier& frontier_;
    const Trials& trials_;
};

} // namespace

Suggestion suggestion_for(Task& task, const Situation& start, const Frontier& frontier, const Trials& trials) {
    return frontier.edges.empty() ? Suggestion() : Suggester(task, start, frontier, trials).run();
}

} // namespace bridge3d::planner
