#pragma once

#include "planner/moves/move.hpp"
#include "planner/validation/situation.hpp"
#include <bridge3d/roles/navig_reach.hpp>

#include <list>

namespace bridge3d::planner {

using NodeId = Id<struct NodeTag>;

/// A world, with the navigation plugin's view of it.
struct Stage {
    World world;
    std::shared_ptr<const NavigView> view;
};

/// `world` is the stage's own with one block lifted or set down.
[[nodiscard]] Stage next_stage(const Stage& stage, World world, BlockId changed, NavigReach& navigation,
                               Context& context);
/// The stage with a block lifted, unless it is held already.
[[nodiscard]] Stage holding(const Stage& stage, BlockId block, NavigReach& navigation, Context& context);

/// A move that has been made, and the stages that it passed through.
struct MadeMove {
    Move move;
    Stage carrying; ///< For a push, the stage before it.
    Stage placed;
};

/// No rule is checked.
[[nodiscard]] MadeMove made_from(const Stage& stage, const Move& move, NavigReach& navigation, Context& context);

/// The search tree. A node keeps only its move; the stages of the latest few are cached, so memory stays bounded.
class Tree {
public:
    static constexpr NodeId root{0};

    Tree(const Situation& start, NavigReach& navigation, Context& context);

    [[nodiscard]] std::size_t size() const { return nodes_.size(); }
    [[nodiscard]] const Stance& robot(NodeId node) const { return nodes_[node.index()].move.drop; }
    [[nodiscard]] Stage stage(NodeId node);
    NodeId add(NodeId parent, MadeMove made);
    /// The moves from the root to a node.
    [[nodiscard]] std::vector<MadeMove> branch(NodeId node);

    /// After the navigation plugin has been refined.
    void renew_views();

private:
    struct Node {
        NodeId parent;
        Move move;
    };
    struct Cached {
        NodeId node;
        MadeMove made;
    };
    [[nodiscard]] const MadeMove* cached(NodeId node);
    const MadeMove& remember(NodeId node, MadeMove made);
    const MadeMove& made(NodeId node);

    NavigReach& navigation_;
    Context& context_;
    Stage start_;
    std::vector<Node> nodes_;
    std::list<Cached> cache_; ///< The last used first.
};

} // namespace bridge3d::planner
