"""What the processor that Numba compiles for can do.

Its name implies features that Numba's settings do not list, so LLVM is asked for a little code.
"""

import functools

import llvmlite.binding as llvm
from numba.core import registry

_PROBE = """
declare <8 x double> @llvm.fma.v8f64(<8 x double>, <8 x double>, <8 x double>)
define <8 x double> @probe(<8 x double> %x) {
  %y = call <8 x double> @llvm.fma.v8f64(<8 x double> %x, <8 x double> %x, <8 x double> %x)
  ret <8 x double> %y
}
"""


@functools.cache
def _assembly() -> list[str]:
    triple, name, features = registry.cpu_target.target_context.codegen().magic_tuple()
    machine = llvm.Target.from_triple(triple).create_target_machine(name, features)
    return str(machine.emit_assembly(llvm.parse_assembly(_PROBE))).split()


def has_fma() -> bool:
    """Whether a fused multiply-add is an instruction, and not a call to the C library."""
    return not any(word.startswith("call") for word in _assembly())


def words_a_register() -> int:
    """How many 64-bit words the widest vector register holds."""
    text = " ".join(_assembly())
    return 8 if "%zmm" in text else 4 if "%ymm" in text else 2
