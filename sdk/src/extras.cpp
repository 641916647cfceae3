#include <bridge3d/extras.hpp>

#include <deque>

namespace bridge3d {
namespace {

template <class Item> const Item& item_or_default(const std::deque<Item>& items, std::size_t index) {
    static const Item unset;
    return index < items.size() ? items[index] : unset;
}

template <class Item> Item& item_made(std::deque<Item>& items, std::size_t index) {
    items.resize(std::max(items.size(), index + 1));
    return items[index];
}

} // namespace

/// A deque keeps the references that it has lent while it grows.
struct SceneExtras::State {
    RobotExtras robot;
    std::deque<BlockExtras> blocks;
    std::deque<PlaneExtras> planes;
    SourceExtras source;
};

SceneExtras::SceneExtras() : state_(std::make_unique<State>()) {}
SceneExtras::SceneExtras(const SceneExtras& other) : state_(std::make_unique<State>(*other.state_)) {}
SceneExtras::~SceneExtras() = default;

SceneExtras& SceneExtras::operator=(const SceneExtras& other) {
    if (this != &other) {
        *state_ = *other.state_;
    }
    return *this;
}

const RobotExtras& SceneExtras::robot() const { return state_->robot; }
RobotExtras& SceneExtras::robot() { return state_->robot; }
const BlockExtras& SceneExtras::block(BlockId id) const { return item_or_default(state_->blocks, id.index()); }
BlockExtras& SceneExtras::block(BlockId id) { return item_made(state_->blocks, id.index()); }
const PlaneExtras& SceneExtras::plane(std::size_t index) const { return item_or_default(state_->planes, index); }
PlaneExtras& SceneExtras::plane(std::size_t index) { return item_made(state_->planes, index); }
const SourceExtras& SceneExtras::source() const { return state_->source; }
SourceExtras& SceneExtras::source() { return state_->source; }

} // namespace bridge3d
