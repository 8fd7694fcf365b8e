"""What the lexer skips, and what it matches in each mode: `%skip` and `%mode`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from lrgen.grammar.model import Symbol
from lrgen.readers.builder import Builder, LexRuleDraft, Mention, ModeDraft
from lrgen.readers.lrg.statements import (
    ModeBlock,
    ModeEntry,
    Statement,
    arguments_in,
    directives_in,
    entries_in,
)
from lrgen.readers.lrg.tokens import as_patterns

_MAIN = "main"


class ModeAssembler:
    """It takes out of the builder's terminals those that only name skipped or kept text."""

    def __init__(
        self, builder: Builder, statements: list[Statement], unnamed: Mapping[str, Symbol]
    ) -> None:
        self._builder, self._unnamed = builder, unnamed
        self._tokens = {**unnamed, **builder.terminals}
        self._used = {mention.name for draft in builder.drafts for mention in draft.rhs}
        self._used.update(mention.name for mention in arguments_in(statements, "%indent"))
        skipped = dict(arguments_in(statements, "%skip"))
        self._skipped = dict(sorted(skipped.items(), key=lambda m: m[0] not in unnamed))
        self._reserved = dict(arguments_in(statements, "%reserved"))
        self._entries = entries_in(statements)
        self._blocks: dict[str, ModeBlock] = {}
        for block in filter(None, (d.mode for d in directives_in(statements, "%mode"))):
            joined = self._blocks.setdefault(block.name.name, ModeBlock(block.name, []))
            joined.entries.extend(block.entries)

    def add_skips_and_modes(self) -> None:
        builder = self._builder
        skips = {
            name: list(self._skip(Mention(name, span))) for name, span in self._skipped.items()
        }
        if not self._blocks:
            builder.skips += [rule.pattern for rules in skips.values() for rule in rules]
            builder.skip_names += [rule.name for rules in skips.values() for rule in rules]
            return
        modes: dict[str, dict[str, list[LexRuleDraft]]] = {_MAIN: {}}
        modes |= {name: self._rules(block) for name, block in self._blocks.items()}
        main = [rule for rules in modes[_MAIN].values() for rule in rules]
        main += (rule for name in skips if name not in modes[_MAIN] for rule in skips[name])
        builder.modes.append(ModeDraft(_MAIN, main))
        for name in list(modes)[1:]:
            builder.modes.append(
                ModeDraft(name, [r for rules in modes[name].values() for r in rules])
            )
        self._remove_non_tokens()
        self._check_entered()

    def complete_main(self) -> None:
        """Give `main` each token that no mode lists. Call this when the terminals are final."""
        builder = self._builder
        listed = {
            rule.terminal for mode in builder.modes for rule in mode.rules if not rule.pattern
        }
        for name, token in builder.terminals.items() if builder.modes else ():
            if name not in listed and (token.literals or token.patterns):
                builder.modes[0].rules.append(LexRuleDraft(name))

    def _skip(self, mention: Mention) -> Iterator[LexRuleDraft]:
        builder, (name, span) = self._builder, mention
        if name in self._unnamed:
            yield from (LexRuleDraft("", pattern) for pattern in as_patterns(self._unnamed[name]))
        elif not builder.is_among(mention, builder.terminals, "token"):
            return
        elif name in self._used:
            message = f"'{name}' is skipped, so the rules that use it can never match"
            builder.error("skipped-token", message, span, "skip it or use it, not both")
        else:
            self._remove(mention)
            yield from (LexRuleDraft("", p, name) for p in as_patterns(self._tokens[name]))

    def _remove(self, mention: Mention) -> None:
        if self._builder.terminals.pop(mention.name).priority:
            message = f"'{mention.name}' is skipped, so it cannot have a priority"
            hint = "give its rivals a negative one"
            self._builder.error("skipped-token", message, mention.span, hint)

    def _rules(self, block: ModeBlock) -> dict[str, list[LexRuleDraft]]:
        """For each item of a mode, its rules."""
        found: dict[str, list[LexRuleDraft]] = {}
        for entry in block.entries:
            rules = self._rules_of(entry) if self._is_sound(entry) else []
            if found.setdefault(entry.item.name, rules) != rules and rules:
                message = f"the mode '{block.name.name}' lists {entry.item.name} twice"
                self._builder.error("bad-mode", message, entry.item.span, "keep one of the two")
        return found

    def _is_sound(self, entry: ModeEntry) -> bool:
        builder, (name, span) = self._builder, entry.item
        if entry.push and not builder.is_among(entry.push, {_MAIN, *self._blocks}, "mode"):
            return False
        if name in builder.nonterminals:
            message = f"'{name}' is a rule, so a mode cannot list it"
            builder.error("not-a-token", message, span, "list the tokens that it uses")
            return False
        if name not in self._tokens:
            return builder.is_among(entry.item, builder.terminals, "token")
        if not as_patterns(self._tokens[name]):
            message = f"'{name}' has no text, so a mode cannot match it"
            hint = f"define it, or list its text with '-> token({name})'"
            builder.error("bad-mode", message, span, hint)
            return False
        if entry.token and builder.indentation and entry.token.name in builder.indentation[0][1:]:
            message = f"{entry.token.name} marks a change of indentation, so it cannot have text"
            builder.error("bad-indent", message, entry.token.span)
        if name in self._reserved and not entry.outcome and name in self._unnamed:
            builder.terminals.setdefault(name, replace(self._unnamed[name], span=span))
        if not (entry.outcome or name in builder.terminals or name in self._skipped):
            message = f"no rule uses {name}"
            hint = "list a token that has a name by that name, or add skip, more or token(NAME)"
            builder.error("bad-mode", message, span, hint)
            return False
        return True

    def _rules_of(self, entry: ModeEntry) -> list[LexRuleDraft]:
        item, name = entry.item.name, (entry.token or entry.item).name
        rule = LexRuleDraft("", pops=entry.pops, push=entry.push.name if entry.push else "")
        if entry.outcome == "more":
            rule = rule._replace(more=True)
        elif entry.outcome == "skip" or (name in self._skipped and name not in self._used):
            rule = rule._replace(name="" if name in self._unnamed else name)
        elif name == item:
            return [rule._replace(terminal=name)]
        else:
            rule = rule._replace(terminal=name)
        return [rule._replace(pattern=pattern) for pattern in as_patterns(self._tokens[item])]

    def _remove_non_tokens(self) -> None:
        """Deal with each listed terminal that no entry makes."""
        builder = self._builder
        made = {rule.terminal for mode in builder.modes for rule in mode.rules}
        for entry in self._entries:
            name = entry.item.name
            is_kept = name in made or name in self._used or not entry.outcome
            if name in builder.terminals and not is_kept:
                self._remove(entry.item)
        for entry in self._blocks[_MAIN].entries if _MAIN in self._blocks else ():
            if entry.outcome and entry.item.name in self._used and entry.item.name not in made:
                name, span = entry.item
                message = (
                    f"no mode makes the token {name}, so the rules that use it can never match"
                )
                builder.error("skipped-token", message, span, f"remove '{entry.outcome}'")

    def _check_entered(self) -> None:
        entered = [_MAIN]
        waiting = dict(self._blocks)
        for name in entered:  # which grows meanwhile
            if block := waiting.pop(name, None):
                entered += (entry.push.name for entry in block.entries if entry.push)
        for name, span in (block.name for block in waiting.values()):
            message = f"the mode '{name}' is never entered"
            hint = f"add '-> push({name})' to an entry of another mode"
            self._builder.warn("unreachable-mode", message, span, hint)
