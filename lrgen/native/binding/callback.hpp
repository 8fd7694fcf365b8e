// A ranker that asks Python. runtime/engine.py is the other end.
#pragma once

#include "../engine/runtime/shift_first/decisions.hpp"
#include "convert.hpp"

namespace lrgen::binding {

// Python keeps copies of the records and the frames, so that a resolver may hold on to what it
// was shown. Both only grow, so each call brings just what is new.
class Callback : public Ranker {
public:
    explicit Callback(nb::handle function) : function_(function) {}

    bool remembers_frames() const override { return true; }

    void rank(Kind kind, std::vector<Option>& options, const Configuration& now, SymbolId terminal,
              Slice records) override {
        Ints frames, offered;
        for (; frames_sent_ < now.frames.size(); ++frames_sent_) {
            const Frame& frame = now.frames[frames_sent_];
            frames.insert(frames.end(), {frame.symbol, frame.node, frame.end, frame.below});
        }
        for (const Option& option : options)
            offered.insert(offered.end(), {option.rule, option.depth, option.terminal});
        const Slice fresh(records.begin() + records_sent_, records.end());
        records_sent_ = records.size();

        const Ints order = with_gil([&] {
            return nb::cast<Ints>(function_(int(kind), offered, now.top, terminal, to_bytes(frames),
                                            to_bytes(fresh)));
        });
        std::vector<Option> ranked;
        for (Int index : order) ranked.push_back(options.at(index));
        for (Int index = 0; ranked.size() < options.size(); ++index) {
            if (std::find(order.begin(), order.end(), index) != order.end()) continue;
            ranked.push_back(options[index]);
            ranked.back().vetoed = true;
        }
        options = std::move(ranked);
    }

private:
    nb::handle function_;
    std::size_t frames_sent_ = 0;
    Int records_sent_ = 0;
};

}  // namespace lrgen::binding
