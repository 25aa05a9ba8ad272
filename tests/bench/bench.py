#!/usr/bin/env python3
"""Measures a made-up market month against DuckDB, as whole processes alternated in one run."""
import argparse
import csv
import sys
from collections import defaultdict
from decimal import Decimal
from itertools import zip_longest

import scale
from explorer import measure_explorer
from measure import HERE, WORK, Run, market, median, new_ledger, size_of, tieout, timed
from statement import measure_statement

LINE = "rt_tuc/T00000/2010-11-15T14:00-05:00"
# DuckDB 2.0.0 takes several times as long over the same SQL, so the quicker release is the peer.
PEER = "@duckdb/node-api@1.5.6-r.1"


def check_amounts() -> int:
    """Exits unless both sides give the same lines, and returns how many."""
    count = 0
    with open(WORK / "ours.csv", newline="") as ours, open(WORK / "peer.csv", newline="") as peer:
        for a, b in zip_longest(csv.DictReader(ours), csv.DictReader(peer)):
            if not a or not b or any(a[k] != b[k] for k in ("charge", "subject", "payer")) \
                    or Decimal(a["amount"]) != Decimal(b["amount"]):
                sys.exit(f"the amounts differ: {a} against {b}")
            count += 1
    return count


def month(rounds: int) -> None:
    inputs = market("2010-11-01", 30)
    if not (WORK / "node_modules").exists():
        timed("npm", "install", "--prefix", WORK, PEER)
    runs: dict[str, list[Run]] = defaultdict(list)
    for _ in range(rounds):
        (WORK / "peer.db").unlink(missing_ok=True)
        new_ledger("month")
        runs["DuckDB load"].append(timed("node", HERE / "duckdb.mjs", "load", "peer.db", inputs))
        runs["ingest"].append(tieout("month", "ingest", inputs))
        runs["DuckDB settle"].append(timed("node", HERE / "duckdb.mjs", "settle", "peer.db", out="peer.csv"))
        runs["replay"].append(tieout("month", "replay", "--period", "2010-11", "--rule", "bilateral,energy",
                                     "--format", "csv", out="ours.csv"))
        runs["verify"].append(tieout("month", "verify"))
        runs["explain"].append(tieout("month", "explain", LINE))
        runs["bundle"].append(tieout("month", "bundle", LINE, "--out", "line.bundle"))
    disk = size_of(WORK / "month")
    for _ in range(rounds):
        # Each is a first invoice, on a copy of the ledger and of its key's memory.
        timed("sh", "-c", "rm -rf copy copy.key*; for end in '' .key .key.heads; do cp -r month$end copy$end; done")
        runs["replay, all rules"].append(tieout("copy", "replay", "--period", "2010-11", "--format", "csv"))
        runs["invoice"].append(tieout("copy", "invoice", "--period", "2010-11"))
    tieout("month", "invoice", "--period", "2010-11")
    for _ in range(rounds):
        runs["bundle --invoice"].append(
            tieout("month", "bundle", LINE, "--invoice", "2010-11.v1", "--out", "line.bundle"))

    lines = check_amounts()
    print(f"{lines:,} lines, with the same amounts as DuckDB's. Medians of {rounds} rounds:")
    peers = {"ingest": "load", "verify": "load", "replay": "settle", "explain": "settle", "bundle": "settle"}
    for name, measured in runs.items():
        peer = peers.get(name.split()[0])
        ratio = f"  {median(measured).seconds / median(runs[f'DuckDB {peer}']).seconds:.4f} of {peer}" if peer else ""
        print(f"{name:18}{median(measured)}{ratio}")
    print(f"invoice is {median(runs['invoice']).seconds / median(runs['replay, all rules']).seconds:.2f} of a replay")
    print(f"ledger on disk    {disk / 1e6:7.0f} MB, {disk / size_of(inputs):.3f} of the CSV files")
    measure_explorer(LINE, rounds)
    measure_statement(inputs, lines, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--scale", nargs="*", choices=list(scale.TESTS), help="run these tests of size, or all")
    arguments = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    if not arguments.scale:
        month(arguments.rounds)
    for name in () if arguments.scale is None else arguments.scale or scale.TESTS:
        print(f"\n{scale.TESTS[name].__doc__}", flush=True)
        scale.TESTS[name]()


if __name__ == "__main__":
    main()
