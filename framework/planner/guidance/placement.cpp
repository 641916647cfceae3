#include "planner/guidance/placement.hpp"

#include "planner/guidance/stances.hpp"

namespace bridge3d {
namespace {

/// Null for what has no room on top.
const Polygon* area_of(const Outline& outline, const Footing& footing, const World& world) {
    if (!footing.move) {
        const Polygon& area = outline.survey.place(footing.spot).area;
        return area.outline.empty() ? nullptr : &area;
    }
    return &world.solid(footing.surface).footprint;
}

std::vector<Footing> handlers_of(const Errand& errand, std::size_t move, Demands demands) {
    std::vector<Footing> handlers;
    if (demands.placing) {
        handlers.push_back(errand.to_place.back());
    }
    if (demands.taking && errand.taken_from && errand.taken_from->move.value_or(0) <= move &&
        !is_among(handlers, *errand.taken_from)) {
        handlers.push_back(*errand.taken_from);
    }
    return handlers;
}

/// The floor around a block may be made of several planes, and any of them will do. Other places stand for themselves.
bool has_step(const Terrain& terrain, const Solid& block, const Contact& contact, bool is_floor) {
    const World& world = terrain.world();
    const auto leads = [&](SolidId from, SolidId to) {
        const std::vector<Passage>& exits = terrain.exits(from);
        return std::any_of(exits.begin(), exits.end(), [&](const Passage& exit) { return exit.to.surface == to; });
    };
    const auto joins = [&](SolidId other) { return contact.onto ? leads(other, block.id) : leads(block.id, other); };
    if (const bool direct = joins(contact.other.surface); direct || !is_floor) {
        return direct;
    }
    const std::vector<SolidId> level =
        level_with(world, contact.other.surface, block.bounds.grown(world.robot().max_gap));
    return std::any_of(level.begin(), level.end(), joins);
}

double height_of(const Outline& outline, const Footing& footing) {
    if (!footing.move) {
        return outline.survey.place(footing.spot).anchor.z();
    }
    return outline.survey.solid(outline.key(*footing.move).floor).top +
           outline.survey.movable.at(outline.errand(*footing.move).block).height;
}

Row row_of(const Outline& outline, const std::vector<std::size_t>& moves, Demands demands) {
    const SiteKey& key = outline.key(moves.front());
    const Survey& survey = outline.survey;
    Row row{&survey.place(key.from).area, &survey.place(key.to).area, {}, survey.solid(key.floor).top};
    for (std::size_t position = 0; position < moves.size(); ++position) {
        const Errand& errand = outline.errand(moves[position]);
        Row::Piece piece{&survey.movable.at(errand.block)};
        const SpotId before = position == 0 ? key.from : SpotId(errand.target.index() - 1);
        const SpotId after = position + 1 == moves.size() ? key.to : SpotId(errand.target.index() + 1);
        for (const Footing& handler : handlers_of(errand, outline.itinerary.errands.size(), demands)) {
            if (handler.spot == before || handler.spot == after) {
                (handler.spot == before ? piece.reach_from_before : piece.reach_from_after) =
                    outline.arm.range(survey.world, errand.block, row.z - height_of(outline, handler)).value_or(0);
            }
        }
        row.pieces.push_back(piece);
    }
    return row;
}

} // namespace

PoseWish wish_of(const Outline& outline, std::size_t move, const World& world, const Vec2& near, Demands demands) {
    const Errand& errand = outline.errand(move);
    const SpotId floor = outline.key(move).floor;
    const Place& ground = outline.survey.place(floor);
    PoseWish wish{errand.block, &outline.survey.movable.at(errand.block), ground.surface, &ground.area};
    wish.near = near;
    wish.margin = outline.margin;
    for (const Contact& contact : errand.contacts) {
        const Polygon* area = area_of(outline, contact.other, world);
        if (contact.other.spot != floor && area != nullptr && !is_among(wish.anchors, area)) {
            wish.anchors.push_back(area);
        }
    }
    for (const Footing& handler : handlers_of(errand, move, demands)) {
        const auto range =
            range_from(world, outline.arm, world.solid(handler.surface), errand.block, ground.anchor.z());
        const Polygon* area = area_of(outline, handler, world);
        if (handler.spot != floor && area != nullptr && range != unlimited) {
            wish.handlers.push_back({area, range.value_or(0)});
        }
    }
    return wish;
}

bool serves(const Outline& outline, std::size_t move, const Terrain& placed, Demands demands) {
    const Errand& errand = outline.errand(move);
    const Solid& block = placed.world().solid(placed.world().solid_of(errand.block));
    for (const Contact& contact : errand.contacts) {
        if (!has_step(placed, block, contact, contact.other.spot == outline.key(move).floor)) {
            return false;
        }
    }
    const std::vector<Footing> handlers = handlers_of(errand, move, demands);
    return std::all_of(handlers.begin(), handlers.end(),
                       [&](const Footing& handler) { return can_handle_from(outline, placed, handler, errand.block); });
}

bool can_handle_from(const Outline& outline, const Terrain& terrain, const Footing& footing, BlockId block) {
    const Solid& solid = terrain.world().solid(terrain.world().solid_of(block));
    const std::vector<RegionId> regions = regions_like(outline, terrain, footing, solid.bounds);
    return std::any_of(regions.begin(), regions.end(), [&](RegionId region) {
        return handling_stance(terrain, outline.arm, solid, region, {solid.centre}).has_value();
    });
}

std::vector<RegionId> regions_like(const Outline& outline, const Terrain& terrain, const Footing& footing,
                                   const Box& block) {
    std::vector<RegionId> regions;
    for (const SolidId surface :
         level_with(terrain.world(), footing.surface, block.grown(terrain.world().robot().reach))) {
        for (std::uint32_t part = 0; part < terrain.regions(surface).size(); ++part) {
            regions.push_back({surface, part});
        }
    }
    if (terrain.regions(footing.surface).size() > 1 && !footing.move) {
        const Vec2 anchor = xy(outline.survey.place(footing.spot).anchor);
        std::swap(regions.front(), regions[nearest_region(terrain, footing.surface, anchor)->part]);
    }
    return regions;
}

std::vector<std::size_t> moves_of_bridge(const Outline& outline, std::size_t move) {
    const SiteKey& key = outline.key(move);
    const std::size_t first_site = outline.errand(move).target.index() - key.position;
    const std::size_t none = outline.itinerary.errands.size();
    std::vector<std::size_t> moves(key.length, none);
    for (std::size_t other = 0; key.length > 1 && other < none; ++other) {
        const Errand& errand = outline.errand(other);
        const std::size_t position = errand.target.index() - first_site;
        if (position >= key.length) {
            continue;
        }
        if (other < move && errand.taken_by.value_or(none) > move) {
            return {};
        }
        if (other >= move) {
            moves[position] = std::min(moves[position], other);
        }
    }
    return is_among(moves, none) ? std::vector<std::size_t>() : moves;
}

std::vector<Pose> lay_bridge(const Outline& outline, const std::vector<std::size_t>& moves, const World& world,
                             const PoseWish& first, std::size_t attempt, Random& random, Demands demands) {
    const SiteKey& key = outline.key(moves.front());
    std::vector<PoseWish> wishes;
    for (const std::size_t move : moves) {
        const BlockId block = outline.errand(move).block;
        wishes.push_back({block,
                          &outline.survey.movable.at(block),
                          first.plane,
                          first.floor,
                          {},
                          {},
                          first.avoid,
                          first.near,
                          first.margin});
    }
    const Row row = row_of(outline, moves, demands);
    if (key.from == key.floor || key.to == key.floor) {
        return lay_stairs(world, wishes, key.from == key.floor ? nullptr : row.from,
                          key.to == key.floor ? nullptr : row.to, attempt, random);
    }

    constexpr std::size_t rows_an_attempt = 4;
    for (std::size_t line = attempt * rows_an_attempt; line < (attempt + 1) * rows_an_attempt; ++line) {
        std::vector<Pose> poses = lay_row(row, world.robot(), line, random);
        bool fits = !poses.empty();
        for (std::size_t position = 0; fits && position < moves.size(); ++position) {
            fits = suits(world, wishes[position], poses[position], 0);
        }
        if (fits) {
            return poses;
        }
    }
    double length = 0;
    for (const Row::Piece& piece : row.pieces) {
        length += piece.shape->length;
    }
    // Ends that are close together leave no room for a row, but perhaps for stairs beside them.
    const bool close = distance(*row.from, *row.to) < length + world.robot().max_gap;
    return close ? lay_stairs(world, wishes, row.from, row.to, attempt, random) : std::vector<Pose>();
}

} // namespace bridge3d
