#include "planner/guidance/itinerary.hpp"

namespace bridge3d {
namespace {

class ItineraryWriter {
public:
    ItineraryWriter(const Survey& survey, const TaskModel& model) : survey_(survey), model_(model) {}

    Itinerary run(const std::vector<SymbolicMove>& moves) {
        const SymbolicReplay played = replay(model_.problem, moves);
        for (std::size_t index = 0; index < played.routes.size(); ++index) {
            Errand errand{.block = moves[index].block, .target = moves[index].to};
            errand.to_pick = travel(played.routes[index].to_pick);
            if (const auto last = last_moves_.find(errand.block); last != last_moves_.end()) {
                Errand& earlier = result_.errands[last->second];
                earlier.taken_from = errand.to_pick.back();
                earlier.taken_by = index;
                errand.source = earlier.target;
            } else if (const auto& spots = survey_.by_surface[survey_.world.solid_of(errand.block).index()];
                       !spots.empty()) {
                errand.source = spots.front();
            }
            errand.to_place = travel(played.routes[index].to_place);
            last_moves_[errand.block] = fillers_[errand.target] = index;
            result_.errands.push_back(std::move(errand));
        }
        result_.to_goal = travel(played.to_goal);
        return std::move(result_);
    }

private:
    [[nodiscard]] Footing footing_at(SpotId spot) const {
        if (model_.is_place(spot)) {
            return {spot, survey_.place(spot).surface};
        }
        const std::size_t move = fillers_.at(spot);
        return {spot, survey_.world.solid_of(result_.errands[move].block), move};
    }

    /// A step between two placed blocks is the concern of the later one.
    void note_step(const Footing& from, const Footing& to) {
        if (!from.move && !to.move) {
            return;
        }
        const bool onto = to.move > from.move;
        std::vector<Contact>& contacts = result_.errands[onto ? *to.move : *from.move].contacts;
        if (const Contact contact{onto ? from : to, onto}; !is_among(contacts, contact)) {
            contacts.push_back(contact);
        }
        if (to.move) {
            result_.errands[*to.move].stood_on = true;
        }
    }

    std::vector<Footing> travel(const std::vector<SpotId>& route) {
        std::vector<Footing> footings;
        footings.reserve(route.size());
        for (const SpotId spot : route) {
            footings.push_back(footing_at(spot));
            if (footings.size() > 1) {
                note_step(footings[footings.size() - 2], footings.back());
            }
        }
        return footings;
    }

    const Survey& survey_;
    const TaskModel& model_;
    std::map<SpotId, std::size_t> fillers_;
    std::map<BlockId, std::size_t> last_moves_;
    Itinerary result_;
};

} // namespace

Itinerary itinerary_of(const Survey& survey, const TaskModel& model, const std::vector<SymbolicMove>& moves) {
    return ItineraryWriter(survey, model).run(moves);
}

} // namespace bridge3d
