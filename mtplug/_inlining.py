"""Compiling a kernel's parts only as far as their callers need.

numba optimises every function and makes machine code of it, and does both again inside each
caller. Nothing but a kernel ever calls these parts, so only the outermost kernel needs either step.
The wrapper that unpacks a kernel's arguments is long and runs once a call, so it is not optimised.
"""

from functools import cache
from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.types.misc import unliteral

from mtplug._operators import remembering_operators

# These are private to numba. If a release renames one, kernels are compiled in its usual way.
_OVERRIDDEN = (
    "_optimize_functions",
    "_optimize_final_module",
    "_finalize_final_module",
    "_get_module_for_linking",
)
# These look for closures and for expressions on whole arrays. A kernel's parts have neither.
_NEEDLESS_PASSES = ("InlineClosureLikes", "NopythonRewrites")


@cache
def _can_override() -> bool:
    module = binding.parse_assembly("define i8 @f() { ret i8 0 }")
    module.get_function("f").add_function_attribute("noinline")
    try:
        module.verify()
    except RuntimeError:  # Older llvmlite puts the attribute on the function's result.
        return False
    return all(hasattr(JITCodeLibrary, name) for name in _OVERRIDDEN)


class _ModuleView:
    """Some functions of an LLVM module. numba sets up all its passes anew for each that it sees."""

    def __init__(self, functions: list[Any]) -> None:
        self.functions = functions


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout
        worth_it = []
        for function in (one for one in module.functions if not one.is_declaration):
            if function.name.startswith("_ZN7cpython"):
                function.add_function_attribute("noinline")
                function.add_function_attribute("optnone")
            else:
                worth_it.append(function)
        super()._optimize_functions(_ModuleView(worth_it))


class _LinkedLibrary(_KernelLibrary):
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


class KernelCompiler(Compiler):  # type: ignore[misc]
    """A `pipeline_class` for functions that Python calls."""

    library_class = _KernelLibrary

    def define_pipelines(self) -> Any:
        if _can_override():
            state = self.state
            name = state.func_id.func_qualname
            state.library = self.library_class(state.targetctx.codegen(), name)
            state.library.is_inlined = state.flags.forceinline
            state.library.enable_object_caching()
        return super().define_pipelines()

    def compile_extra(self, function: Any) -> Any:
        with remembering_operators():
            return super().compile_extra(function)


class InnerCompiler(KernelCompiler):
    """A `pipeline_class` for functions that only other kernels call."""

    library_class = _LinkedLibrary

    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        for one in pipelines:
            one.passes = [step for step in one.passes if step[0].__name__ not in _NEEDLESS_PASSES]
        return pipelines


def ignore_constants(dispatcher: Any) -> None:
    """numba compiles a function again for each constant that it is given. LLVM needs only one."""
    find_template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, keywords: find_template(
        tuple(map(unliteral, arguments)), keywords
    )
