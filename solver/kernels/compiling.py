"""Kernels, which Python calls, and the steps that they are made of.

Kernels release the GIL, so that the dashboard stays alive while they run. They neither allocate
nor return arrays, which lets numba drop reference counting: with it, handing a named tuple of
arrays to a small function would cost more than the function.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import codegen, compiler, registry, types
from numba.core.typing.templates import infer_global
from numba.extending import models, register_model

from solver.kernels.cache import Cache

Function = TypeVar("Function", bound=Callable[..., Any])

index = cast(Callable[[Any], int], np.int64)
"""Widens a stored index. Numba would compile a step again for each width of its arguments."""
unsigned = cast(Callable[[Any], int], np.uint32)
"""For an index in a hot loop: it spares numba's test for one that counts from the end."""

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_STEPS: list[Any] = []
"""Numba itself refers to them only weakly."""


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls, and keeps the machine code on disk."""
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = Cache(function)
    return cast(Function, compiled)


def step(function: Function, *, inline: bool = False) -> Function:
    """Compiles a part of a kernel. Called from Python, it runs as plain Python."""
    options = _OPTIONS | {"nopython": True, "no_cpython_wrapper": True, "forceinline": inline}
    _STEPS.append(_Step(function, targetoptions=options, pipeline_class=_StepCompiler))
    infer_global(function, numba.typeof(_STEPS[-1]))
    return function


def inlined(function: Function) -> Function:
    """Like `step`, for a small function in a hot loop."""
    return step(function, inline=True)


class _Step(registry.CPUDispatcher):
    """Compiled once, and not again for each constant that it is called with."""

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        return super().get_call_template([*map(types.unliteral, arguments)], keywords)


class _StepCompiler(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkedOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _LinkedOnly(codegen.JITCodeLibrary):
    """A step runs only inside a kernel, which optimises it anyway. Numba would first optimise
    each by itself and make machine code of it, which takes a quarter of the whole time."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, *_: object) -> None:
        """Without machine code there is nothing to bind to the interpreter."""


class _PassedWhole(models.TupleModel):
    """Numba would take a tuple of arrays apart into hundreds of arguments, at every call."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


@register_model(types.NamedTuple)
def _model_of(manager: Any, kind: Any) -> Any:
    is_ours = kind.instance_class.__module__.startswith("solver.")
    return (_PassedWhole if is_ours else models.TupleModel)(manager, kind)
