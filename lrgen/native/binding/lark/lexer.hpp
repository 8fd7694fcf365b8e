// Lark's tokens. The position is kept in Lark's `LexerState`, where a user's code may move it.
#pragma once

#include <map>

#include "matching.hpp"

namespace lrgen::binding::lark {

class TokenReader : public Owner {
public:
    // `host` is the `EngineLexer` of lark/scanning.py, which compiles patterns for `re` and raises
    // errors.
    TokenReader(nb::handle host, FirstMatchAutomaton automaton, nb::list terminals,
                std::vector<std::pair<TerminalSet, TerminalSet>> contexts, Ints context_of,
                nb::tuple classes, bool reads_bytes)
        : host_(keep(host)),
          automaton_(std::move(automaton)),
          context_of_(std::move(context_of)),
          reads_bytes_(reads_bytes),
          tokens_(*this, classes[0]),
          text_(*this, classes[1], "text"),
          counter_(*this, classes[1], "line_ctr"),
          last_token_(*this, classes[1], "last_token"),
          place_{{{*this, classes[2], "line"},
                  {*this, classes[2], "column"},
                  {*this, classes[2], "char_pos"}}},
          line_start_(*this, classes[2], "line_start_pos"),
          states_(*this, classes[3], "state_stack"),
          state_class_(classes[1]),
          counter_class_(classes[2]),
          slice_class_(keep(classes[4])) {
        for (nb::handle t : terminals) {
            numbers_[t[0]] = terminals_.size();
            terminals_.push_back({keep(t[0]), t[1].is_none() ? nb::handle() : keep(t[1]),
                                  nb::cast<bool>(t[2]), nb::cast<bool>(t[3]), nb::cast<Ints>(t[4]),
                                  nb::cast<Int>(t[5])});
        }
        for (auto& [allowed, scanned] : contexts)
            contexts_.push_back({std::move(allowed), {std::move(scanned), {}}, {}, {}});
    }

    // The `LexerState` at the start of a whole text.
    nb::object open(nb::handle text) const {
        UntrackedObjects fresh(false);
        const nb::object slice = fresh.make_instance(slice_class_), zero = to_object(0);
        set_attribute(slice, text_name_, text);
        set_attribute(slice, start_name_, zero);
        set_attribute(slice, end_name_, to_object(InputText(text).size));
        const nb::object counter = fresh.make_instance(counter_class_);
        nb::setattr(counter, "newline_char", newlines_[PyBytes_Check(text.ptr())]);
        store(counter, {0, 1, 0});
        nb::object lexer = fresh.make_instance(state_class_);
        text_.set(lexer, slice);
        counter_.set(lexer, counter);
        last_token_.set(lexer, Py_None);
        return lexer;
    }

    // With no parser, every terminal is looked for. At the end it raises `StopIteration`.
    nb::object next_token(nb::handle lexer, nb::handle parser) {
        const Int number = parser.is_none() || context_of_.empty() ? 0 : context_for(parser);
        const nb::object slice = text_.get(lexer), counter = counter_.get(lexer);
        const nb::object source = get_attribute(slice, text_name_);
        const InputText text(source);
        const Py_ssize_t end = std::min(to_number(get_attribute(slice, end_name_)), text.size);
        for (InterruptPoller poller;;) {
            Position start{place_[0].get(counter), place_[1].get(counter), place_[2].get(counter)};
            Cursor cursor{to_number(start[2]), to_number(start[0]),
                          to_number(line_start_.get(counter))};
            const Cursor stored = cursor;
            if (cursor.at < 0) throw nb::value_error("the lexer's position lies before the text");
            const TerminalMatch found = skip_to_token(number, text, cursor, end, poller);
            if (cursor.at != stored.at) start = store(counter, cursor, &stored, start[0]);
            if (cursor.at >= end) return PyErr_SetNone(PyExc_StopIteration), nb::object();
            if (found.terminal == TerminalMatch::kNone)
                return raised_by(host_, "refuse", lexer, parser);
            const Terminal& terminal = terminals_[found.terminal];
            const nb::object value = text.slice(cursor.at, found.end);
            const Position stop = store(counter, after(found, text, cursor), &cursor, start[0]);
            const auto [kind, calls_back] = classify(number, found, value);
            nb::object token = tokens_.make(terminals_[kind].name, value, start, stop);
            if (calls_back) token = terminal.callback(token);
            if (terminal.is_ignored) continue;
            if (!is_instance(token, tokens_.type)) return raised_by(host_, "refuse_result", token);
            last_token_.set(lexer, token);
            return token;
        }
    }

private:
    struct Cursor {
        Py_ssize_t at, line, line_start;
    };
    struct Terminal {
        nb::handle name, callback;
        bool is_ignored, spans_lines;
        Ints keywords;   // the strings that this pattern matches, in order
        Int calls_back;  // where keywords are allowed, the type for which the callback is called
    };
    struct Context {
        TerminalSet allowed;
        Candidates scanned;
        nb::handle match;
        std::map<Int, nb::handle> keyword_matches;
    };

    Int context_for(nb::handle parser) const {
        const nb::object stack = states_.get(parser);
        return context_of_.at(to_number(checked(PySequence_GetItem(stack.ptr(), -1))));
    }

    // Moves over the ignored text that no callback wants to see.
    TerminalMatch skip_to_token(Int number, const InputText& text, Cursor& cursor, Py_ssize_t end,
                                InterruptPoller& poller) {
        for (; cursor.at < end; poller.step()) {
            const TerminalMatch found = match(number, text, cursor.at, end);
            if (found.terminal == TerminalMatch::kNone) break;
            const Terminal& terminal = terminals_[found.terminal];
            if (!terminal.is_ignored || terminal.callback) return found;
            cursor = after(found, text, cursor);
        }
        return {};
    }

    TerminalMatch match(Int number, const InputText& text, Py_ssize_t at, Py_ssize_t end) {
        Context& context = contexts_[number];
        if (text.is_bytes == reads_bytes_) {  // otherwise `re` raises the error
            const TerminalMatch found = automaton_.match(context.scanned, text, at, end);
            if (found.terminal != TerminalMatch::kUnsure) return found;
        }
        if (!context.match) context.match = keep(host_.attr("scanner")(number));
        const nb::object found = context.match(text.object(), at, end);
        if (found.is_none()) return {};
        const Py_ssize_t stop = to_number(found.attr(end_name_)());
        if (stop <= at || stop > end) return {};  // `regex` has patterns whose width is not known
        return {terminal_of(found), stop, 0};
    }

    Int terminal_of(nb::handle match) const {
        return to_number(nb::object(numbers_[get_attribute(match, group_name_)]));
    }

    // The type of a match, which may be a keyword, and whether the callback gets it.
    std::pair<Int, bool> classify(Int number, const TerminalMatch& found, nb::handle value) {
        Context& context = contexts_[number];
        const Terminal& terminal = terminals_[found.terminal];
        const Ints& keywords = terminal.keywords;
        const auto is_allowed = [&](Int keyword) { return context.allowed.has(keyword); };
        Int kind = found.terminal;
        if (keywords.empty()) return {kind, bool(terminal.callback)};
        if (found.state) {
            for (const Int other : automaton_.accepts[found.state])
                if (std::binary_search(keywords.begin(), keywords.end(), other) &&
                    is_allowed(other)) {
                    kind = other;
                    break;
                }
        } else {
            nb::handle& match = context.keyword_matches[kind];
            if (!match) match = keep(host_.attr("keyword_scanner")(number, kind));
            if (const nb::object keyword = match(value); !keyword.is_none())
                kind = terminal_of(keyword);
        }
        return {kind,
                terminal.callback && (kind == terminal.calls_back ||
                                      std::none_of(keywords.begin(), keywords.end(), is_allowed))};
    }

    Cursor after(const TerminalMatch& found, const InputText& text, Cursor cursor) const {
        if (terminals_[found.terminal].spans_lines)
            for (Py_ssize_t at = cursor.at; at < found.end; ++at)
                if (text[at] == '\n') ++cursor.line, cursor.line_start = at + 1;
        cursor.at = found.end;
        return cursor;
    }

    // Writes a cursor into a `LineCounter`, which until now holds `old`, on the line `line`.
    Position store(nb::handle counter, const Cursor& cursor, const Cursor* old = nullptr,
                   nb::object line = {}) const {
        if (!old || old->line != cursor.line) {
            place_[0].set(counter, line = to_object(cursor.line));
            line_start_.set(counter, to_object(cursor.line_start));
        }
        Position position{std::move(line), to_object(cursor.at - cursor.line_start + 1),
                          to_object(cursor.at)};
        for (int i = 1; i < 3; ++i) place_[i].set(counter, position[i]);
        return position;
    }

    nb::handle host_;
    FirstMatchAutomaton automaton_;
    Ints context_of_;
    bool reads_bytes_;
    TokenClass tokens_;
    SlotAttribute text_, counter_, last_token_;
    std::array<SlotAttribute, 3> place_;
    SlotAttribute line_start_, states_;
    nb::handle state_class_, counter_class_, slice_class_;
    nb::handle newlines_[2] = {intern("\n"), keep(nb::bytes("\n"))};
    std::vector<Terminal> terminals_;
    std::vector<Context> contexts_;
    nb::handle numbers_ = keep(nb::dict());
    nb::handle text_name_ = intern("text"), start_name_ = intern("start"),
               end_name_ = intern("end"), group_name_ = intern("lastgroup");
};

}  // namespace lrgen::binding::lark
