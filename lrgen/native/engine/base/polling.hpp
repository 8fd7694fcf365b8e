// How a host stops the engine: every long loop polls, and the host's hook may throw.
#pragma once

namespace lrgen {

// It is called from any thread, some thousands of times a second.
inline void (*on_poll)() = nullptr;

// While one lives, this thread does not poll.
struct Uninterrupted {
    static inline thread_local bool active = false;
    Uninterrupted() { active = true; }
    ~Uninterrupted() { active = false; }
};

inline void poll_host() {
    if (on_poll && !Uninterrupted::active) on_poll();
}

// Polls once in so many steps.
class InterruptPoller {
public:
    void step(int count = 1) {
        if ((left_ -= count) >= 0) return;
        left_ = kSteps;
        poll_host();
    }

private:
    static constexpr int kSteps = 1 << 12;
    int left_ = kSteps;
};

}  // namespace lrgen
