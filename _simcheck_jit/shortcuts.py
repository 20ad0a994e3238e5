"""Leave out the part of numba's work that our code does not need, which is over half of it.

numba optimises every function and turns it into machine code, and then does both again inside each
caller, at each depth of calls. Here a kernel is only translated, and the entry that calls it is
optimised once as a whole.

This reaches into numba, so it is done only with the versions on which it has been tested. With
any other, numba works as it comes: the results are the same, and the first run is slower.
"""

import contextlib
import functools
import gc
from collections.abc import Callable, Iterator
from typing import Any

import numba

_OLDEST, _NEWEST = (0, 62), (0, 68)
ARE_TAKEN = _OLDEST <= numba.version_info.short <= _NEWEST


def part(function: Callable[..., Any], **options: Any) -> Any:
    """`numba.njit` for a function that needs no machine code of its own."""
    if not ARE_TAKEN:
        return numba.njit(function, **options)
    from _simcheck_jit.pipeline import PartCompiler

    dispatcher = numba.njit(function, pipeline_class=PartCompiler, **options)
    template = dispatcher.get_call_template
    # Or else it would be compiled anew for each constant that is passed to it.
    dispatcher.get_call_template = lambda types, keywords: template(
        tuple(map(numba.types.unliteral, types)), keywords
    )
    return dispatcher


def whole(function: Callable[..., Any], vectorised: bool, **options: Any) -> Any:
    """`numba.njit` for a function that Python calls. Compiled callers get it as a `part`."""
    if not ARE_TAKEN:
        return numba.njit(function, **options)
    from _simcheck_jit.pipeline import VectorisingCompiler, WholeCompiler, seen_as

    compiler = VectorisingCompiler if vectorised else WholeCompiler
    dispatcher = numba.njit(function, pipeline_class=compiler, **options)
    return seen_as(part(function, no_cpython_wrapper=True, **options), dispatcher)


@contextlib.contextmanager
def hurrying() -> Iterator[None]:
    """For the time of one compilation, while numba's lock keeps any other from running.

    numba makes millions of objects, which the garbage collector would go through again and again.
    It also works out the type of `array[index]`, and of every operator, afresh at each use.
    """
    if not ARE_TAKEN:
        yield
        return
    from _simcheck_jit.pipeline import passing_tuples_whole

    operation = numba.types.Function
    is_inherited = "get_call_type" not in vars(operation)  # unless another library has patched it
    resolve, was_collecting = operation.get_call_type, gc.isenabled()

    @functools.cache
    def remembered(self: Any, context: Any, types: tuple[Any, ...]) -> Any:
        return resolve(self, context, types, {})

    def recall(self: Any, context: Any, types: Any, keywords: Any) -> Any:
        if keywords:
            return resolve(self, context, types, keywords)
        return remembered(self, context, tuple(types))

    operation.get_call_type = recall
    gc.disable()
    try:
        with passing_tuples_whole():
            yield
    finally:
        operation.get_call_type = resolve
        if is_inherited:
            del operation.get_call_type
        if was_collecting:
            gc.enable()
