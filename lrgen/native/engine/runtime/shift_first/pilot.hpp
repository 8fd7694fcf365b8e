// Pruning shift-first's search by the guide. The twin of runtime/shift_first/pilot.py, which
// explains it.
#pragma once

#include <optional>

#include "decisions.hpp"
#include "guide.hpp"
#include "replay.hpp"

namespace lrgen {

class Pilot {
public:
    Constituents overruled;              // those that were tried in spite of a veto
    std::optional<Constituent> blocked;  // a vetoed way on, until the search gets past it
    Constituents suspects;               // what that veto may depend on

    // A veto of an `excused` constituent only puts it last. Null excuses them all.
    Pilot(const Table& table, const std::vector<Frame>& frames, Slice terminals, Guide& guide,
          const Constituents* excused)
        : table_(table), frames_(frames), terminals_(terminals), guide_(guide), excused_(excused) {}

    bool gives_up() const { return steps_blocked_ > kStepsAroundAVeto; }

    void mark_shift(Frame& frame, Slice postponed, Slice records) {
        const Frame& below = frames_[frame.below];
        frame.guide_state = guide_.go(below.guide_state, frame.symbol, frame.end);
        if (frame.guide_state != kNotViable && frame.node >= 0 && table_.has_rulings() &&
            !table_allows(table_, records, frame.node, terminals_, below.state))
            frame.guide_state = kNotViable;
        frame.rescuable = below.rescuable;
        for (RuleId rule : postponed) frame.rescuable = frame.rescuable || reduces(below, rule);
    }

    // The cells of the handle may be gone, so `top` is a copy and `rescuable` is the leftmost's.
    void mark_reduction(Frame& frame, const Frame& top, RuleId rule, bool rescuable) {
        const Int state = reduces(top, rule) ? frames_[frame.below].guide_state : kNotViable;
        frame.guide_state = guide_.go(state, frame.symbol, frame.end);
        frame.rescuable = rescuable;
    }

    // Whether the parser may take a step from this configuration.
    bool lets_on(const Frame& stack, const Piece& front) {
        steps_blocked_ += blocked.has_value();
        is_astray_ = false;
        const SymbolId terminal = terminals_[stack.end];
        bool viable = front.symbol == kNone ? stack.guide_state != kNotViable
                                            : guide_.acts_on(stack.guide_state, terminal);
        bool is_safe = viable && front.rest == kNone;
        if (viable && front.remembered != kNone && !reduces(stack, front.remembered)) {
            table_.options(stack.state, terminal, cell_);
            viable = !cell_.has(front.remembered);
            is_safe = false;
        }
        if (is_safe) {
            if (stack.end != safe_position_) renew(stack.end);
            if (stack.end > blocked_at_) blocked.reset(), steps_blocked_ = 0;
            return true;
        }
        if (!viable && !stack.rescuable) return false;
        lowest_ = std::min(lowest_, stack.below != kNone ? frames_[stack.below].end : 0);
        highest_ = std::max(highest_, stack.end);
        if (viable) return affords(++steps_sent_back_);
        ++steps_astray_;
        is_astray_ = true;
        return may_stray();
    }

    void meet_dead_end() { dead_ends_ += is_astray_; }

    // Whether an option is worth trying.
    bool admits(const Frame& stack, const Piece& front, Kind kind, const Option& option) {
        const Frame& top = under(stack, option.depth);
        const bool viable = kind == Kind::kShiftShift
                                ? guide_.acts_on(top.guide_state, option.terminal)
                                : reduces(top, option.rule);
        const bool is_current = kind == Kind::kShiftReduce && !option.depth;
        if (!viable && !((is_current ? leftmost(top, option.rule) : top).rescuable && may_stray()))
            return false;
        if (!option.vetoed) return true;
        const Constituent made = constituent(top, kind, option);
        if (!excused_ || contains(*excused_, made)) return overruled.push_back(made), true;
        if (viable && front.rest == kNone && !blocked) block(made, top);
        return false;
    }

    // The highest cell whose tag outlasts a reduction.
    const Frame& leftmost(const Frame& top, RuleId rule) const {
        return under(top, table_.items().length(rule) - 1);
    }

private:
    static constexpr std::int64_t kTrialStepsPerToken = 100, kTrialDeadEnds = 32;
    static constexpr std::int64_t kStepsAroundAVeto = 2000;
    static constexpr std::size_t kMostSuspects = 32;

    void renew(Int position) {
        safe_position_ = lowest_ = highest_ = position;
        steps_sent_back_ = steps_astray_ = dead_ends_ = 0;
    }

    void block(const Constituent& made, const Frame& top) {
        blocked = made;
        blocked_at_ = top.end;
        suspects.assign(1, made);
        for (const Frame* cell = &top; cell->below != kNone && suspects.size() < kMostSuspects;
             cell = &frames_[cell->below])
            if (cell->node >= 0 || guide_.has_categories(~cell->node))
                suspects.push_back({~cell->symbol, frames_[cell->below].end, cell->end});
    }

    const Frame& under(const Frame& top, Int count) const {
        const Frame* frame = &top;
        while (count-- > 0) frame = &frames_[frame->below];
        return *frame;
    }

    Constituent constituent(const Frame& top, Kind kind, const Option& option) const {
        if (kind == Kind::kShiftShift) return {~option.terminal, top.end, top.end + 1};
        return {option.rule, under(top, table_.items().length(option.rule)).end, top.end};
    }

    bool reduces(const Frame& top, RuleId rule) const {
        return guide_.reduces(top.guide_state, rule, terminals_[top.end]);
    }

    bool affords(std::int64_t steps) const {
        return steps <= kTrialStepsPerToken * (std::int64_t(highest_) - lowest_ + 2);
    }

    bool may_stray() const { return dead_ends_ < kTrialDeadEnds && affords(steps_astray_); }

    const Table& table_;
    const std::vector<Frame>& frames_;
    const Slice terminals_;
    Guide& guide_;
    const Constituents* excused_;
    Int safe_position_ = 0, lowest_ = 0, highest_ = 0, blocked_at_ = 0;
    std::int64_t steps_sent_back_ = 0, steps_astray_ = 0, dead_ends_ = 0, steps_blocked_ = 0;
    bool is_astray_ = false;
    Options cell_;
};

}  // namespace lrgen
