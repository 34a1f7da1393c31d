"""Compiling a kernel's parts only as far as their callers need.

numba optimises every function and makes machine code of it, and does both again inside each
caller. Nothing but a kernel ever calls these parts, so only the outermost kernel needs either step.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# These are private to numba. If a release renames one, inner kernels are compiled like any other.
_OVERRIDDEN = ("_optimize_final_module", "_finalize_final_module", "_get_module_for_linking")


class _LinkedLibrary(JITCodeLibrary):  # type: ignore[misc]
    is_inlined = True

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        for function in self._get_module_for_linking().functions:  # A copy, for the callers.
            is_inlined = b"alwaysinline" in b" ".join(function.attributes)
            if not (self.is_inlined or is_inlined) and function.name.startswith("_ZN6mtplug"):
                function.add_function_attribute("noinline")
                function.add_function_attribute("optsize")
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # LLVM makes no machine code of these.
        super()._finalize_final_module()


class InnerCompiler(Compiler):  # type: ignore[misc]
    """A `pipeline_class` for functions that only other kernels call."""

    def define_pipelines(self) -> Any:
        if all(hasattr(JITCodeLibrary, name) for name in _OVERRIDDEN):
            state = self.state
            state.library = _LinkedLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
            state.library.is_inlined = state.flags.forceinline
            state.library.enable_object_caching()
        return super().define_pipelines()
