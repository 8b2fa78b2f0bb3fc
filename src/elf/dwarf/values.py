"""Lets gdb show the values of a compiled program as `write` would.

An executable built with -g carries this script, after a line that gives LAYOUT the constants of
runtime/src/layout.rs, the names of the program's symbols and types of record, and the places in
its code where it fails.
"""

import math
import struct
from collections.abc import Callable, Iterator
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

import gdb  # type: ignore[import-not-found]

LAYOUT: dict[str, Any]
CHARACTER_NAMES = {
    0: "null", 7: "alarm", 8: "backspace", 9: "tab", 10: "newline", 13: "return", 27: "escape",
    32: "space", 127: "delete",
}
STRING_ESCAPES = {"\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\"}
# Where `set print elements` or `max-depth` is unlimited, these still end a circular structure.
MOST_ELEMENTS = 100_000
DEEPEST = 100


def signed(word: int) -> int:
    return word - (word >> 63 << 64)


def flonum(number: float) -> str:
    if math.isnan(number):
        return "+nan.0"
    if math.isinf(number):
        return "+inf.0" if number > 0 else "-inf.0"
    digits, _, exponent = repr(number).partition("e")
    if exponent in ("", "-05"):
        return f"{Decimal(repr(number)):f}"
    return f"{digits}{'' if '.' in digits else '.0'}e{int(exponent):+}"


def double(bits: int) -> float:
    return struct.unpack("<d", struct.pack("<Q", bits))[0]


def is_visible(letter: str) -> bool:
    """Whether gdb can show it as it is, in the user's locale."""
    return letter.isprintable() and letter.encode(gdb.host_charset(), "ignore") != b""


def character(code: int) -> str:
    plain = chr(code) if is_visible(chr(code)) else f"x{code:x}"
    return "#\\" + CHARACTER_NAMES.get(code, plain)


def quoted(text: str, quote: str) -> str:
    def escaped(letter: str) -> str:
        plain = letter if is_visible(letter) else f"\\x{ord(letter):x};"
        return "\\" + quote if letter == quote else STRING_ESCAPES.get(letter, plain)

    return quote + "".join(map(escaped, text)) + quote


class Writer:
    """Spells one value, within gdb's limits on the elements and the depth that are printed."""

    def __init__(self, layout: SimpleNamespace) -> None:
        self.layout = layout
        self.elements_left = gdb.parameter("print elements") or MOST_ELEMENTS
        depth = gdb.parameter("print max-depth")
        self.depth_left = DEEPEST if depth is None or depth < 0 else min(depth, DEEPEST)

    def value(self, word: int) -> str:
        layout, number = self.layout, self.number(word)
        if number is not None:
            return flonum(number) if isinstance(number, float) else str(number)
        tag = word & layout.TAG_MASK
        if tag == layout.PAIR_TAG:
            return self.sequence("(", self.list_items(word), ")")
        if tag == layout.VECTOR_TAG:
            length = self.field(word, layout.LENGTH) >> layout.TAG_BITS
            return self.sequence("#(", self.fields(word, layout.ELEMENTS, length), ")")
        if tag == layout.PROCEDURE_TAG:
            block = gdb.block_for_pc(self.field(word, layout.CODE))
            while block and block.superblock and not block.superblock.is_static:
                block = block.superblock
            function = block and block.function
            return f"#<procedure {function.name}>" if function else "#<procedure>"
        return self.headed(word) if tag == layout.HEADED_TAG else self.immediate(word)

    def number(self, word: int) -> int | float | None:
        """What a fixnum, a flonum or a bignum stands for."""
        layout = self.layout
        tag = word & layout.TAG_MASK
        if tag == layout.FIXNUM_TAG:
            return signed(word) >> layout.TAG_BITS
        if tag == layout.SELF_TAG:
            rotated = (word << 64 | word) >> layout.SELF_TAG_ROTATION
            return double((rotated - layout.SELF_TAG_EXCESS) % (1 << 64))
        if tag == layout.FLONUM_TAG:
            return double(self.field(word, layout.CONTENTS))
        header = self.field(word, layout.HEADER) if tag == layout.HEADED_TAG else 0
        if header & 0xFF == layout.BIGNUM_BYTE:
            digits = self.read(word, layout.CONTENTS, self.size(word) * layout.WORD)
            magnitude = int.from_bytes(digits, "little")
            return -magnitude if header & layout.BIGNUM_SIGN else magnitude
        return None

    def immediate(self, word: int) -> str:
        layout = self.layout
        byte, payload = word & 0xFF, word >> layout.PAYLOAD_SHIFT
        if byte == layout.CHARACTER_BYTE:
            return character(payload)
        if byte == layout.SYMBOL_BYTE:
            return self.symbol(payload)
        if byte == layout.ERROR_BYTE:
            return f"#<error {payload & 0xFF}>"
        return {
            layout.FALSE: "#f",
            layout.TRUE: "#t",
            layout.EMPTY: "()",
            layout.VOID: "#<unspecified>",
            layout.UNDEFINED: "#<undefined>",
        }.get(word, f"#<word {word:#x}>")

    def symbol(self, number: int) -> str:
        """One that was made as the program ran has its name in a vector of the library's."""
        layout = self.layout
        if number < len(layout.SYMBOLS):
            name = layout.SYMBOLS[number]
        elif layout.SYMBOL_TABLE:
            table = self.field(int(gdb.parse_and_eval(f"&'{layout.SYMBOL_TABLE}'")), 0)
            name = self.text(self.field(table, layout.ELEMENTS + number))
        else:
            return f"#<symbol {number}>"
        is_plain = name and all(is_visible(it) and it not in " ()|\"';" for it in name)
        return name if is_plain else quoted(name, "|")

    def headed(self, word: int) -> str:
        layout = self.layout
        header = self.field(word, layout.HEADER)
        byte = header & 0xFF
        if byte == layout.STRING_BYTE:
            text = self.text(word)
            return quoted(text, '"') + ("..." if len(text) < self.size(word) else "")
        if byte == layout.RECORD_BYTE:
            return self.record(word, header >> layout.PAYLOAD_SHIFT)
        if byte in layout.UNIFORM:
            name = layout.UNIFORM[byte]
            return self.sequence(f"#{name}(", self.numbers(word, name[0], int(name[1:]) // 8), ")")
        return "#<continuation>" if byte == layout.CONTINUATION_BYTE else f"#<word {word:#x}>"

    def record(self, word: int, description: int) -> str:
        layout = self.layout
        number, count = divmod(description, 1 << layout.RECORD_FIELD_BITS)
        name, fields = layout.RECORDS[number], self.fields(word, layout.CONTENTS, count)
        if name == "ratio" and count == 2:
            return "/".join(field() for field in fields)
        if name == "rectangular" and count == 2:
            real, imaginary = (field() for field in fields)
            return f"{real}{'' if imaginary[0] in '+-' else '+'}{imaginary}i"
        return self.sequence(f"#<{name}{' ' if count else ''}", fields, ">")

    def sequence(self, opener: str, items: Iterator[Callable[[], str]], closer: str) -> str:
        """Each item is a way to spell it, so that none is read that will not be shown."""
        parts = []
        self.depth_left -= 1
        for item in items:
            if self.elements_left <= 0 or self.depth_left < 0:
                parts.append("...")
                break
            self.elements_left -= 1
            parts.append(item())
        self.depth_left += 1
        return opener + " ".join(parts) + closer

    def list_items(self, word: int) -> Iterator[Callable[[], str]]:
        layout = self.layout
        while word & layout.TAG_MASK == layout.PAIR_TAG:
            yield from self.fields(word, layout.CAR, 1)
            word = self.field(word, layout.CDR)
        if word != layout.EMPTY:
            yield lambda: ". " + self.value(word)

    def fields(self, word: int, first: int, count: int) -> Iterator[Callable[[], str]]:
        for index in range(first, first + count):
            yield lambda: self.value(self.field(word, index))

    def numbers(self, word: int, kind: str, width: int) -> Iterator[Callable[[], str]]:
        data = self.contents(word, min(self.size(word), self.elements_left + 1) * width)
        for start in range(0, len(data), width):
            piece = data[start : start + width]
            if kind == "f":
                yield lambda: flonum(struct.unpack("<f" if width == 4 else "<d", piece)[0])
            else:
                yield lambda: str(int.from_bytes(piece, "little", signed=kind == "s"))

    def text(self, word: int) -> str:
        length = min(self.size(word), gdb.parameter("print elements") or MOST_ELEMENTS)
        return self.contents(word, 4 * length).decode("utf-32-le", "replace")

    def size(self, word: int) -> int:
        layout = self.layout
        return self.field(word, layout.HEADER) >> layout.PAYLOAD_SHIFT + layout.TAG_BITS

    def contents(self, word: int, size: int) -> bytes:
        return self.read(word, self.layout.CONTENTS, size) if size else b""

    def field(self, word: int, index: int) -> int:
        return int.from_bytes(self.read(word, index, self.layout.WORD), "little")

    def read(self, word: int, index: int, size: int) -> bytes:
        address = (word & ~self.layout.TAG_MASK) + index * self.layout.WORD
        return bytes(gdb.selected_inferior().read_memory(address, size))


class Printer:
    """Shows a variable of one of the types that variables.rs describes."""

    def __init__(self, value: gdb.Value, layout: SimpleNamespace) -> None:
        self.value, self.layout, self.writer = value, layout, Writer(layout)

    def contents(self) -> tuple[str, int]:
        """Its type, which is neither `mixed` nor `cell`, and its bits."""
        value, layout, kind = self.value, self.layout, self.value.type.name
        if kind == "mixed":
            kind, value = layout.TYPES[int(value["type"])], value["bits"]
        elif kind == "flonum":
            return kind, struct.unpack("<Q", struct.pack("<d", float(value)))[0]
        bits = int(value)
        if kind != "cell":
            return kind, bits
        if bits & layout.TAG_MASK == layout.VECTOR_TAG:
            return "scheme", self.writer.field(bits, layout.ELEMENTS)
        if bits & layout.TAG_MASK != layout.HEADED_TAG:
            return "scheme", layout.UNDEFINED
        element = layout.UNIFORM[self.writer.field(bits, layout.HEADER) & 0xFF]
        return "flonum" if element == "f64" else "word", self.writer.field(bits, layout.CONTENTS)

    def number(self) -> int | float | None:
        kind, bits = self.contents()
        if kind == "scheme":
            return self.writer.number(bits)
        return double(bits) if kind == "flonum" else bits

    def to_string(self) -> str:
        if self.value.is_optimized_out:
            return "<optimized out>"
        kind, bits = self.contents()
        if kind == "scheme":
            return self.writer.value(bits)
        return flonum(double(bits)) if kind == "flonum" else str(bits)


class Number(gdb.Function):
    """$number(VARIABLE) is the variable's value as one of gdb's numbers, to compute and compare."""

    def __init__(self, layout: SimpleNamespace) -> None:
        super().__init__("number")
        self.layout = layout

    def invoke(self, value: gdb.Value) -> int | float:
        number = Printer(value, self.layout).number()
        if number is None:
            raise gdb.GdbError("The value is neither an integer nor a flonum.")
        return number


class BreakFailures(gdb.Command):
    """Stop just before the program's own code fails a check or raises an error.

    The procedure then still has its variables. `break-failures off` undoes this."""

    def __init__(self, layout: SimpleNamespace) -> None:
        super().__init__("break-failures", gdb.COMMAND_BREAKPOINTS)
        self.layout = layout
        self.breakpoints: list[gdb.Breakpoint] = []

    def invoke(self, argument: str, _from_terminal: bool) -> None:
        if argument not in ("", "off"):
            raise gdb.GdbError("Usage: break-failures [off]")
        while self.breakpoints:
            self.breakpoints.pop().delete()
        code = int(gdb.parse_and_eval(self.layout.CODE_START))
        for offset in [] if argument else self.layout.FAILURES:
            self.breakpoints.append(gdb.Breakpoint(f"*{code + offset}", internal=True))


def register(layout: SimpleNamespace) -> None:
    def printer(value: gdb.Value) -> Printer | None:
        return Printer(value, layout) if value.type.name in (*layout.TYPES, "mixed") else None

    (gdb.current_objfile() or gdb.current_progspace()).pretty_printers.append(printer)
    Number(layout)
    BreakFailures(layout)


register(SimpleNamespace(**LAYOUT))
