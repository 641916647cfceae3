#include "reports/views/picture.hpp"

#include "reports/views/marks.hpp"
#include "reports/views/projection.hpp"
#include "reports/views/svg.hpp"

#include <bridge3d/toolkit.hpp>

#include <fmt/format.h>

namespace bridge3d::views {
namespace {

/// Panels are small, so they close in on the action; on this chapter's alone if a block would still be too small to
/// see.
Projection projection_for(const Animation& animation, const ViewSettings& view, const Chapter& chapter,
                          const Box& picture) {
    const double height = animation.start.world.robot().height;
    Projection whole(view.eye, view.frame, picture);
    Projection close(view.eye, surroundings(view.key_points, 1.5 * height),
                     {picture.min_x, picture.min_y + 12, picture.max_x, picture.max_y});
    if (animation.keyframes.empty() || whole.scale() >= close.scale()) {
        close = whole;
    }
    constexpr double least_size = 17;
    const auto is_too_small = [&](const Keyframe& keyframe) {
        return keyframe.block &&
               close.scale() * diameter(keyframe.after.world.shape(*keyframe.block).outline) < least_size;
    };
    const std::span<const Keyframe> keyframes = animation.keyframes_of(chapter);
    if (std::ranges::none_of(keyframes, is_too_small)) {
        return close;
    }
    return {view.eye, surroundings(key_points_of(animation, chapter.first, chapter.end), 3 * height), picture};
}

class Picture {
public:
    Picture(const Animation& animation, const ViewSettings& view, const Chapter& chapter, const Vec2& size)
        : animation_(animation), view_(view), chapter_(chapter), now_(animation.before(chapter.end)),
          area_{0, 0, size.x(), size.y()}, project_(projection_for(animation, view, chapter, area_.grown(-10))) {}

    std::string draw() {
        draw_solids();
        draw_roofs();
        draw_chapter();
        draw_goals_and_robots();
        if (animation_.explanation) {
            draw_explanation(*animation_.explanation);
        }
        draw_names();
        return std::move(markup_);
    }

private:
    [[nodiscard]] Colour colour_of(BlockId block) const { return view_.colours[now_.world.solid_of(block).index()]; }

    void draw_goals_and_robots() {
        for (const GoalMark& mark : view_.goals) {
            const Vec2 at = project_(mark.goal.at);
            markup_ +=
                mark.is_delivery
                    ? svg::circle(at, 5, fmt::format(R"(fill="none" stroke="{}" stroke-width="2")", css(mark.colour)))
                    : goal_mark(at, mark.colour);
            occupied_.push_back({at.x() - 2, at.y() - (mark.is_delivery ? 5 : 24), at.x() + 14, at.y()});
        }
        std::vector<Box> bodies;
        for (std::size_t index = 0; index < animation_.team.size(); ++index) {
            const Robot& robot = animation_.team[index].robot;
            const Vec2 feet = project_(animation_.members_before(chapter_.end)[index].stance.at);
            const double radius = std::max(project_.scale() * drawn_radius(robot), 4.5);
            const double height = std::max(project_.scale() * robot.height * xy(view_.eye).norm(), 11.0);
            markup_ += fmt::format(R"(<g fill="{}">{}</g>)", css(view_.robot_colours[index]),
                                   robot_mark(feet, radius, height));
            bodies.push_back(occupied_.emplace_back(
                Box{feet.x() - radius, feet.y() - height, feet.x() + radius, feet.y() + (radius / 2)}));
        }
        for (std::size_t index = 0; bodies.size() > 1 && index < bodies.size(); ++index) {
            draw_label_by(bodies[index], animation_.team[index].name, view_.robot_colours[index]);
        }
        for (const GoalMark& mark : view_.goals) {
            if (!mark.label.empty()) {
                draw_label(project_(mark.goal.at) + Vec2(0, 12), mark.label, mark.colour);
            }
        }
    }

    /// The rectangle that a block takes up in the picture.
    [[nodiscard]] Box outline_of(const Solid& block) const {
        Box box;
        for (const Vec2& corner : block.footprint.outline) {
            box.include(project_(with_z(corner, block.bottom)));
            box.include(project_(stance_at(block, corner).at));
        }
        return box;
    }

    [[nodiscard]] Faces collect_faces() const {
        constexpr std::size_t most_triangles = 3000;
        const World& world = now_.world;
        const ReachableArea reachable = reachable_area(now_, animation_.explanation);
        Faces faces(project_, area_.grown(2));
        for (std::size_t i = 0; i < world.solid_count(); ++i) {
            if (!view_.is_opaque(SolidId(i))) {
                continue;
            }
            const Solid solid = view_.as_drawn(world.solid(SolidId(i)));
            const Colour colour = view_.colours[i];
            const bool tinted = std::binary_search(reachable.surfaces.begin(), reachable.surfaces.end(), solid.id);
            if (const Mesh* mesh = world.mesh(solid.id); mesh != nullptr && mesh->triangles.size() <= most_triangles) {
                faces.add_mesh(*mesh, colour);
            } else if (world.contains(solid.id)) {
                faces.add_prism(solid, view_.floor, colour, tinted ? view_.tints[i] : colour);
            }
        }
        for (const Patch& patch : reachable.patches) {
            if (view_.shows_whole(patch.surface)) {
                faces.add_paint(world.solid(patch.surface), patch.area, view_.tints[patch.surface.index()]);
            }
        }
        return faces;
    }

    void draw_solids() {
        const Faces faces = collect_faces();
        tops_.resize(now_.world.solid_count());
        markup_ += "<g stroke-width=\".6\">\n";
        for (std::size_t i = 0; i < faces.all().size(); ++i) {
            const Face& face = faces.all()[i];
            const std::vector<Polygon> visible = faces.visible_part(i);
            markup_ +=
                svg::shape(visible, fmt::format(R"(fill="{}" stroke="{}")", css(face.colour),
                                                css(mixed(face.colour, palette::ink, face.outlined ? 0.35 : 0))));
            if (face.top_of) {
                std::vector<Polygon>& top = tops_[face.top_of->index()];
                top.insert(top.end(), visible.begin(), visible.end());
            }
        }
        markup_ += "</g>\n";
    }

    void draw_roofs() {
        for (std::size_t i = 0; i < now_.world.solid_count(); ++i) {
            if (view_.visibility[i] == Visibility::outline) {
                const Solid& solid = now_.world.solid(SolidId(i));
                Ring rim;
                for (const Vec2& corner : solid.footprint.outline) {
                    rim.push_back(project_(stance_at(solid, corner).at));
                }
                markup_ += svg::shape(
                    {{rim}},
                    fmt::format(R"(class="roof" fill="none" stroke="{}" stroke-opacity=".4" stroke-width=".6")",
                                css(palette::ink)));
            }
        }
    }

    void draw_ghost(const Solid& solid, Colour colour) {
        Faces faces(project_, area_);
        faces.add_prism(solid, solid.bottom, colour, colour);
        for (const Face& face : faces.all()) {
            markup_ += ghost_mark(face.shape, colour);
        }
    }

    void draw_chapter() {
        for (std::size_t i = chapter_.first; i < chapter_.end; ++i) {
            const Keyframe& keyframe = animation_.keyframes[i];
            const World& before = animation_.before(i).world;
            if (keyframe.block) {
                // Where it was, or where it is now if something hides it there.
                const SolidId id = before.solid_of(*keyframe.block);
                const Solid& after = keyframe.after.world.solid(id);
                if (before.contains(id) || tops_[id.index()].empty()) {
                    draw_ghost(keyframe.is_push() ? before.solid(id) : after, colour_of(*keyframe.block));
                }
                const Colour dark = mixed(colour_of(*keyframe.block), palette::ink, 0.45);
                if (keyframe.is_push()) {
                    markup_ += arrow_mark({project_(top_of(before.solid(id))), project_(top_of(after))}, dark);
                } else if (animation_.is_flip(i)) {
                    const Vec2 over(project_(top_of(after)).x(), outline_of(after).min_y - 4);
                    markup_ += flip_mark(over, dark);
                    occupied_.push_back({over.x() - 13, over.y() - 13, over.x() + 16, over.y()});
                }
            }
            std::vector<Vec2> points;
            for (const Waypoint& point : keyframe.path) {
                points.push_back(project_(point.stance.at));
            }
            if (points.size() > 1) {
                const auto load = keyframe.members[keyframe.member.index()].held;
                markup_ += path_mark(points, load ? std::optional(colour_of(*load)) : std::nullopt);
            }
        }
    }

    void draw_explanation(const Explanation& explanation) {
        for (const SuggestedBlock& suggestion : explanation.suggestions) {
            const Solid box = suggested_solid(suggestion);
            draw_ghost(box, palette::suggestion);
            draw_label(project_(top_of(box)), suggestion_label(suggestion, explanation), palette::suggestion);
        }
        if (explanation.gap) {
            markup_ += gap_mark(project_(explanation.gap->from_point), project_(explanation.gap->to_point));
        }
    }

    /// Blocks first; among many solids, only those that take part.
    void draw_names() {
        constexpr double room_for_a_name = 8000;
        constexpr double small_block = 2500;
        constexpr double short_name = 10;
        double needed = 0;
        for (std::size_t i = 0; i < tops_.size(); ++i) {
            const auto letters = static_cast<double>(animation_.name(SolidId(i)).size());
            needed += tops_[i].empty() ? 0 : room_for_a_name * std::max(1.0, letters / short_name);
        }
        const bool crowded = needed > area_.max_x * area_.max_y;
        const std::vector<bool> featured = featured_solids(animation_, animation_.keyframes_of(chapter_));
        std::vector<std::size_t> named;
        for (std::size_t i = tops_.size(); i-- > 0;) {
            if (!tops_[i].empty() && (!crowded || featured[i])) {
                named.push_back(i);
            }
        }
        // No name covers a block that is small enough to be lost under it.
        for (const std::size_t i : named) {
            const Solid& solid = now_.world.solid(SolidId(i));
            if (const Box box = solid.kind == SolidKind::block ? outline_of(solid) : Box();
                solid.kind == SolidKind::block && (box.max_x - box.min_x) * (box.max_y - box.min_y) < small_block) {
                occupied_.push_back(box.grown(-1));
            }
        }
        // The block of this move comes first.
        std::stable_partition(named.begin(), named.end(), [&](std::size_t i) {
            return chapter_.end > chapter_.first && animation_.keyframes[chapter_.end - 1].block.has_value() &&
                   animation_.keyframes[chapter_.end - 1].block == now_.world.block_of(SolidId(i));
        });
        for (const std::size_t i : named) {
            const Polygon& top = largest(tops_[i]);
            const Vec2 spot = interior_point(top);
            if (now_.world.block_of(SolidId(i))) {
                draw_label_by(outline_of(now_.world.solid(SolidId(i))), animation_.name(SolidId(i)),
                              mixed(view_.colours[i], palette::ink, 0.35));
            } else {
                draw_label(spot, animation_.name(SolidId(i)), mixed(palette::ink, 0xffffff, 0.25));
            }
        }
    }

    static constexpr double font_size = 12;
    static double half_width(const std::string& text) { return svg::text_width(text, font_size) * 0.6; }

    /// At `spot` or next to it.
    void draw_label(const Vec2& spot, const std::string& text, Colour colour) {
        const Vec2 aside(half_width(text) + 6, 0);
        draw_label_at({spot, spot - Vec2(0, 11), spot + aside, spot - aside, spot + Vec2(0, 13)}, text, colour);
    }

    /// Over, beside or under a rectangle.
    void draw_label_by(const Box& box, const std::string& text, Colour colour) {
        const Vec2 middle((box.min_x + box.max_x) / 2, (box.min_y + box.max_y) / 2);
        const double aside = half_width(text) + 1;
        draw_label_at({{middle.x(), box.min_y - 7},
                       {box.max_x + aside, middle.y()},
                       {box.min_x - aside, middle.y()},
                       {middle.x(), box.max_y + 7},
                       {middle.x(), box.min_y - 24}},
                      text, colour);
    }

    /// At the first of the spots where it is in the picture and covers nothing, or not at all.
    void draw_label_at(const std::vector<Vec2>& spots, const std::string& text, Colour colour) {
        const double half = half_width(text);
        for (const Vec2& at : spots) {
            const Box box{at.x() - half, at.y() - 5, at.x() + half, at.y() + 5};
            if (area_.contains(at - Vec2(0.8 * half, 0)) && area_.contains(at + Vec2(0.8 * half, 0)) &&
                std::ranges::none_of(occupied_, [&](const Box& other) { return other.overlaps(box); })) {
                occupied_.push_back(box);
                markup_ += svg::text(at + Vec2(0, 4), text,
                                     fmt::format(R"(font-size="{}" font-weight="600" text-anchor="middle" fill="{}" )"
                                                 R"(stroke="#fff" stroke-opacity=".75" stroke-width="2.5" )"
                                                 R"(paint-order="stroke")",
                                                 font_size, css(colour)));
                return;
            }
        }
    }

    const Animation& animation_;
    const ViewSettings& view_;
    const Chapter& chapter_;
    const Situation& now_;
    Box area_;
    Projection project_;
    std::vector<std::vector<Polygon>> tops_; ///< By `SolidId`: what is seen of its top.
    std::vector<Box> occupied_;
    std::string markup_;
};

} // namespace

std::string picture_of(const Animation& animation, const ViewSettings& view, const Chapter& chapter, const Vec2& size) {
    return Picture(animation, view, chapter, size).draw();
}

} // namespace bridge3d::views
