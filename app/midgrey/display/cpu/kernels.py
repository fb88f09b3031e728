"""Writing pixel loops in Python that run as the processor's own vector instructions.

A `Kernel` is to the processor what a shader is to a graphics card: a loop compiled for one format, with its
constants built in. It goes straight to LLVM, which is numba's compiler, because numba itself takes longer to
load than a short clip takes to play.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from llvmlite import binding, ir

LANES = 16
"""Sixteen 16-bit numbers fill an AVX2 register, or two of SSE or NEON."""
_WORD = ir.IntType(64)


@dataclass(frozen=True)
class Lanes:
    """Whole numbers that are worked on side by side. They wrap round, and `>>` keeps the sign.

    A single 64-bit lane serves as an address or a counter.
    """

    builder: ir.IRBuilder
    value: ir.Value

    @property
    def count(self) -> int:
        return int(self.value.type.count)

    @property
    def bits(self) -> int:
        return int(self.value.type.element.width)

    def __add__(self, other: Lanes | int) -> Lanes:
        return self._with(self.builder.add, other)

    def __mul__(self, other: Lanes | int) -> Lanes:
        return self._with(self.builder.mul, other)

    def __lshift__(self, other: int) -> Lanes:
        return self._with(self.builder.shl, other)

    def __rshift__(self, other: int) -> Lanes:
        return self._with(self.builder.ashr, other)

    def __and__(self, other: int) -> Lanes:
        return self._with(self.builder.and_, other)

    def __or__(self, other: Lanes | int) -> Lanes:
        return self._with(self.builder.or_, other)

    def __xor__(self, other: int) -> Lanes:
        return self._with(self.builder.xor, other)

    def like(self, number: int) -> Lanes:
        """The same shape, with this number in every lane."""
        return Lanes(self.builder, ir.Constant(self.value.type, [number] * self.count))

    def resized(self, bits: int, signed: bool = False) -> Lanes:
        """The same numbers in wider lanes, or their low bits in narrower ones."""
        build = self.builder
        change = build.trunc if bits < self.bits else build.sext if signed else build.zext
        if bits == self.bits:
            return self
        return Lanes(build, change(self.value, ir.VectorType(ir.IntType(bits), self.count)))

    def times_fraction(self, numerator: int) -> Lanes:
        """Signed 16-bit lanes times `numerator` / 65536, rounded down. It is one instruction."""
        return (self.resized(32, signed=True) * numerator >> 16).resized(16)

    def clipped(self, low: int, high: int) -> Lanes:
        value = self.value
        for beyond, limit in (("<", self.like(low).value), (">", self.like(high).value)):
            value = self.builder.select(self.builder.icmp_signed(beyond, value, limit), limit, value)
        return Lanes(self.builder, value)

    def picked(self, places: Sequence[int], following: Lanes | None = None) -> Lanes:
        """The lanes at these places. Places beyond the last lane count on into `following`."""
        mask = ir.Constant(ir.VectorType(ir.IntType(32), len(places)), list(places))
        return Lanes(self.builder, self.builder.shuffle_vector(self.value, (following or self).value, mask))

    def _with(self, operation: Callable[[Any, Any], Any], other: Lanes | int) -> Lanes:
        if isinstance(other, int):
            other = self.like(other)
        elif other.count != self.count:
            other = other.picked([0] * self.count)
        return Lanes(self.builder, operation(self.value, other.value))


def interleaved(*parts: Lanes) -> Lanes:
    """The first lane of each of two to four parts, then the second of each, and so on."""
    count = parts[0].count
    first, second, third, fourth = (*parts, *parts)[:4]
    front, back = first.picked(range(2 * count), second), third.picked(range(2 * count), fourth)
    return front.picked([part * count + lane for lane in range(count) for part in range(len(parts))], back)


class Kernel:
    """A pixel loop that is compiled to machine code.

    It is a function of `arguments` addresses and counts. Describe it, `compile` it, and call it.

    Nothing checks an address: whoever calls it answers for the arrays' sizes.
    """

    def __init__(self, arguments: int) -> None:
        self._module = ir.Module()
        function = ir.Function(self._module, ir.FunctionType(ir.VoidType(), [_WORD] * arguments), "kernel")
        self._builder = ir.IRBuilder(function.append_basic_block())
        self.arguments = [self._single(each) for each in function.args]

    def load(self, address: Lanes, bits: int, count: int = 1) -> Lanes:
        kind = ir.VectorType(ir.IntType(bits), count)
        return Lanes(self._builder, self._builder.load(self._pointer(address, kind), align=1))

    def store(self, address: Lanes, lanes: Lanes) -> None:
        self._builder.store(lanes.value, self._pointer(address, lanes.value.type), align=1)

    @contextmanager
    def loop(self, start: Lanes | int, stop: Lanes | int, step: int = 1) -> Iterator[Lanes]:
        """Repeat what the block describes, with a counter that runs as `range` does."""
        build = self._builder
        first, limit = self._word(start), self._word(stop)
        before = build.block
        test, body, after = (build.append_basic_block() for _ in range(3))
        build.branch(test)
        build.position_at_end(test)
        counter = build.phi(_WORD)
        counter.add_incoming(first, before)
        build.cbranch(build.icmp_signed("<", counter, limit), body, after)
        build.position_at_end(body)
        yield self._single(counter)
        counter.add_incoming(build.add(counter, _WORD(step)), build.block)
        build.branch(test)
        build.position_at_end(after)

    def along(self, start: int, stop: int, lanes: int = LANES) -> Iterator[tuple[Lanes, int]]:
        """Cover a row in steps of `lanes`, and the rest singly. Yields a step's place and its width."""
        rest = stop - (stop - start) % lanes
        for first, limit, width in ((start, rest, lanes), (rest, stop, 1)):
            if first < limit:
                with self.loop(first, limit, width) as place:
                    yield place, width

    def compile(self) -> Callable[..., None]:
        """The function in machine code. Other threads run while it does."""
        self._builder.ret_void()
        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
        machine = binding.Target.from_default_triple().create_target_machine(
            cpu=binding.get_host_cpu_name(), features=binding.get_host_cpu_features().flatten(), jit=True
        )
        engine = binding.create_mcjit_compiler(binding.parse_assembly(str(self._module)), machine)
        engine.finalize_object()
        signature = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * len(self.arguments))
        function = signature(engine.get_function_address("kernel"))
        vars(function)["engine"] = engine  # which owns the code's memory
        return function

    def _single(self, word: ir.Value) -> Lanes:
        return Lanes(self._builder, self._builder.bitcast(word, ir.VectorType(_WORD, 1)))

    def _word(self, number: Lanes | int) -> ir.Value:
        return _WORD(number) if isinstance(number, int) else self._builder.bitcast(number.value, _WORD)

    def _pointer(self, address: Lanes, kind: ir.Type) -> ir.Value:
        return self._builder.inttoptr(self._word(address), kind.as_pointer())
