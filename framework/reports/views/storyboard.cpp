// Lays an animation's pictures out in a grid, with their captions and a key.
#include "reports/views/marks.hpp"
#include "reports/views/picture.hpp"
#include "reports/views/svg.hpp"
#include "reports/views/views.hpp"

#include <fmt/format.h>

namespace bridge3d::views {
namespace {

constexpr double gutter = 20;
constexpr double cell_width = 400;
constexpr double picture_height = 250;
constexpr double caption_size = 15;
constexpr double line_height = 20;
constexpr std::size_t columns = 3;
constexpr double board_width = (columns * (cell_width + gutter)) + gutter;

/// Appends wrapped text from `top_left` down, and returns its height.
double add_paragraph(std::string& markup, const Vec2& top_left, std::string_view text, double width) {
    double height = 0;
    for (const std::string& line : svg::wrapped(text, caption_size, width)) {
        height += line_height;
        markup += svg::text(top_left + Vec2(0, height), line, fmt::format(R"(font-size="{}")", caption_size));
    }
    return height;
}

std::string framed(const Vec2& size, std::string_view picture) {
    return fmt::format(R"(<svg class="panel" width="{}" height="{}"><rect width="100%" height="100%" fill="{}"/>)"
                       "\n{}</svg>\n",
                       size.x(), size.y(), css(palette::background), picture);
}

std::string badge(std::size_t number) {
    return svg::circle({22, 22}, 13, "") +
           svg::text({22, 27}, std::to_string(number),
                     R"(font-size="14" font-weight="700" text-anchor="middle" fill="#fff")");
}

double add_key_below(std::string& markup, double top, const Animation& animation, const ViewSettings& view) {
    markup += svg::shifted({gutter, top + gutter}, key_to_pictures(animation, view, true));
    return top + gutter + (view.key.empty() ? 28 : 57);
}

/// Appends the start, each chapter and the key from `top` down, and returns where they end.
double add_panels(std::string& markup, double top, const Animation& animation, const ViewSettings& view) {
    std::vector<Chapter> panels{{.kind = ChapterKind::trip, .caption = "The start"}};
    panels.insert(panels.end(), animation.chapters.begin(), animation.chapters.end());
    const Vec2 size(cell_width, picture_height);
    const auto left_of_cell = [](std::size_t i) {
        return gutter + (static_cast<double>(i % columns) * (cell_width + gutter));
    };
    double bottom = top;
    std::size_t moves = 0;
    for (std::size_t i = 0; i < panels.size(); ++i) {
        top = i % columns == 0 ? bottom + gutter : top;
        const Vec2 corner(left_of_cell(i), top);
        markup += svg::shifted(corner, framed(size, picture_of(animation, view, panels[i], size)) +
                                           (panels[i].kind == ChapterKind::move ? badge(++moves) : ""));
        const Vec2 below = corner + Vec2(2, picture_height + 2);
        bottom = std::max(bottom, below.y() + add_paragraph(markup, below, panels[i].caption, cell_width));
    }
    if (panels.size() % columns == 0) {
        return add_key_below(markup, bottom, animation, view);
    }
    markup += svg::shifted({left_of_cell(panels.size()) + (view.key.empty() ? 40 : 0), top + 14},
                           key_to_pictures(animation, view, false));
    return bottom;
}

/// An animation in which nothing happens gets one large picture.
double add_still(std::string& markup, double top, const Animation& animation, const ViewSettings& view) {
    constexpr double zoom = 1.4;
    const Vec2 size(board_width - (2 * gutter), 2.4 * picture_height);
    markup +=
        svg::shifted({gutter, top + gutter}, framed(size, fmt::format("<g transform=\"scale({})\">\n{}</g>\n", zoom,
                                                                      picture_of(animation, view, {}, size / zoom))));
    return add_key_below(markup, top + gutter + size.y(), animation, view);
}

} // namespace

std::string storyboard(const World& world, const std::optional<Plan>& plan, const std::string& fault) {
    const Animation animation = animation_of(world, plan, fault);
    const ViewSettings view = choose_view(animation);
    const std::string& name = world.scene().name;
    const std::string title = name.empty() ? animation.headline : name + ": " + animation.headline;

    std::string markup = svg::text({gutter, 40}, title, R"(font-size="22" font-weight="700")");
    const double top = 44 + add_paragraph(markup, {gutter, 48}, animation.detail, board_width - (2 * gutter));
    const double bottom = animation.keyframes.empty() ? add_still(markup, top, animation, view)
                                                      : add_panels(markup, top, animation, view);
    return svg::document({board_width, bottom + gutter}, title, markup);
}

} // namespace bridge3d::views
