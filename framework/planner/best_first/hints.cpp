// The operators that a hint stands for.
#include "planner/best_first/skeleton.hpp"

namespace bridge3d::planner {
namespace {

/// A bridge of several blocks has gaps that end on its own blocks, so only a fixed far side can disagree.
bool leads_elsewhere(const World& world, const Purpose* purpose, const Hint& hint) {
    if (!hint.gap) {
        return false;
    }
    if (purpose == nullptr || !purpose->gap) {
        return true;
    }
    const SolidId far = purpose->gap->to;
    return !world.block_of(far) && far != hint.gap->to && far != hint.gap->from;
}

std::vector<Operator> hinted_carries(const Hint& hint, std::vector<Operator> operators, const Task& task,
                                     const World& world) {
    const auto is_other_face = [&](const Face& face) {
        return hint.up && face.shape.height != world.shape(hint.block, *hint.up).height;
    };
    std::erase_if(operators, [&](const Operator& op) {
        return is_other_face(*op.face) || !is_among(op.purpose->supports, hint.on);
    });
    const std::vector<Face>& faces = task.materials.faces(hint.block);
    const auto face = std::ranges::find_if_not(faces, is_other_face);
    const Solid& support = world.solid(hint.on);
    if (operators.empty() && face != faces.end() && task.materials.lifts(hint.block) &&
        hint.on != world.solid_of(hint.block) && support.kind != SolidKind::obstacle && support.gradient.isZero()) {
        operators.push_back({&*face, std::make_shared<const Purpose>(Purpose{{hint.on}})});
    }
    return operators;
}

/// Whether one more push would then bring the block to where the hint wants it.
bool lines_up(const Operator& push, const Hint& hint, const World& world, const Evaluation& evaluation, double margin) {
    const std::optional<Move> move = push_along(world, hint.block, *push.push, push.push->length);
    if (!move) {
        return false;
    }
    const World after = world_after(world, *move);
    const std::vector<Lane> lanes = lanes_of(after, hint.block, false);
    return std::ranges::any_of(evaluation.preferred, [&](const PreferredOperator& preferred) {
        return preferred.takes(*push.face) && !leads_elsewhere(world, &preferred.purpose, hint) &&
               std::ranges::any_of(lanes, [&](const Lane& lane) {
                   return stop_for(after, hint.block, lane, preferred.purpose.anchors, margin).has_value();
               });
    });
}

StepOperators hinted_pushes(const Hint& hint, const Task& task, const Situation& now,
                            const SharedEvaluation& evaluation, double margin) {
    if (now.world.held() || !can_push(now.world, hint.block)) {
        return {};
    }
    std::vector<Operator> pushes = pushes_of(hint.block, task, now, evaluation, margin);
    const auto falls_short = [&](const Operator& push) { return leads_elsewhere(now.world, push.purpose.get(), hint); };
    std::vector<Operator> first_of_two;
    if (std::ranges::all_of(pushes, falls_short)) {
        std::ranges::copy_if(pushes, std::back_inserter(first_of_two), [&](const Operator& push) {
            return !push.push->slanted && lines_up(push, hint, now.world, *evaluation, margin);
        });
    }
    return first_of_two.empty() ? StepOperators{std::move(pushes)} : StepOperators{std::move(first_of_two), true};
}

} // namespace

StepOperators hinted_operators(const Hint& hint, Task& task, const Situation& now, double margin) {
    const auto evaluation = std::make_shared<Evaluation>(evaluation_of(task, now, margin));
    if (!evaluation->blocks[hint.block.index()].at_hand || now.world.held().value_or(hint.block) != hint.block) {
        return {};
    }
    // With no other block at hand, this one is not passed over for one that is like it.
    for (std::size_t block = 0; block < evaluation->blocks.size(); ++block) {
        evaluation->blocks[block].at_hand = block == hint.block.index();
    }
    std::vector<Operator> all = preferred_carries(task, now, evaluation);
    if (task.materials.lifts(hint.block)) {
        std::ranges::move(carries_of(hint.block, task, now, evaluation), std::back_inserter(all));
    }
    StepOperators found = hint.pushed.value_or(!task.materials.lifts(hint.block))
                              ? hinted_pushes(hint, task, now, evaluation, margin)
                              : StepOperators{hinted_carries(hint, std::move(all), task, now.world)};
    sort_by(found.operators, [&](const Operator& op) {
        return std::tuple(leads_elsewhere(now.world, op.purpose.get(), hint), -op.gain, op.delay);
    });
    task.caps.trim(task.caps.hinted, found.operators);
    return found;
}

} // namespace bridge3d::planner
