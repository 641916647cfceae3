#include <bridge3d/extras.hpp>
#include <bridge3d/report.hpp>

#include <deque>

namespace bridge3d {
namespace {

template <class Item> Item& item_named(std::deque<Item>& items, std::string_view name) {
    const auto found = std::find_if(items.begin(), items.end(), [&](const Item& item) { return item.name == name; });
    return found != items.end() ? *found : items.emplace_back(Item{.name = std::string(name)});
}

template <class Item> std::vector<const Item*> addresses_of(const std::deque<Item>& items) {
    std::vector<const Item*> addresses;
    addresses.reserve(items.size());
    for (const Item& item : items) {
        addresses.push_back(&item);
    }
    return addresses;
}

/// The parts of a plane that its holes cut apart share a name, and follow one another.
std::optional<SolidId> namesake(SolidId id, const World& from, const World& to) {
    const std::string& name = from.name(id);
    const auto first = to.find(name);
    if (!first) {
        return std::nullopt;
    }
    const std::size_t part = first->index() + id.index() - from.find(name).value_or(id).index();
    return part < to.solid_count() && to.name(SolidId(part)) == name ? SolidId(part) : *first;
}

/// Matches ids by name, and notes whether every one had a match.
struct Renaming {
    const World& from;
    const World& to;
    bool complete = true;

    SolidId operator()(SolidId id) {
        const auto found = namesake(id, from, to);
        complete = complete && found;
        return found.value_or(SolidId());
    }
    BlockId operator()(BlockId id) {
        const auto block = to.block_of((*this)(from.solid_of(id)));
        complete = complete && block;
        return block.value_or(BlockId());
    }
    /// A gap is only a remark, so one that cannot be said is dropped.
    std::optional<Gap> operator()(const std::optional<Gap>& gap) const {
        const auto start = gap ? namesake(gap->from, from, to) : std::nullopt;
        const auto end = gap ? namesake(gap->to, from, to) : std::nullopt;
        return start && end ? std::optional(Gap{*start, *end}) : std::nullopt;
    }
};

Action renamed(const Action& action, Renaming& rename) {
    if (const GoStep* go = action.go()) {
        Path path = go->path;
        for (Waypoint& waypoint : path) {
            waypoint.stance.on = rename(waypoint.stance.on);
        }
        return GoStep{std::move(path)};
    }
    if (const PlaceStep* place = action.place()) {
        return {PlaceStep{rename(place->block), rename(place->on), place->pose, rename(place->bridges)}, action.up()};
    }
    if (const PushStep* push = action.push()) {
        return PushStep{rename(push->block), push->by, rename(push->bridges)};
    }
    return PickStep{rename(action.pick()->block)};
}

} // namespace

struct Report::State {
    ReportStatus status = ReportStatus::done;
    std::string message;
    RobotSighting robot;
    std::deque<BlockSighting> blocks;
    std::deque<NewBox> appeared;
    RobotTraits traits;
};

Report::Report(ReportStatus status, std::string message) : state_(std::make_unique<State>()) {
    set_status(status, std::move(message));
}
Report::Report(const Report& other) : state_(std::make_unique<State>(*other.state_)) {}
Report& Report::operator=(const Report& other) {
    if (this != &other) {
        *state_ = *other.state_;
    }
    return *this;
}
Report::~Report() = default;

ReportStatus Report::status() const { return state_->status; }
const std::string& Report::message() const { return state_->message; }
void Report::set_status(ReportStatus status, std::string message) {
    state_->status = status;
    state_->message = std::move(message);
}

const RobotSighting& Report::robot() const { return state_->robot; }
RobotSighting& Report::robot() { return state_->robot; }
std::vector<const BlockSighting*> Report::blocks() const { return addresses_of(state_->blocks); }
BlockSighting& Report::see(std::string_view name) { return item_named(state_->blocks, name); }
std::vector<const NewBox*> Report::appeared() const { return addresses_of(state_->appeared); }
NewBox& Report::add(std::string_view name) { return item_named(state_->appeared, name); }
const RobotTraits& Report::traits() const { return state_->traits; }
RobotTraits& Report::traits() { return state_->traits; }

void Report::include(const Report& other) {
    for (const BlockSighting* block : other.blocks()) {
        see(block->name) = *block;
    }
    for (const NewBox* box : other.appeared()) {
        add(box->name) = *box;
    }
}

World with_box(const World& world, const NewBox& box) {
    const Ring outline = rectangle(box.size.x(), box.size.y());
    return world.revised([&](Scene& scene, SceneExtras& extras) {
        std::erase_if(scene.obstacles, [&](const Obstacle& obstacle) { return obstacle.name == box.name; });
        if (box.movable) {
            extras.block(BlockId(scene.blocks.size())) = {box.max_load, box.upright, box.wedge};
            scene.blocks.push_back({box.name, outline, box.size.z(), box.mass, box.pose});
        } else {
            scene.obstacles.push_back({.name = box.name,
                                       .footprint = {transformed(outline, xy(box.pose.at), box.pose.yaw), {}},
                                       .top = box.pose.at.z() + box.size.z(),
                                       .bottom = box.pose.at.z()});
        }
    });
}

World without_obstacle(const World& world, std::string_view name) {
    return world.revised([&](Scene& scene, SceneExtras& /*extras*/) {
        std::erase_if(scene.obstacles, [&](const Obstacle& obstacle) { return obstacle.name == name; });
    });
}

std::optional<Stance> carried_over(const Stance& stance, const World& from, const World& to) {
    const auto surface = namesake(stance.on, from, to);
    return surface ? std::optional(Stance{stance.at, *surface, stance.yaw}) : std::nullopt;
}

std::optional<Action> carried_over(const Action& action, const World& from, const World& to) {
    Renaming rename{from, to};
    const Action result = renamed(action, rename);
    return rename.complete ? std::optional(result) : std::nullopt;
}

} // namespace bridge3d
