#pragma once

#include "roadmap/components.hpp"
#include "roadmap/sampling.hpp"

#include <deque>
#include <functional>
#include <map>

namespace bridge3d::roadmap {

class Roadmap;

/// How long a straight walk must lead up to a step, and follow it.
using RunUp = std::function<double(const World& world, const Motion& step)>;
using Tracks = std::shared_ptr<const std::vector<Segment>>;

/// What the roadmaps of all the worlds of one scene share, at one level.
struct Level {
    /// The samples of the fixed surfaces, for a body of one size.
    struct Fixed {
        std::map<SolidId, std::shared_ptr<const Graph>> graphs;
        std::map<Gap, Tracks> tracks;
    };

    std::shared_ptr<const Collision> collision;
    RunUp run_up;
    World bare;
    Sampling sampling;
    std::map<double, Fixed> by_body_radius;
    std::deque<std::weak_ptr<Roadmap>> users; ///< The roadmaps that hold caches, the oldest first.

    /// Has the oldest roadmaps forget what they can work out again, so that memory stays bounded. Call it between
    /// queries.
    void trim();
};

/// What is known of one sampled step in one world.
struct StepState {
    bool tried = false;
    bool usable = false; ///< It is clear, and both of its ends have anchors.
    Node start = 0;
    Node stop = 0;
};

/// The steps from one surface to another. `Roadmap::open` fills it.
struct Exit {
    SolidId to;
    Tracks tracks;
    std::vector<StepState> states;
};

/// The roadmap of one world. Its parts are made when first asked for, from those of the world it was derived from.
class Roadmap : public std::enable_shared_from_this<Roadmap> {
public:
    Roadmap(std::shared_ptr<Level> level, World world);

    /// The roadmap of `next`, which is this world with `changed` lifted or set down.
    [[nodiscard]] std::shared_ptr<Roadmap> derive(const World& next, BlockId changed);

    [[nodiscard]] const World& world() const { return world_; }
    [[nodiscard]] Level& level() const { return *level_; }
    [[nodiscard]] MotionChecker checker(const Deadline& deadline) const {
        return {world_, *level_->collision, deadline};
    }

    [[nodiscard]] const std::shared_ptr<Components>& components(SolidId surface, const Deadline& deadline);
    /// One for each surface that may be a step away.
    [[nodiscard]] std::vector<Exit>& exits(SolidId surface);
    void open(SolidId from, Exit& exit);

private:
    friend Level;
    struct Cache {
        std::map<SolidId, std::shared_ptr<Components>> components;
        std::map<SolidId, std::vector<Exit>> exits;
        std::map<Gap, Tracks> tracks; ///< To and from blocks, unless an ancestor has them at the same pose.
    };

    [[nodiscard]] Cache& cache();
    [[nodiscard]] std::shared_ptr<Components> make_components(SolidId surface, const Deadline& deadline);
    [[nodiscard]] std::shared_ptr<const Graph> graph(const Solid& surface, const Deadline& deadline);
    [[nodiscard]] Tracks tracks(const Gap& gap);

    std::shared_ptr<Level> level_;
    World world_;
    Sampling sampling_;
    bool loaded_ = false; ///< The body includes a block.
    std::shared_ptr<Roadmap> parent_;
    SolidId changed_;       ///< Since `parent_`.
    std::size_t depth_ = 0; ///< The number of ancestors.
    std::unique_ptr<Cache> cache_;
};

} // namespace bridge3d::roadmap
