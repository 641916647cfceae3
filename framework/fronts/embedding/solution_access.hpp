#pragma once

#include "files/io/answer.hpp"

#include <bridge3d/framework/solution.hpp>

namespace bridge3d {

struct SolutionAccess {
    static Solution made_of(Answer answer) { return Solution(std::make_shared<const Answer>(std::move(answer))); }
    static const Answer& answer_in(const Solution& solution) { return *solution.answer_; }
};

} // namespace bridge3d
