// The input as recovery mends it. The twin of parsing/recovery/draft.py.
//
// Most words are tokens for the parser as they stand, so only the others are listed apart.
#pragma once

#include <map>

#include "streams.hpp"

namespace lrgen {

using Popped = std::vector<std::pair<SymbolId, Node>>;

class RepairedInput {
public:
    struct Deleted {
        Int before;  // the slot that comes next
        StreamToken word;
    };
    // Yacc's `error` token: it stands for the words from `first` to before `last`.
    struct ErrorSlot {
        Int first, last;
        Popped popped;
    };

    Tokens& slots;  // the tokens for the parser, popped ones too
    std::vector<Deleted> deleted;
    Ints missing;                     // the slots that were inserted
    std::map<Int, ErrorSlot> errors;  // by slot
    Column records;                   // of popped phrases, where a leaf is ~slot

    explicit RepairedInput(Tokens& tokens) : slots(tokens) {}

    Int slot_count() const { return count_of(slots.kinds); }
    // The number of words.
    Int size() const { return slot_count() + count_of(deleted) - count_of(error_slots_); }

    // The slots that have not been popped.
    Ints& kept() {
        for (; listed_ < slot_count(); ++listed_) kept_.push_back(listed_);
        return kept_;
    }

    void shift(const StreamToken& word) { slots.add(word.start, word.end, word.kind); }
    void remove(const StreamToken& word) { deleted.push_back({slot_count(), word}); }
    void insert(SymbolId terminal, bool is_missing = true) {
        if (is_missing) missing.push_back(slot_count());
        const Int at = offset();
        slots.add(at, at, terminal);
    }
    void keep_error(SymbolId error, ErrorSlot slot) {
        error_slots_.push_back(slot_count());
        errors.emplace(slot_count(), std::move(slot));
        insert(error, false);
    }

    // How many of the slots before this one have not been popped.
    Int position_of(Int slot) {
        if (errors.empty()) return slot;
        return Int(std::lower_bound(kept().begin(), kept().end(), slot) - kept().begin());
    }

    // The position among `tokens` and the terminal of each that was inserted.
    std::vector<std::pair<Int, SymbolId>> missing_tokens() {
        std::vector<std::pair<Int, SymbolId>> found;
        for (Int slot : missing)
            if (position_of(slot) < position_of(slot + 1))
                found.emplace_back(position_of(slot), slots.kinds[slot]);
        return found;
    }

    // The index of a slot's word among all the words.
    Int word_of(Int slot) const {
        const auto is_before = [slot](const Deleted& gone) { return gone.before <= slot; };
        const auto gone = std::partition_point(deleted.begin(), deleted.end(), is_before);
        const auto unreal = std::lower_bound(error_slots_.begin(), error_slots_.end(), slot);
        return slot + Int(gone - deleted.begin()) - Int(unreal - error_slots_.begin());
    }
    Int first_word(Int slot) const {
        const auto error = errors.find(slot);
        return error == errors.end() ? word_of(slot) : error->second.first;
    }

    // All the words, in order, with the inserted ones.
    Tokens words() const {
        Tokens all;
        for (Column* column : {&all.kinds, &all.starts, &all.ends}) column->reserve(size() + 1);
        Int copied = 0;
        const auto copy_to = [&](Int stop) {
            for (auto column : {&Tokens::kinds, &Tokens::starts, &Tokens::ends}) {
                const Int* from = (slots.*column).data();
                Column& to = all.*column;
                std::copy(from + copied, from + stop, to.data() + to.size());
                to.resize(to.size() + stop - copied);
            }
            copied = stop;
        };
        auto unreal = error_slots_.begin();
        const auto reach = [&](Int slot) {
            for (; unreal != error_slots_.end() && *unreal < slot; ++copied) copy_to(*unreal++);
            copy_to(slot);
        };
        for (const auto& [before, word] : deleted) {
            reach(before);
            all.add(word.start, word.end, word.kind);
        }
        reach(slot_count());
        return finished(std::move(all));
    }

    // Those that the parser is to get.
    Tokens tokens() {
        if (errors.empty()) return finished(slots);
        const Tokens all = words();
        Tokens left;
        for (Int slot : kept()) {
            Int start = slots.starts[slot], end = slots.ends[slot];
            if (const auto error = errors.find(slot); error != errors.end()) {
                const Int first = error->second.first, last = error->second.last;
                end = last ? all.ends[last - 1] : 0;
                start = first < last ? all.starts[first] : end;
            }
            left.add(start, end, slots.kinds[slot]);
        }
        return finished(std::move(left));
    }

private:
    Tokens finished(Tokens list) const {
        list.category_sets = slots.category_sets;
        list.skipped = slots.skipped;
        list.finish();
        return list;
    }

    // The end of the last word.
    Int offset() const {
        if (!deleted.empty() && deleted.back().before == slot_count())
            return deleted.back().word.end;
        return slots.ends.empty() ? 0 : slots.ends.back();
    }

    Ints kept_, error_slots_;
    Int listed_ = 0;
};

}  // namespace lrgen
