// Writes an animation as the JSON that page/animation.d.ts describes, into the page.
#include "reports/views/page_template.hpp"
#include "reports/views/view_settings.hpp"
#include "reports/views/views.hpp"

#include <bridge3d/booleans.hpp>
#include <bridge3d/toolkit.hpp>

#include <fmt/format.h>

#include <functional>
#include <numbers>
#include <numeric>

namespace bridge3d::views {
namespace {

/// `<` is escaped too, so that no name can end the script element that holds it.
std::string json_text(std::string_view text) {
    std::string json = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\' || c == '<' || static_cast<unsigned char>(c) < 0x20) {
            json += fmt::format("\\u{:04x}", static_cast<unsigned>(c));
        } else {
            json += c;
        }
    }
    return json + '"';
}

template <class Items, class Write> std::string json_array(const Items& items, const Write& write) {
    std::string json = "[";
    for (const auto& item : items) {
        json += json.size() == 1 ? "" : ",";
        json += write(item);
    }
    return json + ']';
}

std::string json_point(const Vec3& point) {
    return fmt::format("[{:.7g},{:.7g},{:.7g}]", point.x(), point.y(), point.z());
}

std::string json_optional(const std::optional<double>& value) { return value ? fmt::format("{:.7g}", *value) : "null"; }

/// The rings of an area on the top of a solid, measured from `origin`.
std::string json_rings(const Polygon& polygon, const Solid& solid, const Vec3& origin) {
    std::vector<Ring> rings{polygon.outline};
    rings.insert(rings.end(), polygon.holes.begin(), polygon.holes.end());
    return json_array(rings, [&](const Ring& ring) {
        return json_array(ring, [&](const Vec2& point) { return json_point(stance_at(solid, point).at - origin); });
    });
}

Vec3 base_of(const Solid& block) { return with_z(block.centre, block.bottom); }

/// A spot on a solid's top that nothing stands on or hides, away from the action.
Vec3 label_spot(const World& world, const Solid& solid, const ViewSettings& view) {
    std::vector<Polygon> covered;
    for (const Vec3& point : view.key_points) {
        if (solid.bounds.contains(xy(point))) {
            covered.push_back({rectangle(bounds(xy(point)).grown(world.robot().height))});
        }
    }
    for (const Solid* other : world.near(solid.bounds)) {
        if (other->top > solid.top && view.is_opaque(other->id)) {
            const Vec2 behind =
                xy(view.eye) * (solid.top - std::min(other->top, view.sections[other->id.index()])) / view.eye.z();
            Ring shadow = transformed(other->footprint.outline, behind, 0);
            shadow.insert(shadow.end(), other->footprint.outline.begin(), other->footprint.outline.end());
            covered.push_back({convex_hull(std::move(shadow))});
        }
    }
    const std::vector<Polygon> open = subtract(solid.footprint, covered);
    const Vec2 spot = open.empty() ? solid.centre : interior_point(largest(open));
    return stance_at(solid, spot).at;
}

/// Graphics cards have single precision, so every position is measured from the start.
class PageData {
public:
    explicit PageData(const Animation& animation)
        : animation_(animation), world_(animation.start.world), view_(choose_view(animation)),
          origin_(animation.start.robot.at) {}

    std::string json() {
        constexpr std::array results{"none", "good", "bad"};
        const Scene& scene = world_.scene();
        std::vector<std::size_t> ids(world_.solid_count());
        std::iota(ids.begin(), ids.end(), 0);
        const std::size_t first_area = reachable_index(animation_.start);
        const std::string keyframes =
            json_array(animation_.keyframes, [&](const Keyframe& each) { return keyframe(each); });
        return fmt::format(
            R"({{"title":{},"headline":{},"detail":{},"result":"{}","eye":{},"frame":{},)"
            R"("palette":{{"ink":"{}","reachable":"{}","goal":"{}","suggestion":"{}"}},)"
            R"("key":{},"robots":{},"goals":{},"reachable":{},)"
            R"("solids":{},"keyframes":{},"chapters":{},"reachableAreas":{},"gap":{},"suggestions":{}}})",
            json_text(scene.name), json_text(animation_.headline), json_text(animation_.detail),
            results[static_cast<std::size_t>(animation_.result)], json_point(view_.eye),
            json_array(view_.frame, [&](const Vec3& point) { return position(point); }), css(palette::ink),
            css(palette::reachable), css(palette::goal), css(palette::suggestion),
            json_array(view_.key,
                       [](const auto& row) { return json_array(std::array{css(row.first), row.second}, json_text); }),
            json_array(robot_ids(animation_.team.size()), [&](RobotId id) { return robot(id); }),
            json_array(view_.goals, [&](const GoalMark& mark) { return goal(mark); }), first_area,
            json_array(ids, [&](std::size_t id) { return solid(view_.as_drawn(world_.solid(SolidId(id)))); }),
            keyframes, json_array(animation_.chapters, [&](const Chapter& each) { return chapter(each); }),
            json_array(reachable_areas_, std::identity{}), gap(), suggestions());
    }

private:
    [[nodiscard]] std::string position(const Vec3& point) const { return json_point(point - origin_); }

    [[nodiscard]] std::string robot(RobotId id) const {
        const Member& member = animation_.team[id.index()];
        return fmt::format(R"({{"name":{},"colour":"{}","radius":{},"height":{},"carryHeight":{},"at":{},"yaw":{}}})",
                           json_text(member.name), css(view_.robot_colours[id.index()]), drawn_radius(member.robot),
                           member.robot.height, json_optional(member.robot.carry_height), position(member.start),
                           json_optional(member.start_yaw));
    }

    [[nodiscard]] std::string goal(const GoalMark& mark) const {
        return fmt::format(R"({{"at":{},"radius":{},"colour":"{}","label":{},"delivery":{}}})", position(mark.goal.at),
                           mark.goal.radius, css(mark.colour), json_text(mark.label), mark.is_delivery);
    }

    [[nodiscard]] std::string prism(const Solid& solid, const Vec3& origin) const {
        const double bottom = solid.bottom == -unlimited ? view_.floor : solid.bottom;
        return fmt::format(R"("rings":{},"bottom":{:.7g})", json_rings(solid.footprint, solid, origin),
                           bottom - origin.z());
    }

    [[nodiscard]] std::string triangles(const Solid& solid) const {
        const Mesh* mesh = world_.mesh(solid.id);
        return mesh == nullptr ? "null" : json_array(mesh->triangles, [&](const auto& triangle) {
            return json_array(triangle, [&](std::uint32_t corner) { return position(mesh->vertices[corner]); });
        });
    }

    /// A block is described about the middle of its base.
    [[nodiscard]] std::string solid(const Solid& solid) const {
        constexpr std::array visibilities{"whole", "cut-off", "outline", "nothing"};
        const bool is_block = solid.kind == SolidKind::block;
        const Vec3 origin = is_block ? base_of(solid) : origin_;
        return fmt::format(R"({{"name":{},"block":{},"featured":{},"visibility":"{}","colour":"{}","tint":"{}",)"
                           R"("at":{},"yaw":{:.7g},"height":{:.7g},"gone":{},"label":{},"mesh":{},{}}})",
                           json_text(animation_.name(solid.id)), is_block, view_.featured[solid.id.index()],
                           visibilities[static_cast<std::size_t>(view_.visibility[solid.id.index()])],
                           css(view_.colours[solid.id.index()]), css(view_.tints[solid.id.index()]), position(origin),
                           is_block ? world_.pose(*world_.block_of(solid.id)).yaw : 0,
                           is_block ? solid.top - solid.bottom : 0, !world_.contains(solid.id),
                           json_point((is_block ? top_of(solid) : label_spot(world_, solid, view_)) - origin),
                           triangles(solid), prism(solid, origin));
    }

    /// Null for a block that is held. Its yaw is measured from where the scene has it.
    [[nodiscard]] std::string pose(const World& world, BlockId block) const {
        const SolidId id = world.solid_of(block);
        constexpr double quarter = std::numbers::pi / 2;
        const UpAxis up = world.pose(block).up == world_.pose(block).up ? UpAxis::z : world.pose(block).up;
        return world.held() == block
                   ? "null"
                   : fmt::format(R"({{"at":{},"yaw":{:.7g},"roll":{:.7g},"pitch":{:.7g},"height":{:.7g},"gone":{}}})",
                                 position(base_of(world.solid(id))), world.pose(block).yaw - world_.pose(block).yaw,
                                 up == UpAxis::y ? quarter : 0, up == UpAxis::x ? -quarter : 0,
                                 world.shape(block).height, !world.contains(id));
    }

    [[nodiscard]] std::string trunk(const Waypoint& point) const {
        return point.feet.empty() || point.control.size() != 4
                   ? "null"
                   : fmt::format(R"({{"at":{},"pitch":{:.4g}}})", position(Vec3(point.control.data())),
                                 point.control[3]);
    }

    [[nodiscard]] static std::string grasp(const Keyframe& keyframe) {
        return keyframe.grasp ? fmt::format(R"({{"yaw":{},"joints":{}}})",
                                            json_optional(keyframe.members[keyframe.member.index()].stance.yaw),
                                            json_array(keyframe.grasp->joints, json_optional))
                              : "null";
    }

    std::string keyframe(const Keyframe& keyframe) {
        const std::string path = json_array(keyframe.path, [&](const Waypoint& point) {
            return fmt::format(R"({{"at":{},"step":{},"yaw":{},"t":{},"feet":{},"trunk":{}}})",
                               position(point.stance.at), point.via == Via::step, json_optional(point.stance.yaw),
                               json_optional(point.time),
                               json_array(point.feet, [&](const Vec3& foot) { return position(foot); }), trunk(point));
        });
        const bool is_lying =
            keyframe.block && std::ranges::count(keyframe.members, keyframe.block, &MemberState::held) == 0;
        return fmt::format(
            R"({{"member":{},"begin":{:.7g},"end":{:.7g},"path":{},"robot":{},"solid":{},"pose":{},"reachable":{},)"
            R"("grasp":{}}})",
            keyframe.member.index(), keyframe.time.begin, keyframe.time.end, path,
            position(keyframe.members[keyframe.member.index()].stance.at), solid_index(keyframe.block),
            is_lying ? pose(keyframe.after.world, *keyframe.block) : "null", reachable_index(keyframe.after),
            grasp(keyframe));
    }

    /// `world` has the block where it was seen.
    [[nodiscard]] std::string deviation(const World& world, const execution::Deviation& deviation) const {
        const auto posed = [&](const Pose& at) {
            return deviation.block ? pose(world.placed(*deviation.block, at), *deviation.block)
                                   : fmt::format(R"({{"at":{},"yaw":0}})", position(at.at));
        };
        return fmt::format(R"({{"solid":{},"planned":{},"seen":{}}})", solid_index(deviation.block),
                           posed(deviation.planned), posed(deviation.seen));
    }

    [[nodiscard]] std::string solid_index(std::optional<BlockId> block) const {
        return block ? std::to_string(world_.solid_of(*block).index()) : "null";
    }

    [[nodiscard]] std::string chapter(const Chapter& chapter) const {
        constexpr std::array kinds{"move", "trip", "failure", "disturbance", "replan"};
        return fmt::format(R"({{"kind":"{}","caption":{},"first":{},"end":{},"deviations":{}}})",
                           kinds[static_cast<std::size_t>(chapter.kind)], json_text(chapter.caption), chapter.first,
                           chapter.end, json_array(chapter.deviations, [&](const execution::Deviation& each) {
                               return deviation(animation_.before(chapter.end).world, each);
                           }));
    }

    /// An index into `reachable_areas_`, where equal ones are written once.
    std::size_t reachable_index(const Situation& now) {
        ReachableArea reached = reachable_area(now, animation_.explanation);
        std::erase_if(reached.patches, [&](const Patch& patch) { return !view_.shows_whole(patch.surface); });
        std::string json =
            fmt::format(R"({{"surfaces":{},"patches":{}}})",
                        json_array(reached.surfaces, [](SolidId id) { return std::to_string(id.index()); }),
                        json_array(reached.patches, [&](const Patch& patch) {
                            return fmt::format(R"({{"solid":{},"rings":{}}})", patch.surface.index(),
                                               json_rings(patch.area, now.world.solid(patch.surface), origin_));
                        }));
        const auto known = std::find(reachable_areas_.begin(), reachable_areas_.end(), json);
        if (known != reachable_areas_.end()) {
            return static_cast<std::size_t>(known - reachable_areas_.begin());
        }
        reachable_areas_.push_back(std::move(json));
        return reachable_areas_.size() - 1;
    }

    [[nodiscard]] std::string gap() const {
        if (!animation_.explanation || !animation_.explanation->gap) {
            return "null";
        }
        const BlockingGap& gap = *animation_.explanation->gap;
        return fmt::format(R"({{"from":{},"to":{}}})", position(gap.from_point), position(gap.to_point));
    }

    [[nodiscard]] std::string suggestions() const {
        if (!animation_.explanation) {
            return "[]";
        }
        return json_array(animation_.explanation->suggestions, [&](const SuggestedBlock& suggestion) {
            const Solid box = suggested_solid(suggestion);
            return fmt::format(R"({{"name":{},"label":{},{}}})",
                               json_text(suggestion_label(suggestion, *animation_.explanation)), position(top_of(box)),
                               prism(box, origin_));
        });
    }

    const Animation& animation_;
    const World& world_;
    ViewSettings view_;
    Vec3 origin_;
    std::vector<std::string> reachable_areas_;
};

std::string page_of(const Animation& animation, std::string_view urdf_models) {
    std::string page(page_template());
    // The models hold no text of the user's, so they cannot pass for the other marker.
    for (const auto& [marker, json] : {std::pair<std::string_view, std::string>{"{{urdf_models}}", urdf_models},
                                       {"{{animation}}", PageData(animation).json()}}) {
        page.replace(page.find(marker), marker.size(), json);
    }
    return page;
}

} // namespace

std::string replay_page(const World& world, const std::optional<Plan>& plan, const std::string& fault,
                        std::string_view urdf_models) {
    return page_of(animation_of(world, plan, fault), urdf_models);
}

std::string run_page(const World& world, const execution::RunRecord& run, std::string_view urdf_models) {
    return page_of(animation_of(world, run), urdf_models);
}

} // namespace bridge3d::views
