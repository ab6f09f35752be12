// How a long computation shows its progress and is stopped.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>

namespace polylab {

// Belongs to the thread that started the computation. That thread polls it often.
class Monitor {
public:
    // Called a few times a second with the last report. It stops the computation by throwing.
    using Listener = std::function<void(size_t done, size_t found)>;

    explicit Monitor(Listener listener = {}) : listener_(std::move(listener)) {}

    void poll() {
        if (!listener_ || Clock::now() < due_) return;
        listener_(done_, found_);
        due_ = Clock::now() + interval;
    }

    void report(size_t done, size_t found) {
        done_ = done;
        found_ = found;
        poll();
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds interval{100};

    Listener listener_;
    Clock::time_point due_ = Clock::now() + interval;
    size_t done_ = 0, found_ = 0;
};

}  // namespace polylab
