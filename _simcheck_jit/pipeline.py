"""numba's compiler, changed as `shortcuts` describes. All of our use of its insides is here."""

import contextlib
from collections.abc import Iterator
from typing import Any

from llvmlite import binding as llvm
from numba.core import codegen, compiler, registry, types
from numba.core.datamodel import default_manager, models

_NEEDLESS_PASSES = {
    "WithLifting",
    "InlineClosureLikes",
    "MakeFunctionToJitFunction",
    "RewriteSemanticConstants",
    "DeadBranchPrune",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "NopythonRewrites",
    "DumpParforDiagnostics",
}
"""For `with` blocks, inner functions, array expressions and so on, which kernels do not have."""


class _PassedWhole(models.TupleModel):
    """A named tuple as one argument. numba would take it apart, and rebuild it, at every call."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value


@contextlib.contextmanager
def passing_tuples_whole() -> Iterator[None]:
    """Have numba use `_PassedWhole` for each named tuple of ours that it meets meanwhile."""
    usual = default_manager._handlers[types.NamedTuple]

    def model(manager: Any, kind: Any) -> Any:
        is_ours = kind.instance_class.__module__.startswith(("analytic.", "simcheck."))
        return (_PassedWhole if is_ours else usual)(manager, kind)

    default_manager.register(types.NamedTuple, model)
    try:
        yield
    finally:
        default_manager.register(types.NamedTuple, usual)


class _Library(codegen.JITCodeLibrary):
    """The LLVM code of one function, and the libraries of those that it calls."""

    def add_llvm_module(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        self._final_module.link_in(module)


class _Unlinked(_Library):
    """A kernel's code. It is never optimised or loaded by itself, but only as part of an entry."""

    _shared_module: Any

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """Its code with that of all that it calls, for an entry to take in."""
        if self._shared_module is None:
            callees: dict[Any, None] = {}
            self._list_callees(callees)
            module = self._final_module.clone()
            # The linker takes only those of numba's own functions that it has seen a call of.
            for callee in reversed(callees):
                is_ours = isinstance(callee, _Unlinked)
                code = callee._final_module if is_ours else callee._get_module_for_linking()
                module.link_in(code, preserve=True)
            for function in module.functions:  # so that it is dropped once it has been inlined
                if not function.is_declaration and function.linkage == llvm.Linkage.external:
                    function.linkage = "linkonce_odr"
            self._shared_module = module
        return self._shared_module

    def _list_callees(self, found: dict[Any, None]) -> None:
        """Add each library that it reaches, after those that this one calls in turn."""
        for callee in self._linking_libraries:
            if callee not in found:
                if isinstance(callee, _Unlinked):
                    callee._list_callees(found)
                found[callee] = None

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return _NothingLoaded(self._codegen)


class _NothingLoaded:
    """Stands in for numba's code generator, which would write into the loaded code."""

    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def set_env(self, name: str, environment: Any) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)


class _Linked(_Library):
    """An entry's code, with that of every kernel that it reaches."""

    vectorises = False

    def _optimize_final_module(self) -> None:
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_vectorization = tuning.loop_interleaving = self.vectorises
        tuning.loop_unrolling = self.vectorises
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class _Vectorised(_Linked):
    vectorises = True


class PartCompiler(compiler.Compiler):
    library: type[_Library] = _Unlinked

    def define_pipelines(self) -> Any:
        state = self.state
        state.library = self.library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        [pipeline] = super().define_pipelines()
        pipeline.passes = [p for p in pipeline.passes if p[0].__name__ not in _NEEDLESS_PASSES]
        pipeline.finalize()
        return [pipeline]


class WholeCompiler(PartCompiler):
    library = _Linked


class VectorisingCompiler(PartCompiler):
    library = _Vectorised


class _TwoFaced(registry.CPUDispatcher):
    as_part: Any

    @property
    def _numba_type_(self) -> Any:
        return self.as_part._numba_type_


def seen_as(part: Any, dispatcher: Any) -> Any:
    """Have compiled code call `part` wherever it names `dispatcher`."""
    dispatcher.__class__, dispatcher.as_part = _TwoFaced, part
    return dispatcher
