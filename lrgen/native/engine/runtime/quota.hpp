// The limit on a forest or a chart. The twin of runtime/quota.py, which says what is counted.
#pragma once

#include <algorithm>

#include "../base/rows.hpp"

namespace lrgen {

struct ForestFull : TooLarge {
    ForestFull() : TooLarge("the forest passes its limit") {}
};

// It also polls, so that a hot loop has one counter for both.
class Quota {
public:
    explicit Quota(std::int64_t nodes = kMostNodes)
        : reserve_(std::min(nodes, kMostNodes) * kStepsPerNode) {}

    void node() { spend(kStepsPerNode); }
    void step(std::int64_t count = 1) { spend(count); }

private:
    static constexpr std::int64_t kStepsPerNode = 16, kMostNodes = std::int64_t(1) << 56;
    static constexpr std::int64_t kPortion = 1 << 14;

    void spend(std::int64_t steps) {
        if ((left_ -= steps) < 0) draw();
    }
    void draw() {
        reserve_ += left_;
        if (reserve_ < 0) throw ForestFull();
        reserve_ -= left_ = std::min(reserve_, kPortion);
        poll_host();
    }

    std::int64_t reserve_, left_ = 0;
};

}  // namespace lrgen
