"""Loading a kernel's machine code on x86-64 Linux, without LLVM.

Importing LLVM takes as long as mining a file of some megabytes, and a kernel needs little of a
loader: its sections are copied to executable memory, and a few addresses are written into them.
The records here are those of the ELF format, under shorter names.
"""

from __future__ import annotations

import ctypes
import mmap
import struct
import sys
from typing import NamedTuple

_IDENTITY, _X86_64 = b"\x7fELF\x02\x01", 62
"""How a 64-bit little-endian file starts, and the number of the architecture."""

_CONTENT, _SYMBOLS, _RELOCATIONS = 1, 2, 4
"""The types of the sections that are read. Tables for unwinding are not, as kernels never raise."""

_WRITABLE, _IN_MEMORY = 1, 2
"""Flags of a section."""

_WHOLE_ADDRESS = 1
"""The type of relocation that writes a symbol's address, plus an addend, in 64 bits."""

_loaded: list[mmap.mmap] = []
"""Code stays mapped as long as the process lives."""


class _Section(NamedTuple):
    name: int
    type: int
    flags: int
    address: int
    offset: int
    size: int
    link: int
    """For a table of symbols, the section that has their names."""
    info: int
    """For a table of relocations, the section that they change."""
    alignment: int
    entry_size: int


def load(code: bytes, entry: str) -> int | None:
    """The address of a function in an object file. None if it takes a fuller loader than this."""
    if sys.platform != "linux" or not code.startswith(_IDENTITY):
        return None
    architecture, first, count = struct.unpack_from("<18xH20xQ12xH", code)
    headers = struct.iter_unpack("<IIQQQQIIQQ", code[first : first + 64 * count])
    sections = [_Section(*header) for header in headers]
    if architecture != _X86_64 or any(each.flags & _WRITABLE for each in sections):
        return None
    places, size = {}, 0
    for number, section in enumerate(sections):
        if section.type == _CONTENT and section.flags & _IN_MEMORY:
            places[number] = size + -size % max(section.alignment, 1)
            size = places[number] + section.size
    memory = mmap.mmap(-1, size, mmap.MAP_PRIVATE)
    base = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    for number, place in places.items():
        memory[place : place + sections[number].size] = _content(code, sections[number])
    symbols = _symbols(code, sections, {number: base + place for number, place in places.items()})
    for section in sections:
        if section.type == _RELOCATIONS and section.info in places:
            for at, kind, symbol, addend in struct.iter_unpack("<QIIq", _content(code, section)):
                if kind != _WHOLE_ADDRESS or (address := symbols[symbol][1]) is None:
                    return None
                struct.pack_into("<Q", memory, places[section.info] + at, address + addend)
    span = ctypes.c_void_p(base), ctypes.c_size_t(size)
    if ctypes.pythonapi.mprotect(*span, mmap.PROT_READ | mmap.PROT_EXEC):
        return None
    _loaded.append(memory)
    return dict(symbols).get(entry)


def _symbols(
    code: bytes, sections: list[_Section], addresses: dict[int, int]
) -> list[tuple[str, int | None]]:
    """Each symbol's name and address. One that is in no section is looked up in this process."""
    [table] = (section for section in sections if section.type == _SYMBOLS)
    names, symbols = _content(code, sections[table.link]), []
    for start, section, value in struct.iter_unpack("<I2xHQ8x", _content(code, table)):
        name = names[start : names.index(0, start)].decode()
        address = addresses[section] + value if section in addresses else None
        if name and not section:
            address = ctypes.cast(getattr(ctypes.pythonapi, name, 0), ctypes.c_void_p).value
        symbols.append((name, address))
    return symbols


def _content(code: bytes, section: _Section) -> bytes:
    return code[section.offset : section.offset + section.size]
