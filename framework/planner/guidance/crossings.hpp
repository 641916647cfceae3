#pragma once

#include "planner/guidance/survey.hpp"

#include <set>

namespace bridge3d {

/// Two places, and a floor on which blocks might join them. The floor may be one of the two.
struct Crossing {
    SpotId from;
    SpotId to;
    SpotId floor;
    double from_height = 0; ///< Above the floor.
    double to_height = 0;
    double span = 0;     ///< The distance that blocks must cover; 0 if the floor is an end.
    double from_gap = 0; ///< The distance from each end to the floor.
    double to_gap = 0;

    [[nodiscard]] Crossing reversed() const {
        return {to, from, floor, to_height, from_height, span, to_gap, from_gap};
    }
    [[nodiscard]] bool ends_on_floor() const { return from == floor || to == floor; }
};

/// The span that `Crossings::from` gives is by the bounds, and may be too short.
[[nodiscard]] inline double exact_span(const Survey& survey, const Crossing& crossing) {
    return crossing.ends_on_floor() ? 0 : distance(survey.place(crossing.from).area, survey.place(crossing.to).area);
}

/// Which places the robot can go between as things stand, and where it cannot.
class Crossings {
public:
    /// `links` stand in for the survey's.
    Crossings(const Survey& survey, const std::vector<Link>& links);

    /// Whether a step leads from one to the other, or the robot can go back and forth over fixed ground.
    [[nodiscard]] bool connected(SpotId from, SpotId to) const;

    /// The crossings from a place to those that it is not connected to, up to a span.
    [[nodiscard]] std::vector<Crossing> from(SpotId place, double longest_span);

    /// Leaves out, as ends, the places that no block of these heights on the floor is within a step of.
    void limit_to_heights(std::vector<double> heights) { heights_ = std::move(heights); }

private:
    struct Shore {
        SpotId place;
        double gap;
    };
    [[nodiscard]] bool is_floor(SpotId spot) const;
    [[nodiscard]] bool height_serves(const Solid& end, const Solid& floor) const;
    const std::vector<Shore>& shores_of(SpotId floor);
    [[nodiscard]] double height_towards(SpotId end, SpotId other) const;

    const Survey& survey_;
    double step_distance_;
    std::vector<std::size_t> zone_;               ///< By place. Places of one zone are connected both ways.
    std::vector<std::pair<SpotId, SpotId>> open_; ///< Sorted.
    std::optional<std::vector<double>> heights_;
    std::vector<std::optional<std::vector<Shore>>> shores_; ///< By floor.
};

} // namespace bridge3d
