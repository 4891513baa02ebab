#!/usr/bin/env python3
"""Makes the papers' eight instances in DATA/prepack/real, from MIPLIB's allcolor58.mps.gz in that folder."""

import json

from harness import Bench, main

# The model has only indices. The colours' names and order are inferred from the papers' results.
COLOURS = ["black", "blue", "red", "green"]
SIZES = 6
PACK_TYPES = {1: 4, 2: 7, 4: 14}


def write(bench: Bench) -> None:
    folder, converted = bench.data / "prepack/real", bench.scratch / "whole.json"
    bench.prepack("convert", folder / "allcolor58.mps.gz", "-o", converted)
    whole = json.loads(converted.read_text())
    for place, item in enumerate(whole["items"]):
        colour = COLOURS[place // SIZES]
        item.update(name=f"{colour}-{place % SIZES + 1}", group=colour)

    parts = [(colour, [colour], 58) for colour in COLOURS]
    parts += [
        (name, colours, n) for name, colours in [("blackblue", COLOURS[:2]), ("allcolor", COLOURS)] for n in (10, 58)
    ]
    for name, colours, count in parts:
        kept = [place for place, item in enumerate(whole["items"]) if item["group"] in colours]
        stores = [{**store, "demand": [store["demand"][place] for place in kept]} for store in whole["stores"][:count]]
        part = {"name": f"{name}{count}", "max_pack_types": PACK_TYPES[len(colours)], "stores": stores}
        part["items"] = [whole["items"][place] for place in kept]
        (folder / f"{name}{count}.json").write_text(json.dumps({**whole, **part}))


if __name__ == "__main__":
    main(__doc__, {"write": write})
