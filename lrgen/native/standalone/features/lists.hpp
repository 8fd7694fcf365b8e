// Many short lists in one array, each in insertion order.
#pragma once

#include "../../engine/base/rows.hpp"

namespace lrgen {

struct List {
    Int first = kNone, last = kNone;
};

template <class Element>
class Lists {
public:
    void append(List& list, Element element) {
        const Int made = count_of(cells_);
        cells_.push_back({element, kNone});
        (list.last == kNone ? list.first : cells_[list.last].next) = made;
        list.last = made;
    }

    // `visit` may append to other lists.
    template <class Visit>
    void each(List list, Visit visit) const {
        for (Int at = list.first; at != kNone; at = cells_[at].next)
            visit(Element(cells_[at].element));
    }

private:
    struct ListCell {
        Element element;
        Int next;
    };
    std::vector<ListCell> cells_;
};

}  // namespace lrgen
