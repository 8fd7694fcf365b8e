// Lark's trees, shaped and positioned as Lark does it. lark/shaping.py makes the plans.
#pragma once

#include "objects.hpp"

namespace lrgen::binding::lark {

using Values = std::vector<nb::object>;

class TreeBuilder : public Owner {
public:
    // A step is `kNone`, or twice the index of a child, plus one if its children take its place.
    static constexpr Int kNone = -1;
    struct Plan {
        nb::handle name, callback;  // without a callback, the rule makes a `Tree`
        Int size;
        Ints steps;
        bool collapses;
        bool extends;  // whether its first child is an inlined tree that the engine made
        bool keeps_all, passes_on;
    };

    TreeBuilder(nb::handle tree, nb::handle meta, nb::handle token, nb::list rules,
                nb::handle positions)
        : tokens(*this, token),
          tree_(keep(tree)),
          meta_(keep(meta)),
          has_positions_(!positions.is(Py_False)),
          filter_(PyBool_Check(positions.ptr()) ? nb::handle() : keep(positions)) {
        for (nb::handle rule : rules) {
            Plan plan{keep(rule[0]),
                      rule[1].is_none() ? nb::handle() : keep(rule[1]),
                      nb::cast<Int>(rule[2]),
                      nb::cast<Ints>(rule[3]),
                      nb::cast<bool>(rule[4]),
                      nb::cast<bool>(rule[5]) && !filter_,
                      false,
                      false};
            plan.keeps_all = Int(plan.steps.size()) == plan.size;
            for (Int i = 0; i < plan.size && plan.keeps_all; ++i)
                plan.keeps_all = plan.steps[i] == 2 * i;
            plan.passes_on = plan.collapses && plan.keeps_all && plan.size == 1 && !filter_;
            plans.push_back(std::move(plan));
        }
        full_meta_[empty_] = false;
        for (int side = 0; side < 2; ++side)
            for (const auto& names : {fields_[side], containers_[side]})
                for (int i = 0; i < 3; ++i) full_meta_[names[i]] = nb::none();
    }

    nb::object reduce(const Plan& plan, Values& children, UntrackedObjects& fresh) const {
        nb::object value = only_child(plan, children);
        if (!value) {
            const nb::object shown = shape(plan, children, fresh);
            if (plan.collapses && PyList_GET_SIZE(shown.ptr()) == 1) {
                value = nb::borrow(PyList_GET_ITEM(shown.ptr(), 0));
            } else if (!plan.callback) {
                if (plan.extends && extend(plan.name, shown, children)) return children[0];
                return make_tree(plan.name, shown, children, fresh);
            } else {
                value = checked(PyObject_CallOneArg(plan.callback.ptr(), shown.ptr()));
                if (has_positions_ && plan.keeps_all) {  // the callback may have changed the list
                    children.clear();
                    for (nb::handle child : shown) children.push_back(nb::borrow(child));
                }
            }
        }
        if (has_positions_ && is_instance(value, tree_)) propagate(meta_of(value), children);
        return value;
    }

    TokenClass tokens;
    std::vector<Plan> plans;

private:
    static nb::object only_child(const Plan& plan, const Values& children) {
        const bool has_one = plan.collapses && plan.steps.size() == 1 && plan.steps[0] % 2 == 0;
        return has_one ? children[plan.steps[0] / 2] : nb::object();
    }

    // The list of an inlined first child is taken over, so that left recursion takes linear time.
    nb::object shape(const Plan& plan, const Values& children, UntrackedObjects& fresh) const {
        nb::object shown;
        for (const Int step : plan.steps) {
            const nb::handle child = step == kNone ? Py_None : children[step / 2].ptr();
            if (step == kNone || step % 2 == 0) {
                if (!shown) shown = checked(PyList_New(0));
                if (PyList_Append(shown.ptr(), child.ptr())) nb::raise_python_error();
                if (child.type().is(tokens.type)) fresh.add(child);
                continue;
            }
            nb::object inner = get_attribute(child, children_);
            if (shown && PyList_GET_SIZE(shown.ptr()))
                checked(PySequence_InPlaceConcat(shown.ptr(), inner.ptr()));
            else
                shown = PyList_Check(inner.ptr()) ? inner : checked(PySequence_List(inner.ptr()));
        }
        return shown ? shown : checked(PyList_New(0));
    }

    nb::object make_tree(nb::handle name, nb::handle shown, const Values& children,
                         UntrackedObjects& fresh) const {
        fresh.add(shown);
        const nb::object meta = has_positions_ ? make_meta(children, fresh) : nb::none();
        nb::object tree = fresh.make_instance(tree_);
        set_attribute(tree, data_, name);
        set_attribute(tree, children_, shown);
        set_attribute(tree, own_meta_, meta);
        return tree;
    }

    // Turns an inlined first child into its parent, if nothing else refers to it.
    bool extend(nb::handle name, nb::handle shown, const Values& children) const {
        const nb::handle tree = children[0];
        const Py_ssize_t holders = PyObject_GC_IsTracked(tree.ptr()) ? 1 : 2;  // with `fresh`
        if (!tree.type().is(tree_) || Py_REFCNT(tree.ptr()) != holders) return false;
        if (has_positions_ && children.size() > 1) {
            const nb::object meta = meta_of(tree);
            if (!get_attribute(meta, empty_).is(Py_False)) return false;
            if (const nb::object last = outermost(children, true))
                fill(checked(PyObject_GenericGetDict(meta.ptr(), nullptr)), last, 1);
        }
        set_attribute(tree, data_, name);
        set_attribute(tree, children_, shown);
        return true;
    }

    // Copying a full dictionary is much quicker than growing one.
    nb::object make_meta(const Values& children, UntrackedObjects& fresh) const {
        nb::object meta =
            checked(PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(meta_.ptr()), 0));
        fresh.add(meta);
        const nb::object first = outermost(children, false), last = outermost(children, true);
        if (!first || !last) {
            set_attribute(meta, empty_, Py_True);
            if (first || last) propagate(meta, children);
            return meta;
        }
        const nb::object fields = checked(PyDict_Copy(full_meta_.ptr()));
        fill(fields, first, 0);
        fill(fields, last, 1);
        set_attribute(meta, dict_, fields);  // PyObject_GenericSetDict corrupts it in Python 3.13.0
        return meta;
    }

    void fill(nb::handle fields, nb::handle source, int side) const {
        for (int i = 0; i < 3; ++i) {
            const nb::object value = container_field(source, side, i);
            for (const nb::handle name : {fields_[side][i], containers_[side][i]})
                if (PyDict_SetItem(fields.ptr(), name.ptr(), value.ptr())) nb::raise_python_error();
        }
    }

    nb::object meta_of(nb::handle tree) const {
        if (tree.type().is(tree_))
            if (nb::object meta = get_attribute(tree, own_meta_); !meta.is_none()) return meta;
        return tree.attr("meta");
    }

    // A node keeps its first position. Its container grows with each rule that collapses into it.
    void propagate(nb::handle meta, const Values& children) const {
        const auto set = [&](nb::handle name, nb::handle value) {
            if (PyObject_SetAttr(meta.ptr(), name.ptr(), value.ptr())) nb::raise_python_error();
        };
        for (int side = 0; side < 2; ++side) {
            const nb::object source = outermost(children, side);
            if (!source) continue;
            const bool is_unset = !nb::hasattr(meta, fields_[side][0]);
            for (int i = 0; i < 3; ++i) {
                const nb::object value = container_field(source, side, i);
                if (is_unset) set(fields_[side][i], value);
                set(containers_[side][i], value);
            }
            if (is_unset) set(empty_, Py_False);
        }
    }

    nb::object container_field(nb::handle source, int side, int i) const {
        if (source.type().is(tokens.type)) return tokens.ends[side][i].get(source);
        nb::object value = nb::getattr(source, containers_[side][i], nb::handle());
        return value ? value : get_attribute(source, fields_[side][i]);
    }

    // The token or the `meta` of the first child that has a position, or of the last.
    nb::object outermost(const Values& children, bool is_last) const {
        for (std::size_t i = 0; i < children.size(); ++i) {
            const nb::object& child = children[is_last ? children.size() - 1 - i : i];
            if (filter_ && !nb::bool_(filter_(child))) continue;
            if (is_instance(child, tree_)) {
                nb::object meta = meta_of(child);
                if (!nb::bool_(get_attribute(meta, empty_))) return meta;
            } else if (is_instance(child, tokens.type)) {
                return child;
            } else if (nb::hasattr(child, custom_meta_)) {
                nb::object meta = child.attr(custom_meta_)();
                return meta.is_none() ? nb::object() : meta;
            }
        }
        return {};
    }

    nb::handle tree_, meta_;
    bool has_positions_;
    nb::handle filter_;
    nb::handle full_meta_ = keep(nb::dict());
    nb::handle data_ = intern("data"), children_ = intern("children"), own_meta_ = intern("_meta"),
               empty_ = intern("empty"), custom_meta_ = intern("__lark_meta__"),
               dict_ = intern("__dict__");
    nb::handle fields_[2][3] = {{intern("line"), intern("column"), intern("start_pos")},
                                {intern("end_line"), intern("end_column"), intern("end_pos")}};
    nb::handle containers_[2][3] = {
        {intern("container_line"), intern("container_column"), intern("container_start_pos")},
        {intern("container_end_line"), intern("container_end_column"),
         intern("container_end_pos")}};
};

}  // namespace lrgen::binding::lark
