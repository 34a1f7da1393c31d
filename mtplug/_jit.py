"""The decorators that compile kernels.

Kernels release the GIL, so `mtplug._workers` can run them on threads. To check their indices,
set NUMBA_BOUNDSCHECK=1 with an empty NUMBA_CACHE_DIR.
"""

import gc
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from mtplug._cache import cache_on_disk
from mtplug._inlining import InnerCompiler, KernelCompiler, ignore_constants

_log = logging.getLogger(__name__)
_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile `function` with strict floating point, and cache it on disk."""
    return _compile(function)


def lean_kernel(function: _Function) -> _Function:
    """As `kernel`, for code that allocates nothing: calls then count no references to arrays."""
    return _compile(function, _nrt=False)


def inner_kernel(function: _Function) -> _Function:
    """As `lean_kernel`, for a part that only kernels call. It is cached inside its callers."""
    return _compile_inner(function, forceinline=True)


def subroutine(function: _Function) -> _Function:
    """As `inner_kernel`, for short loops. They get the registers to themselves and no unrolling."""
    return _compile_inner(function, forceinline=False)


def _compile_inner(function: _Function, *, forceinline: bool) -> _Function:
    compile_function = numba.njit(
        error_model="numpy",
        forceinline=forceinline,
        pipeline_class=InnerCompiler,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        _nrt=False,
    )
    compiled = compile_function(function)
    if forceinline and not numba.config.DISABLE_JIT:
        ignore_constants(compiled)
    return cast(_Function, compiled)


def _compile(function: _Function, **options: Any) -> _Function:
    if numba.config.DISABLE_JIT:
        return function
    compiled = numba.njit(
        nogil=True,
        error_model="numpy",
        pipeline_class=KernelCompiler,
        no_cfunc_wrapper=True,
        **options,
    )(function)
    ignore_constants(compiled)
    cache_on_disk(compiled, function)
    return cast(_Function, compiled)


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Says once why a first run is slow, and pauses the garbage collector, which slows it more."""

    has_said = was_collecting = False
    depth = 0  # A kernel's parts are compiled inside it, and numba compiles one kernel at a time.

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if self.depth == 0 and not module.startswith("mtplug."):
            return
        if self.depth == 0:
            self.was_collecting = gc.isenabled()
            gc.disable()
        self.depth += 1
        if not self.has_said:
            self.has_said = True
            _log.info("compiling kernels for this machine; later runs will reuse them")

    def on_end(self, ended: Any) -> None:
        if self.depth == 1 and self.was_collecting:
            gc.enable()
        self.depth = max(self.depth - 1, 0)


event.register("numba:compile", _CompileListener())
