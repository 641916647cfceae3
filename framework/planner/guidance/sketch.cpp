// Lays a symbolic plan out move by move, going back to an earlier move when that one is in the way.
#include "planner/guidance/sketch.hpp"

#include "planner/guidance/stances.hpp"

namespace bridge3d {
namespace {

constexpr std::size_t poses_a_visit = 24;
constexpr std::size_t tidy_poses = 6; ///< So many proposals must leave the floor in one piece.
constexpr std::size_t returns_a_move = 6;

class Sketcher {
public:
    Sketcher(const Outline& outline, LayoutLessons& lessons, Context& context)
        : outline_(outline), errands_(outline.itinerary.errands), lessons_(lessons), context_(context),
          frames_(errands_.size() + 1) {}

    Sketch run(const Stance& robot) {
        if (errands_.empty()) {
            return {.complete = true};
        }
        const World& start = outline_.survey.world;
        frames_[0].grasp = start.held() ? robot : next_stance(0, Terrain(start), robot);
        if (!frames_[0].grasp) {
            learn_out_of_grasp(outline_, 0, lessons_);
            return {.failure = "the block cannot be reached"};
        }
        while (moves_.size() < errands_.size() && !context_.deadline.expired()) {
            const std::size_t move = moves_.size();
            const World& before = move == 0 ? start : moves_.back().placed;
            const World lifted = before.held() ? before : before.lifted(errands_[move].block);
            if (lay_out(move, lifted)) {
                continue;
            }
            if (std::string failure = go_back(move, lifted); !failure.empty()) {
                return {std::move(moves_), false, std::move(failure)};
            }
        }
        const bool complete = moves_.size() == errands_.size();
        return {std::move(moves_), complete};
    }

private:
    struct Frame {
        std::optional<Stance> grasp;
        std::optional<Pose> reserved; ///< From the layout of its bridge.
        std::vector<Polygon> avoid;   ///< Room that later moves have claimed.
        std::size_t visits = 0;
        std::size_t failures = 0;
        bool next_out_of_reach = false; ///< In the last visit, the next block could not be handled even from close by.
    };

    /// Where the robot goes to begin a move, or to the goal after the last.
    [[nodiscard]] std::optional<Stance> next_stance(std::size_t move, const Terrain& terrain,
                                                    const Stance& robot) const {
        const std::optional<RegionId> here = terrain.region_at(robot);
        if (move == errands_.size()) {
            const std::vector<Stance> goals = goal_stances(terrain);
            const bool arrives = outline_.itinerary.to_goal.empty() ||
                                 std::any_of(goals.begin(), goals.end(),
                                             [&](const Stance& goal) { return leads_to(terrain, here, goal); });
            return arrives ? std::optional(robot) : std::nullopt;
        }
        const Solid& block = terrain.world().solid(terrain.world().solid_of(errands_[move].block));
        for (const RegionId region : regions_like(outline_, terrain, errands_[move].to_pick.back(), block.bounds)) {
            if (here && terrain.connects(*here, region)) {
                if (auto grasp =
                        handling_stance(terrain, outline_.arm, block, region, {xy(robot.at), outline_.margin})) {
                    return grasp;
                }
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] bool can_carry(std::size_t move, const Terrain& lifted) const {
        const std::optional<RegionId> here = lifted.region_at(*frames_[move].grasp);
        const std::vector<RegionId> regions =
            regions_like(outline_, lifted, errands_[move].to_place.back(),
                         bounds(xy(outline_.model.spot(errands_[move].target).position)));
        return here && std::any_of(regions.begin(), regions.end(),
                                   [&](RegionId region) { return lifted.connects(*here, region); });
    }

    bool lay_out(std::size_t move, const World& lifted) {
        Frame& frame = frames_[move];
        const bool varied = frame.visits++ > 0;
        frame.next_out_of_reach = false;
        if (!can_carry(move, Terrain(lifted))) {
            return false;
        }
        PoseWish wish = wish_of(outline_, move, lifted, xy(frame.grasp->at));
        wish.avoid = frame.avoid;
        const std::vector<std::size_t> bridge = moves_of_bridge(outline_, move);
        for (std::size_t later = move + 1; later < errands_.size(); ++later) {
            if (frames_[later].reserved && !is_among(bridge, later) &&
                later < errands_[move].taken_by.value_or(later + 1)) {
                wish.avoid.push_back(lifted.posed(errands_[later].block, *frames_[later].reserved).footprint);
            }
        }
        if (!bridge.empty()) {
            return begin_bridge(move, bridge, lifted, wish);
        }
        if (frame.reserved && suits(lifted, wish, *frame.reserved, 0) &&
            try_pose(move, lifted, *frame.reserved, false)) {
            return true;
        }
        PoseProposer proposer(lifted, std::move(wish), varied);
        std::vector<Pose> untidy;
        for (std::size_t count = 0; count < poses_a_visit; ++count) {
            const std::optional<Pose> pose = proposer.next(context_.random);
            if (!pose) {
                break;
            }
            if (try_pose(move, lifted, *pose, count < tidy_poses)) {
                return true;
            }
            if (count < tidy_poses) {
                untidy.push_back(*pose);
            }
        }
        return std::any_of(untidy.begin(), untidy.end(),
                           [&](const Pose& pose) { return try_pose(move, lifted, pose, false); });
    }

    bool begin_bridge(std::size_t move, const std::vector<std::size_t>& bridge, const World& lifted,
                      const PoseWish& wish) {
        constexpr std::size_t layouts_a_visit = 8;
        const std::size_t first = (frames_[move].visits - 1) * layouts_a_visit;
        for (std::size_t attempt = first; attempt < first + layouts_a_visit; ++attempt) {
            const std::vector<Pose> poses = lay_bridge(outline_, bridge, lifted, wish, attempt, context_.random);
            if (!poses.empty() && try_pose(move, lifted, poses[outline_.key(move).position], false)) {
                for (std::size_t position = 0; position < bridge.size(); ++position) {
                    frames_[bridge[position]].reserved = poses[position];
                }
                return true;
            }
        }
        return false;
    }

    bool try_pose(std::size_t move, const World& lifted, const Pose& pose, bool tidy) {
        const Errand& errand = errands_[move];
        const Terrain carrying(lifted);
        const Terrain placed(lifted.placed(errand.block, pose));
        const Solid& block = placed.world().solid(lifted.solid_of(errand.block));
        const SolidId meant = outline_.model.spot(errand.target).surface;
        const SolidId plane = plane_for(lifted, block, meant).value_or(meant);
        if ((tidy && placed.regions(plane).size() > carrying.regions(plane).size()) ||
            !serves(outline_, move, placed, {.placing = false})) {
            return false;
        }
        const Stance& grasp = *frames_[move].grasp;
        const std::optional<RegionId> here = carrying.region_at(grasp);
        for (const RegionId region : regions_like(outline_, placed, errand.to_place.back(), block.bounds)) {
            const auto drop = handling_stance(placed, outline_.arm, block, region, {xy(grasp.at), outline_.margin});
            if (drop && leads_to(carrying, here, *drop)) {
                frames_[move + 1].grasp = next_stance(move + 1, placed, *drop);
                if (frames_[move + 1].grasp) {
                    moves_.push_back({grasp, plane, pose, *drop, lifted, placed.world()});
                    return true;
                }
                frames_[move].next_out_of_reach =
                    move + 1 < errands_.size() &&
                    !can_handle_from(outline_, placed, errands_[move + 1].to_pick.back(), errands_[move + 1].block);
            }
        }
        return false;
    }

    /// The move that put a block where it is now, if the plan has moved it.
    [[nodiscard]] std::optional<std::size_t> mover_of(BlockId block, std::size_t before) const {
        for (std::size_t move = before; move-- > 0;) {
            if (errands_[move].block == block) {
                return move;
            }
        }
        return std::nullopt;
    }

    /// The earlier moves whose blocks lie on the way of this one, the latest first.
    [[nodiscard]] std::vector<std::size_t> suspects(std::size_t move) const {
        std::vector<SolidId> surfaces{outline_.model.spot(errands_[move].target).surface};
        const bool last = move + 1 == errands_.size();
        for (const auto* way :
             {&errands_[move].to_place, last ? &outline_.itinerary.to_goal : &errands_[move + 1].to_pick}) {
            for (const Footing& footing : *way) {
                surfaces.push_back(footing.surface);
            }
        }
        std::vector<std::size_t> found;
        for (std::size_t earlier = move; earlier-- > 0;) {
            const Errand& errand = errands_[earlier];
            if (errand.taken_by.value_or(move) >= move &&
                (is_among(surfaces, outline_.model.spot(errand.target).surface) ||
                 is_among(surfaces, outline_.survey.world.solid_of(errand.block)))) {
                found.push_back(earlier);
            }
        }
        return found;
    }

    [[nodiscard]] std::optional<std::size_t> placed_neighbour(std::size_t move) const {
        for (const Contact& contact : errands_[move].contacts) {
            if (contact.other.move) {
                return contact.other.move;
            }
        }
        return errands_[move].to_place.back().move;
    }

    void return_to(std::size_t move) {
        // A later block of a bridge has little freedom, so the whole bridge is laid out again.
        while (outline_.key(move).length > 1 && moves_of_bridge(outline_, move).empty() && move > 0) {
            --move;
        }
        moves_.erase(moves_.begin() + static_cast<std::ptrdiff_t>(move), moves_.end());
    }

    /// Goes back to the move to blame. If that is hopeless, learns a lesson and says what went wrong.
    std::string go_back(std::size_t move, const World& lifted) {
        const std::size_t failures = frames_[move].failures++;
        const bool patient = failures < returns_a_move;
        const SiteKey& key = outline_.key(move);
        const std::size_t known = lessons_.size();
        if (frames_[move].next_out_of_reach && failures >= 2) {
            learn_out_of_grasp(outline_, move + 1, lessons_);
            if (lessons_.size() > known) {
                return "the next block would be out of reach";
            }
        }
        const std::optional<Clearing> clearing = clearing_for(outline_, move, lifted, {}, context_.random);
        if (!clearing) {
            if (const std::optional<std::size_t> neighbour = placed_neighbour(move); neighbour && patient) {
                return_to(*neighbour);
                return {};
            }
            return learn_why_no_pose(outline_, move, lifted, lessons_, context_.random);
        }
        std::optional<std::size_t> culprit;
        for (const BlockId blocker : clearing->blockers) {
            if (const std::optional<std::size_t> mover = mover_of(blocker, move)) {
                frames_[*mover].avoid.push_back(clearing->room);
                culprit = std::min(*mover, culprit.value_or(move));
            } else {
                lessons_.crowded_by_block.insert(
                    {key, outline_.survey.by_surface[lifted.solid_of(blocker).index()].front()});
            }
        }
        if (culprit && !patient && outline_.key(*culprit).length > 0) {
            lessons_.crowded_by_site.insert({key, outline_.key(*culprit)});
        }
        if (lessons_.size() > known) {
            return "another block is in the way";
        }
        if (!patient) {
            const std::size_t blamed = culprit.value_or(move);
            lessons_.refused.insert({outline_.key(blamed), errands_[blamed].block});
            return "every pose cuts off a way that the plan needs";
        }
        if (const std::vector<std::size_t> earlier = suspects(move); culprit || !earlier.empty()) {
            return_to(culprit ? *culprit : earlier[failures % earlier.size()]);
        } else {
            frames_[move].failures += returns_a_move / 2;
        }
        return {};
    }

    const Outline& outline_;
    const std::vector<Errand>& errands_;
    LayoutLessons& lessons_;
    Context& context_;
    std::vector<Frame> frames_;
    std::vector<SketchedMove> moves_;
};

} // namespace

Sketch sketch_of(const Outline& outline, const Stance& robot, LayoutLessons& lessons, Context& context) {
    return Sketcher(outline, lessons, context).run(robot);
}

} // namespace bridge3d
