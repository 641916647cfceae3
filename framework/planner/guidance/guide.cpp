#include "planner/guidance/guide.hpp"

namespace bridge3d {
namespace {

/// After so many lessons in a row the tree gets its turn, with the plan as far as it goes.
constexpr int rounds_an_advice = 32;
constexpr std::size_t remembered_failures = 64;

std::vector<Landmark> landmarks_of(const TaskModel& model, const std::vector<Footing>& way) {
    std::vector<Landmark> landmarks;
    landmarks.reserve(way.size());
    for (const Footing& footing : way) {
        landmarks.push_back({footing.surface, xy(model.spot(footing.spot).position)});
    }
    return landmarks;
}

PlannedMove planned_move(const TaskModel& model, const Errand& errand) {
    const Spot& spot = model.spot(errand.target);
    PlannedMove move{.triplet = {errand.block, spot.surface, spot.gap},
                     .needed = errand.stood_on,
                     .to_pick = landmarks_of(model, errand.to_pick),
                     .to_place = landmarks_of(model, errand.to_place)};
    const auto first = [&](bool onto) {
        const auto found = std::find_if(errand.contacts.begin(), errand.contacts.end(),
                                        [&](const Contact& contact) { return contact.onto == onto; });
        return found == errand.contacts.end() ? std::nullopt : std::optional(found->other.surface);
    };
    if (model.key(errand.target).length == 1 && first(true) && first(false) && first(true) != first(false)) {
        const Gap crossed{*first(true), *first(false)};
        move.closes_gap = true;
        if (crossed == Gap{spot.gap->to, spot.gap->from}) {
            move.triplet.gap = crossed;
        } else {
            move.closes_gap = crossed == spot.gap;
        }
    }
    return move;
}

Guidance guidance_of(const TaskModel& model, const Itinerary& itinerary, const std::vector<SymbolicMove>& advised,
                     const World& world) {
    Guidance guidance{AdviceKind::plan, {}, landmarks_of(model, itinerary.to_goal)};
    for (const Errand& errand : itinerary.errands) {
        PlannedMove move = planned_move(model, errand);
        // A block that is set down for the same gap again may have been well placed the first time.
        move.needed = move.needed &&
                      std::none_of(guidance.moves.rbegin(),
                                   guidance.moves.rbegin() + std::min<std::ptrdiff_t>(3, std::ssize(guidance.moves)),
                                   [&](const PlannedMove& earlier) {
                                       return undirected(earlier.triplet) == undirected(move.triplet);
                                   });
        guidance.moves.push_back(std::move(move));
    }
    // What the symbolic rules do not allow may still be possible, so the rest is passed on as bare triplets.
    for (std::size_t index = guidance.moves.size(); index < advised.size(); ++index) {
        const SymbolicMove& move = advised[index];
        if (move.block.index() >= world.scene().blocks.size() || move.to.index() >= model.problem.spots.size() ||
            world.solid(model.spot(move.to).surface).kind != SolidKind::plane) {
            break;
        }
        guidance.moves.push_back({.triplet = {move.block, model.spot(move.to).surface, model.spot(move.to).gap}});
    }
    return guidance;
}

/// Asks the navigation plugin about places that are near each other, and that the scene's rules keep apart.
bool add_own_steps(Survey& survey, const NavigView& view, Context& context) {
    const Terrain terrain(survey.world);
    const Robot& robot = survey.world.robot();
    const std::size_t known = survey.links.size();
    const auto stance_of = [&](SpotId spot) { return Stance{survey.place(spot).anchor, survey.place(spot).surface}; };
    std::vector<SpotId> reached{survey.start};
    std::size_t questions = 2000;
    for (std::size_t next = 0; next < reached.size(); ++next) {
        for (std::size_t index = 0; index < survey.places.size() && !context.deadline.expired(); ++index) {
            const SpotId from = reached[next];
            const SpotId to(index);
            if (distance(survey.place(from).bounds, survey.place(to).bounds) > 4 * (robot.max_gap + robot.reach)) {
                continue;
            }
            if (!is_among(reached, to) && !survey.place(to).block) {
                reached.push_back(to);
            }
            const auto origin = terrain.region_at(stance_of(from));
            const auto target = terrain.region_at(stance_of(to));
            if (questions > 0 && origin && target && !terrain.connects(*origin, *target)) {
                --questions;
                if (view.reach({stance_of(from), stance_of(to)}, context).outcome == Reach::reachable) {
                    survey.links.push_back({from, to});
                }
            }
        }
    }
    return survey.links.size() > known;
}

} // namespace

void Guide::study(const Situation& situation, std::size_t node, const NavigView& view, Context& context) {
    if (study_ && study_->node == node && study_->survey.effort.level == level_) {
        return;
    }
    study_ = std::make_unique<Study>(
        Study{node, survey_of(situation, roles_.manipulation, {settings_.geometric, level_}, context.deadline)});
    if (level_ > 0 && !roles_.navigation.keeps_scene_rules(situation.world)) {
        study_->has_own_steps = add_own_steps(study_->survey, view, context);
    }
}

Guidance Guide::advise(const Situation& situation, std::size_t node, const NavigView& view, Context& context) {
    study(situation, node, view, context);
    const Survey& survey = study_->survey;
    // A robot that can do more than the scene's rules is not held to what a sketch finds.
    const bool sketches = settings_.geometric && !study_->has_own_steps &&
                          (level_ < 2 || roles_.navigation.keeps_scene_rules(situation.world));
    Guidance guidance;
    for (int round = 0; round < rounds_an_advice && !context.deadline.expired(); ++round) {
        TaskModel model = model_of({survey, roles_, study_->lessons, tree_lessons_}, context);
        model.problem.failures = failures_;
        // The search goes on without a planner that takes too long.
        Context share{context.random, context.deadline.within(context.deadline.seconds_left() / 2), context.log};
        ++queries_;
        const Advice advice = roles_.symbolic.advise(model.problem, share);
        if (advice.kind != AdviceKind::plan) {
            return {advice.kind};
        }
        const Itinerary itinerary = itinerary_of(survey, model, advice.moves);
        guidance = guidance_of(model, itinerary, advice.moves, survey.world);
        if (!sketches) {
            break;
        }
        const std::size_t known = study_->lessons.size();
        Sketch sketch = sketch_of({survey, model, itinerary, roles_.manipulation, settings_.margin}, situation.robot,
                                  study_->lessons, context);
        const std::size_t laid_out = sketch.moves.size();
        for (std::size_t index = 0; index < laid_out; ++index) {
            guidance.moves[index].triplet.plane = sketch.moves[index].plane;
            guidance.moves[index].sketch = std::move(sketch.moves[index]);
        }
        if (sketch.complete || !settings_.replan || study_->lessons.size() == known) {
            break;
        }
        const Triplet& failed = guidance.moves[laid_out].triplet;
        context.log.debug("no layout for " + survey.world.scene().blocks[failed.block.index()].name + " on " +
                          survey.world.name(failed.plane) + ": " + sketch.failure);
        note_failure(failed, std::move(sketch.failure));
    }
    // A step on or off a block fails for one pose of it, and the next plan may well move the block.
    std::erase_if(tree_lessons_.barred,
                  [&](const Gap& step) { return survey.world.block_of(step.from) || survey.world.block_of(step.to); });
    return guidance;
}

bool Guide::try_harder() {
    const int most = settings_.geometric ? 2 : 1;
    if (level_ >= most && (!study_ || study_->survey.whole)) {
        return false;
    }
    ++level_;
    return true;
}

void Guide::note_failure(const Triplet& triplet, std::string reason) {
    if (failures_.size() == remembered_failures) {
        failures_.erase(failures_.begin());
    }
    failures_.push_back({triplet, std::move(reason)});
}

void Guide::learn(const World& world, const Triplet& triplet, Setback setback) {
    tree_lessons_.excluded.insert(undirected(triplet));
    if (setback == Setback::cannot_grasp) {
        tree_lessons_.stuck.insert(triplet.block);
        note_failure(triplet, "the block cannot be reached");
        return;
    }
    if (setback == Setback::cannot_carry) {
        note_failure(triplet, "the block cannot be carried there");
        return;
    }
    note_failure(triplet,
                 setback == Setback::no_room ? "the block does not fit there" : "the block does not close the gap");
    // Other blocks would fail for the same reason.
    const std::vector<Block>& blocks = world.scene().blocks;
    const BlockShape failed(blocks[triplet.block.index()]);
    for (std::size_t index = 0; index < blocks.size(); ++index) {
        const BlockShape shape(blocks[index]);
        if (setback == Setback::no_room ? shape.at_least_as_large_as(failed)
                                        : shape.height == failed.height && failed.at_least_as_large_as(shape)) {
            tree_lessons_.excluded.insert(undirected({BlockId(index), triplet.plane, triplet.gap}));
        }
    }
}

void Guide::forget() {
    tree_lessons_ = {};
    failures_.clear();
    if (study_) {
        study_->lessons = {};
    }
}

} // namespace bridge3d
