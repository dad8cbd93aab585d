"""How the inner loops are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

# Compiled code allocates nothing, so it can do without numba's reference counting, which would
# cost more than the events themselves. Leaving fastmath off keeps arithmetic the same everywhere.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}

_SHARED_SOURCES = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
).hexdigest()[:12]

#: A kernel hands control back after about this many steps of work, so that Ctrl-C is noticed.
SLICE = 1_000_000

#: What a kernel returns: call again; every time is reported; the graph has no room for a link.
PAUSED, DONE, FULL = range(3)


def _internal(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS}
    compiled: Any = njit(**options)(function)
    # Left alone, numba compiles a function afresh for each constant that it is called with.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: resolve(tuple(map(types.unliteral, args)), kws)
    return compiled


def inline(function: Callable[..., Any]) -> Any:
    """Compile a function into the body of each kernel that calls it."""
    return _internal(function, forceinline=True)


def subroutine(function: Callable[..., Any]) -> Any:
    """Compile a function that kernels call too seldom for a copy in each to pay."""
    return _internal(function)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    # numba notices edits to the function's own file only. It names the cache after the function,
    # so a digest in that name makes it notice edits to this folder too.
    function.__qualname__ += f"_{_SHARED_SOURCES}"
    try:
        return njit(nogil=True, cache=True, **_OPTIONS)(function)
    except RuntimeError:  # Neither the package nor the user's cache folder can be written.
        return njit(nogil=True, **_OPTIONS)(function)


@intrinsic
def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        pointer, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        address = builder.bitcast(builder.gep(data, [arguments[1]]), pointer)
        function_type = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], function_type)
        builder.call(function, [address, word(0), word(3), word(1)])  # read, keep, data
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


#: ``prefetch(array, i)`` asks the processor to start loading ``array[i]``. It changes no result.
prefetch: Any = _prefetch
