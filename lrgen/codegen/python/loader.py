"""How a generated module runs the sources that it holds. This text is copied into it."""

import builtins
import linecache
import sys
from types import ModuleType
from typing import Any


class _Runtime:
    """Runs lrgen's modules under a private name. Their imports of `lrgen` are answered here."""

    def __init__(self, package: str, sources: dict[str, str | None]) -> None:
        self._package, self._sources = package, sources
        self._modules: dict[str, ModuleType] = {}
        self._builtins = {**vars(builtins), "__import__": self._import}
        for name in sources:  # all of them now, so that pickle finds their classes
            self.module(name)

    def module(self, name: str) -> Any:
        if name not in self._sources:
            raise ModuleNotFoundError(f"a generated parser has no {name}", name=name)
        parent, _, last = name.rpartition(".")
        holder = self.module(parent) if parent else None
        if name not in self._modules:
            module = self._modules[name] = ModuleType(self._package + name.removeprefix("lrgen"))
            sys.modules[module.__name__] = module
            if holder is not None:
                setattr(holder, last, module)
            self._fill(module, self._sources[name])
        return self._modules[name]

    def _fill(self, module: ModuleType, source: str | None) -> None:
        if source is None:
            vars(module)["__getattr__"] = self._left_out
            return
        file = f"<{module.__name__}>"
        linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
        vars(module)["__builtins__"] = self._builtins
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))

    def _left_out(self, name: str) -> Any:
        def refuse(*_: object, **__: object) -> None:
            message = f"a generated parser cannot build, read, save or draw, so it has no {name}"
            raise self.module("lrgen.base.errors").UsageError.of("left-out", message)

        if name.startswith("__"):
            raise AttributeError(name)
        return refuse

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        if name not in self._sources and not name.startswith("lrgen."):
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = self.module(name)
        for part in fromlist or ():
            if f"{name}.{part}" in self._sources:
                self.module(f"{name}.{part}")
        return module if fromlist else self.module("lrgen")
