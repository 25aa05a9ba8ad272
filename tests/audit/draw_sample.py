#!/usr/bin/env python3
"""Draws a sample as docs/statements.md says, and prints its lines' names.

Usage: draw_sample.py LINES.csv CHECKPOINT SIZE SEED
"""
import csv
import hashlib
import sys
from decimal import Decimal
from pathlib import Path


def main() -> None:
    listing, checkpoint, size, seed = sys.argv[1:]
    sizes = {row["line"]: abs(int(Decimal(row["amount"]) * 100))
             for row in csv.DictReader(Path(listing).read_text().splitlines())}
    left, chosen, count = dict(sizes), set(), int(size)
    while left and count and max(left.values()) * count >= sum(left.values()):
        chosen.add(largest := max(left, key=left.__getitem__))
        del left[largest]
        count -= 1
    text = "".join(f"{line}\n" for line in ["tieout sample v1", *Path(checkpoint).read_text().split("\n")[:3], seed])
    total, passed = sum(left.values()), 0
    start = int.from_bytes(hashlib.sha256(text.encode()).digest()[:8], "big") % max(total, 1)
    cents = [(k * total + start) // count for k in range(count)]
    for line, amount in left.items():
        if any(passed <= cent < passed + amount for cent in cents):
            chosen.add(line)
        passed += amount
    print(*(line for line in sizes if line in chosen), sep="\n")


if __name__ == "__main__":
    main()
