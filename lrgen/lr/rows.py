"""Lists of integer lists, kept in two flat arrays that the native engine reads as they are."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Iterable, Iterator


def int_array(data: bytes | Iterable[int] = ()) -> array[int]:
    return array("i", data)


class Rows:
    """Row `i` is `values[offsets[i]:offsets[i + 1]]`."""

    __slots__ = ("offsets", "values")

    def __init__(self, rows: Iterable[Iterable[int]] = ()) -> None:
        self.offsets = int_array([0])
        self.values = int_array()
        for row in rows:
            self.append(row)

    @classmethod
    def from_native(cls, pair: tuple[bytes, bytes]) -> Rows:
        rows = cls()
        rows.offsets, rows.values = map(int_array, pair)
        return rows

    def to_native(self) -> tuple[array[int], array[int]]:
        return self.offsets, self.values

    def append(self, row: Iterable[int]) -> None:
        self.values.extend(row)
        self.offsets.append(len(self.values))

    def indices(self, row: int) -> range:
        """Where a row lies in `values`, and in any list kept parallel to it."""
        return range(self.offsets[row], self.offsets[row + 1])

    def __getitem__(self, row: int) -> array[int]:
        return self.values[self.offsets[row] : self.offsets[row + 1]]

    def __iter__(self) -> Iterator[array[int]]:
        return map(self.__getitem__, range(len(self)))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rows) and self.to_native() == other.to_native()


def masks_from_native(indices: bytes, sets: list[bytes]) -> list[int]:
    """The engine keeps each distinct set of terminals once, and refers to it by index."""
    masks = [int.from_bytes(bits, "little") for bits in sets]
    return [masks[index] for index in int_array(indices)]


def mask_words(mask: int, bits: int) -> tuple[int, ...]:
    """A mask of so many bits as signed 32-bit integers, the lowest first."""
    count = (bits + 31) // 32
    return struct.unpack(f"<{count}i", mask.to_bytes(4 * count, "little"))


def masks_to_native(masks: Iterable[int], width: int) -> tuple[array[int], list[bytes]]:
    distinct: dict[int, int] = {}
    indices = int_array(distinct.setdefault(mask, len(distinct)) for mask in masks)
    return indices, [mask.to_bytes((width + 7) // 8, "little") for mask in distinct]
