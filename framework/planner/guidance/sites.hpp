#pragma once

#include "planner/guidance/chains.hpp"
#include "planner/guidance/task_model.hpp"

#include <array>

namespace bridge3d {

/// Adds the sites of a crossing's bridges to a model: which blocks each accepts, its links, and who can reach it.
class SiteMaker {
public:
    SiteMaker(TaskModel& model, const ModelInputs& inputs, Context& context);

    /// The blocks by height, lowest first.
    [[nodiscard]] const std::vector<Tier>& tiers() const { return tiers_; }
    [[nodiscard]] double longest_block() const { return longest_; }
    /// Whether a block that the scene's own robot could not use is left out.
    [[nodiscard]] bool goes_by_the_rules() const { return by_the_rules_; }

    /// `floor_is_near`: the robot can go freely between the floor and an end that is not the floor.
    void add_single_blocks(const Crossing& crossing, bool floor_is_near);
    void add_chain(const Crossing& crossing, const Chain& chain);

private:
    /// What a block on a site allows towards one neighbour.
    struct Relation {
        bool onto = false;
        bool off = false;
        bool handled = false;
        bool operator==(const Relation&) const = default;
    };

    /// Something next to a site.
    struct Neighbour {
        SpotId spot;
        double height;   ///< Above the floor.
        double gap;      ///< The least distance from where the robot stands on it to a block on the floor.
        SpotId side;     ///< What the lessons call it.
        double span = 0; ///< What the block must bridge from there, alone.
    };

    /// The two neighbours along the bridge, and the floor.
    using Neighbours = std::array<Neighbour, 3>;
    using Relations = std::array<Relation, 3>;

    void sort_into_tiers();
    [[nodiscard]] Neighbour end_of(const Crossing& crossing, bool alone = true) const;
    [[nodiscard]] Relation relation(const SiteKey& key, BlockId block, const BlockShape& shape,
                                    const Neighbour& neighbour) const;
    [[nodiscard]] bool admitted(const SiteKey& key, const Crossing& crossing, BlockId block) const;
    [[nodiscard]] std::optional<Relations> as_single(const SiteKey& key, const Crossing& crossing, BlockId block,
                                                     const BlockShape& shape) const;
    void add_site(const SiteKey& key, const Crossing& crossing, const Neighbours& neighbours,
                  const Relations& relations, std::vector<BlockId> blocks);

    TaskModel& model_;
    const ModelInputs& inputs_;
    const Survey& survey_;
    const Robot& robot_;
    Context& context_;
    bool by_the_rules_;
    std::vector<Tier> tiers_;
    std::vector<std::vector<BlockId>> tier_blocks_;
    double longest_ = 0;
    std::set<SiteKey> done_; ///< The crossings that have single blocks in one direction.
};

} // namespace bridge3d
