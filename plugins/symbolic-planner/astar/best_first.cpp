#include "best_first.hpp"

#include "move_lister.hpp"

#include <algorithm>
#include <queue>
#include <unordered_map>

namespace bridge3d::astar {
namespace {

/// So many moves of a state are tried before the search looks at what they gave.
constexpr std::size_t batch = 8;

/// Its states are made as it goes, and one goes back into the queue after each batch of its moves.
class BestFirst {
public:
    BestFirst(const Task& task, Estimator& estimator, const Strategy& strategy)
        : task_(task), estimator_(estimator), strategy_(strategy), transitions_(task), state_(transitions_.state()),
          lister_(task, transitions_, estimator), first_work_(estimator.work()) {}

    Outcome run(const Deadline& deadline) {
        consider({.parent = none});
        while (!goal_ && !open_.empty()) {
            const std::size_t bytes =
                (records_.size() * (sizeof(Record) + sizeof(Entry) + 64)) + (stored_.size() * 2 * sizeof(Index));
            if (bytes > strategy_.bytes || estimator_.work() - first_work_ + transitions_.work() > strategy_.work ||
                deadline.expired()) {
                return {};
            }
            const Entry entry = open_.top();
            open_.pop();
            expand(entry);
        }
        if (!goal_) {
            return {std::nullopt, true};
        }
        std::vector<Transfer> plan;
        for (const Record* record = &*goal_; record->parent != none; record = &records_[record->parent]) {
            plan.push_back(record->transfer);
        }
        std::ranges::reverse(plan);
        return {trimmed(task_, std::move(plan))};
    }

private:
    struct Record {
        Index parent;
        Transfer transfer{};
        Index moves = 0;
        Index estimate = 0;
        double travel = 0;
        std::size_t first = 0; ///< The state is `stored_[first, last)`: the blocks' slots, then the robot's nodes.
        std::size_t last = 0;
        std::size_t bans = 0; ///< So many sites that its relaxed plan did without follow.
    };
    /// A state, and which of its moves are next. Less helpful ones wait as if they cost a move more.
    struct Entry {
        Index priority;
        Index estimate;
        double travel;
        Index record;
        Index tier = 0;
        std::size_t next = 0;
        bool operator<(const Entry& other) const {
            return std::tie(priority, estimate, travel, record) >
                   std::tie(other.priority, other.estimate, other.travel, other.record);
        }
    };

    void restore(const Record& record) {
        const std::span<const Index> stored(stored_.data() + record.first, record.last - record.first);
        transitions_.restore(stored.first(task_.blocks.size()), stored.subspan(task_.blocks.size()));
    }

    /// Records the current state, unless it is a duplicate or a dead end.
    void consider(Record record) {
        if (transitions_.is_done()) {
            goal_ = record;
            return;
        }
        const auto [known, is_new] = fewest_moves_.try_emplace(transitions_.hash(), record.moves);
        if ((!is_new && known->second <= record.moves) || record.moves + 1 >= strategy_.shorter_than) {
            return;
        }
        known->second = record.moves;
        record.estimate = strategy_.admissible ? estimator_.lower_bound(state_) : estimator_.relaxed_plan(state_);
        if (record.estimate == none || record.moves + record.estimate >= strategy_.shorter_than) {
            return;
        }
        record.first = stored_.size();
        stored_.insert(stored_.end(), state_.where.begin(), state_.where.end());
        stored_.insert(stored_.end(), state_.reached.begin(), state_.reached.end());
        record.last = stored_.size();
        record.bans = estimator_.banned().size();
        stored_.insert(stored_.end(), estimator_.banned().begin(), estimator_.banned().end());
        records_.push_back(record);
        open_.push({record.moves + (strategy_.weight * record.estimate), record.estimate, record.travel,
                    static_cast<Index>(records_.size() - 1)});
    }

    void expand(Entry entry) {
        const Record parent = records_[entry.record];
        restore(parent);
        if (strategy_.helpful_only) {
            estimator_.recall(state_, {stored_.data() + parent.last, parent.bans});
        }
        const std::vector<Transfer> transfers = strategy_.helpful_only ? lister_.helpful(entry.tier) : lister_.all();
        const std::size_t share = batch << std::min<std::size_t>(entry.next / batch, 2);
        const std::size_t last = std::min(transfers.size(), entry.next + share);
        for (; entry.next < last && !goal_; ++entry.next) {
            const Transfer& transfer = transfers[entry.next];
            restore(parent);
            const Vec3& to = task_.slots[transfer.slot].position;
            const Vec3& from =
                state_.where[transfer.block] == none ? to : task_.slots[state_.where[transfer.block]].position;
            const Vec3& robot = parent.parent == none ? from : task_.slots[parent.transfer.slot].position;
            if (transitions_.apply(transfer)) {
                consider({entry.record, transfer, parent.moves + 1, 0,
                          parent.travel + (from - robot).norm() + (to - from).norm()});
            }
        }
        if (entry.next < transfers.size()) {
            open_.push(entry);
        } else if (strategy_.helpful_only && entry.tier == 0 &&
                   parent.moves + parent.estimate + 1 < strategy_.shorter_than) {
            open_.push({entry.priority + 1, entry.estimate, entry.travel, entry.record, 1});
        }
    }

    const Task& task_;
    Estimator& estimator_;
    const Strategy& strategy_;
    Transitions transitions_;
    const State& state_;
    MoveLister lister_;
    std::vector<Record> records_;
    Indices stored_;
    std::unordered_map<std::uint64_t, Index> fewest_moves_;
    std::priority_queue<Entry> open_;
    std::optional<Record> goal_;
    std::size_t first_work_;
};

} // namespace

Outcome best_first(const Task& task, Estimator& estimator, const Strategy& strategy, const Deadline& deadline) {
    return BestFirst(task, estimator, strategy).run(deadline);
}

} // namespace bridge3d::astar
