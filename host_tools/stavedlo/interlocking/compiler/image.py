"""Puts an image together. `stavedlo_board.image` describes the format and reads it."""

import json
import struct
from binascii import crc32
from itertools import accumulate

from stavedlo.interlocking.compiler.catalogue import records
from stavedlo.interlocking.compiler.program import Program
from stavedlo.interlocking.logic.circuit import Circuit
from stavedlo_board.image import COUNTS, FORMAT, HEADER, MAGIC, Shape

_RECORDS_A_BUCKET = 4
_JSON = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False)


def image_of(circuit: Circuit) -> bytes:
    program = Program(circuit)
    programs = (program.words(dual=False), program.words(dual=True))
    safe_outputs = bytes(output.safe for output in circuit.outputs)
    return assemble(program.shape, programs, safe_outputs, records(circuit, program))


def assemble(
    shape: Shape, programs: tuple[list[int], list[int]], safe_outputs: bytes, catalogue: dict[str, object]
) -> bytes:
    buckets = [bytearray(b"\n") for _ in range(len(catalogue) // _RECORDS_A_BUCKET + 1)]
    texts = {key: _JSON.encode(value) for key, value in catalogue.items()}
    # The short ones first, so that a board finds them without passing over a long one.
    for key in sorted(texts, key=lambda key: len(texts[key])):
        buckets[crc32(key.encode()) % len(buckets)] += f"{key}\t{texts[key]}\n".encode()
    counts = (shape.inputs, shape.commands, shape.timers, shape.states, shape.gates, shape.outputs)
    offsets = list(accumulate(map(len, buckets), initial=0))
    body = b"".join(
        [
            struct.pack(COUNTS, *counts, len(buckets)),
            *(struct.pack(f"<{len(words)}{shape.word_type}", *words) for words in programs),
            safe_outputs,
            struct.pack(f"<{len(offsets)}I", *offsets),
            *buckets,
        ]
    )
    return seal(body)


def seal(body: bytes) -> bytes:
    """Puts the header, with its length and checksum, in front of `body`."""
    return struct.pack(HEADER, MAGIC, FORMAT, len(body), crc32(body)) + body
