// The limits on building an automaton. The twin of lr/methods/budget.py, which words the errors.
#pragma once

#include "../../base/rows.hpp"

namespace lrgen {

class Budget {
public:
    Budget(Int max_states, std::int64_t max_steps)
        : max_states_(max_states), steps_left_(max_steps) {}

    void check_states(Int states) const {
        poll_host();
        if (states > max_states_) throw std::overflow_error("states");
    }
    void spend(std::size_t steps) {
        poller_.step(int(steps % 0x10000) + 1);
        if ((steps_left_ -= std::int64_t(steps)) < 0) throw std::overflow_error("steps");
    }

private:
    Int max_states_;
    std::int64_t steps_left_;
    InterruptPoller poller_;
};

}  // namespace lrgen
