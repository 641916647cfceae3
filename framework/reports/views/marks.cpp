#include "reports/views/marks.hpp"

#include "reports/views/svg.hpp"

#include <fmt/format.h>

namespace bridge3d::views {

std::string robot_mark(const Vec2& feet, double radius, double height) {
    const Vec2 head = feet - Vec2(0, std::max(height - radius, 0.6 * radius));
    return fmt::format(R"(<path d="M{:.1f} {:.1f}a{:.1f} {:.1f} 0 0 0 {:.1f} 0V{:.1f}a{:.1f} {:.1f} 0 0 0 {:.1f} 0Z" )"
                       R"(stroke="#fff"/>)",
                       feet.x() - radius, feet.y(), radius, radius / 2, 2 * radius, head.y(), radius, radius,
                       -2 * radius) +
           svg::line({head - Vec2(0.35 * radius, 0), head + Vec2(0.35 * radius, 0)},
                     fmt::format(R"(stroke="#7fe3ff" stroke-width="{:.1f}")", radius / 2));
}

std::string goal_mark(const Vec2& foot, Colour colour) {
    const Vec2 tip = foot - Vec2(0, 24);
    return svg::line({foot, tip}, fmt::format(R"(stroke="{}" stroke-width="1.5")", css(palette::ink))) +
           svg::shape({{{tip, tip + Vec2(14, 5), tip + Vec2(0, 10)}}}, fmt::format(R"(fill="{}")", css(colour)));
}

std::string path_mark(const std::vector<Vec2>& points, std::optional<Colour> load) {
    return load ? svg::line(points, R"(stroke="#fff" stroke-width="4.5" stroke-opacity=".7")") +
                      svg::line(points, fmt::format(R"(stroke="{}" stroke-width="2.6")", css(*load)))
                : svg::line(points, fmt::format(R"(stroke="{}" stroke-width="2" stroke-dasharray="0.1 4.5")",
                                                css(palette::ink)));
}

std::string arrow_mark(const std::vector<Vec2>& points, Colour colour) {
    const Vec2& tip = points.back();
    const Vec2 back = 8 * (points[points.size() - 2] - tip).normalized();
    const Ring head{tip - back / 4, tip + back + left_of(back) * 0.6, tip + back - left_of(back) * 0.6};
    return svg::line(points, R"(stroke="#fff" stroke-width="4" stroke-opacity=".7")") +
           svg::line(points, fmt::format(R"(stroke="{}" stroke-width="2.2")", css(colour))) +
           svg::shape({{head}}, fmt::format(R"(class="arrow" fill="{}" stroke="#fff" stroke-width=".6")", css(colour)));
}

std::string flip_mark(const Vec2& centre, Colour colour) {
    std::vector<Vec2> arc;
    for (int i = 0; i <= 10; ++i) {
        arc.emplace_back(centre + rotated({-11, 0}, 0.31 * i));
    }
    arc.emplace_back(arc.back() + Vec2(0, 6));
    return arrow_mark(arc, colour);
}

std::string ghost_mark(const Polygon& shape, Colour colour) {
    return svg::shape(
        {shape}, fmt::format(R"(fill="{0}" fill-opacity=".18" stroke="{0}" stroke-dasharray="2.5 2.5")", css(colour)));
}

std::string gap_mark(const Vec2& from, const Vec2& to) {
    const std::string fill = fmt::format(R"(fill="{}" stroke="#fff")", css(palette::goal));
    return svg::line({from, to}, fmt::format(R"(stroke="{}" stroke-width="3")", css(palette::goal))) +
           svg::circle(from, 4.5, fill) + svg::circle(to, 4.5, fill);
}

std::string key_to_pictures(const Animation& animation, const ViewSettings& view, bool in_a_row) {
    constexpr Colour some_block = 0xf28e2b;
    const Polygon swatch{rectangle(28, 14)};
    const std::vector<Vec2> stroke{{-14, 0}, {14, 0}};
    std::vector<std::pair<std::string, const char*>> rows{
        {robot_mark({0, 5}, 5.5, 14), animation.team.size() > 1 ? "A robot" : "The robot"},
        {goal_mark({-4, 12}, palette::goal), "Its goal"},
        {svg::shape({swatch}, fmt::format(R"(fill="{}")", css(palette::reachable))),
         animation.team.size() > 1 ? "Where the first can get to" : "Where it can get to"}};
    if (!animation.keyframes.empty()) {
        rows.emplace_back(path_mark(stroke, {}), "Its path, unladen");
        bool carries = false;
        bool pushes = false;
        bool flips = false;
        for (std::size_t i = 0; i < animation.keyframes.size(); ++i) {
            carries = carries || animation.keyframes[i].members[animation.keyframes[i].member.index()].held;
            pushes = pushes || animation.keyframes[i].is_push();
            flips = flips || animation.is_flip(i);
        }
        const Colour dark = mixed(some_block, palette::ink, 0.45);
        if (carries) {
            rows.emplace_back(path_mark(stroke, some_block), "Its path with a block");
        }
        if (pushes) {
            rows.emplace_back(arrow_mark(stroke, dark), "A push");
        }
        if (flips) {
            rows.emplace_back(flip_mark({0, 3}, dark), "A flip");
        }
        rows.emplace_back(ghost_mark(swatch, some_block), "Where the block was");
    } else if (animation.explanation) {
        rows.emplace_back(gap_mark(stroke[0], stroke[1]), "The blocking gap");
        rows.emplace_back(ghost_mark(swatch, palette::suggestion), "A block to add");
    }
    std::string markup;
    Vec2 at(14, 14);
    const auto add = [&](const std::string& mark, const std::string& meaning) {
        markup += svg::shifted(at, mark + svg::text({24, 5}, meaning, R"(font-size="15")"));
        at += in_a_row ? Vec2(svg::text_width(meaning, 15) + 52, 0) : Vec2(0, 29);
    };
    for (const auto& [mark, meaning] : rows) {
        add(mark, meaning);
    }
    // Those of a scan make a second row or column.
    at = in_a_row ? Vec2(14, 43) : Vec2(216, 14);
    for (const auto& [colour, meaning] : view.key) {
        add(svg::shape({swatch}, fmt::format(R"(fill="{}" stroke="#888")", css(colour))), meaning);
    }
    return markup;
}

} // namespace bridge3d::views
