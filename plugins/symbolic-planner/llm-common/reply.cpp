#include "reply.hpp"

#include "name_index.hpp"
#include "step_reader.hpp"

#include <algorithm>
#include <array>
#include <ranges>

namespace bridge3d::llm {
namespace {

constexpr std::size_t max_proposals = 16;

/// The first of `<think>` and its like, or the last of their ends, in any case.
std::optional<std::pair<std::size_t, std::size_t>> reasoning_tag(const std::string& lower, bool closing) {
    std::optional<std::pair<std::size_t, std::size_t>> found;
    for (std::string tag : {"<think>", "<thinking>", "<thought>", "<reasoning>", "[think]"}) {
        tag.insert(1, closing ? "/" : "");
        const std::size_t at = closing ? lower.rfind(tag) : lower.find(tag);
        if (at != std::string::npos && (!found || (at > found->first) == closing)) {
            found = {at, at + tag.size()};
        }
    }
    return found;
}

/// Without a bullet or a number in front.
std::string_view list_entry(std::string_view line) {
    line = trimmed(line);
    const std::size_t space = line.find_first_of(" \t");
    const std::string_view marker = line.substr(0, space);
    const bool numbered = marker.size() > 1 && marker.find_first_not_of("0123456789") == marker.size() - 1 &&
                          (marker.back() == '.' || marker.back() == ')');
    const bool bullet = marker == "-" || marker == "*" || marker == ">" || marker == "•";
    return space != std::string_view::npos && (numbered || bullet) ? line.substr(space) : line;
}

/// Where a table has the block, the plane and the gap.
using Columns = std::array<std::size_t, 3>;

std::optional<Columns> columns_named_in(const LooseValue& header) {
    const auto column = [&](std::string_view name) -> std::size_t {
        return std::ranges::find(header.items, name, [](const LooseValue& item) { return folded(item.text); }) -
               header.items.begin();
    };
    const Columns columns{column("block"), column("plane"), column("gap")};
    return std::max(columns[0], columns[1]) < header.items.size() ? std::optional(columns) : std::nullopt;
}

/// With the block, the plane and the gap in that order. An empty cell gives no item, so a short row lacks its gap.
LooseValue in_usual_order(LooseValue row, const Columns& columns, std::size_t width) {
    if (row.items.size() < width || columns[2] == width) {
        row.items.emplace(row.items.begin() + static_cast<std::ptrdiff_t>(std::min(columns[2], row.items.size())));
    }
    Columns places = columns;
    std::ranges::sort(places);
    LooseValue ordered = row;
    for (std::size_t i = 0; i < places.size() && places.back() < row.items.size(); ++i) {
        ordered.items[places[i]] = row.items[columns[i]];
    }
    return ordered;
}

/// Finds the plans in a text: lists of steps in brackets, and runs of steps that stand alone.
class PlanFinder {
public:
    PlanFinder(std::string_view text, const StepReader& steps)
        : text_(text), steps_(steps), effort_left_((32 * text.size()) + 1024) {
        for (std::size_t at = 0; at < text_.size();) {
            at = read_line(at) + 1;
        }
        end_run();
    }

    /// Drafts come before the answer, so later finds go first. Steps may also be spread out between remarks.
    [[nodiscard]] std::vector<Proposal> proposals() const {
        std::vector<Proposal> ranked;
        for (const auto& find : std::views::reverse(finds_)) {
            for (auto plan = find.begin(); plan != find.end() && ranked.size() < max_proposals; ++plan) {
                ranked.push_back(steps_.proposal_of(*plan));
            }
        }
        if (runs_ > 1) {
            ranked.push_back(steps_.proposal_of(lone_steps_));
        }
        return ranked;
    }

private:
    using StepList = std::vector<LooseValue>;

    [[nodiscard]] std::size_t line_end(std::size_t from) const {
        return std::min(text_.find_first_of("\r\n", from), text_.size());
    }

    /// Returns where the line ends, which is further on if a group that it opens goes on.
    std::size_t read_line(std::size_t begin) {
        std::size_t end = line_end(begin);
        const std::string_view line = list_entry(text_.substr(begin, end - begin));
        const std::size_t known_steps = lone_steps_.size();
        if (line.empty() || read_bare_step(std::string(line))) {
            return end;
        }
        for (std::size_t at = begin; at < end && effort_left_ > 0; ++at) {
            LooseReading reading = read_group(text_.substr(at));
            if (reading.group) {
                take(std::move(*reading.group));
                at += reading.length - 1;
                end = at < end ? end : line_end(at);
            } else {
                // Brackets that never close are each read to the end, which must not take for ever.
                effort_left_ -= std::min(effort_left_, reading.length);
            }
        }
        if (lone_steps_.size() == known_steps) {
            end_run();
        }
        return end;
    }

    /// `B1, Ground, Ground-P1`, or the same between bars, tabs, semicolons or spaces.
    bool read_bare_step(std::string line) {
        if (line.find_first_of(",;|\t") == std::string::npos) {
            std::replace(line.begin(), line.end(), ' ', ',');
        }
        const std::string group = '(' + line + "\n)";
        LooseReading reading = read_group(group);
        if (!reading.group || reading.length < group.size()) {
            return false;
        }
        if (!std::ranges::is_sorted(columns_)) {
            if (LooseValue ordered = in_usual_order(*reading.group, columns_, width_); steps_.is_step(ordered)) {
                reading.group = std::move(ordered);
            }
        }
        if (!steps_.is_step(*reading.group)) {
            if (const std::optional<Columns> columns = columns_named_in(*reading.group)) {
                columns_ = *columns;
                width_ = reading.group->items.size();
            }
            return false;
        }
        lone_steps_.push_back(std::move(*reading.group));
        return true;
    }

    void take(LooseValue group) {
        if (steps_.is_step(group)) {
            lone_steps_.push_back(std::move(group));
            return;
        }
        std::vector<StepList> plans;
        collect(group, plans);
        if (!plans.empty()) {
            end_run();
            finds_.push_back(std::move(plans));
        }
    }

    void collect(LooseValue& group, std::vector<StepList>& plans) const {
        const auto is_step = [&](const LooseValue& item) { return steps_.is_step(item); };
        if (std::ranges::any_of(group.items, is_step)) {
            plans.push_back(std::move(group.items));
            return;
        }
        for (LooseValue& item : group.items) {
            collect(item, plans);
        }
    }

    void end_run() {
        if (run_begin_ < lone_steps_.size()) {
            const auto run = std::span(lone_steps_).subspan(run_begin_);
            finds_.push_back({StepList(run.begin(), run.end())});
            run_begin_ = lone_steps_.size();
            ++runs_;
        }
    }

    std::string_view text_;
    const StepReader& steps_;
    std::size_t effort_left_;
    std::vector<std::vector<StepList>> finds_; ///< Each holds the alternatives that one group or run offers.
    Columns columns_{0, 1, 2};                 ///< By the last header.
    std::size_t width_ = 0;
    StepList lone_steps_;
    std::size_t run_begin_ = 0;
    std::size_t runs_ = 0;
};

} // namespace

std::string_view answer_in(std::string_view reply) {
    std::string lower(reply);
    std::ranges::transform(lower, lower.begin(), [](char letter) {
        return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter | ' ') : letter;
    });
    const auto first_opening = reasoning_tag(lower, false);
    std::size_t begin = 0;
    if (const auto closing = reasoning_tag(lower, true)) {
        begin = closing->second;
        lower.erase(0, begin);
    }
    const auto unclosed = reasoning_tag(lower, false);
    std::string_view answer = trimmed(reply.substr(begin, unclosed ? unclosed->first : std::string_view::npos));
    if (answer.empty() && first_opening) {
        answer = trimmed(reply.substr(0, first_opening->first));
    }
    return answer.substr(answer.size() - std::min(answer.size(), max_reply_bytes));
}

std::vector<Proposal> parse_reply(std::string_view reply, const std::vector<std::string>& surface_names,
                                  const std::vector<std::string>& block_names) {
    const StepReader steps(surface_names, block_names);
    return PlanFinder(answer_in(reply), steps).proposals();
}

} // namespace bridge3d::llm
