"""The market month's lines as one statement, of which a thousand rows differ."""
import csv
import random
import sys
from collections import Counter, defaultdict
from decimal import Decimal
from pathlib import Path

from measure import WORK, Run, median, tieout

ISSUER = "NYISO"
EACH_KIND = 250


def correct_meters(inputs: Path, chance: random.Random) -> set[str]:
    """Corrects loads all through the month, in ten commits, and returns the names of the lines that change."""
    header, *rows = (inputs / "loads.csv").read_text().splitlines()
    chosen = [row.split(",") for row in chance.sample(rows, EACH_KIND)]
    for first in range(10):
        changed = [",".join([*row[:-1], str(Decimal(row[-1]) + 7)]) for row in chosen[first::10]]
        (WORK / "loads.csv").write_text("\n".join([header, *changed, ""]))
        tieout("month", "ingest", "loads.csv", "--correct", "meters")
    return {f"rt_energy/{lse}:{zone}/{hour}" for hour, lse, zone, *_ in chosen}


def write_statement(lines: int, superseded: set[str], chance: random.Random) -> list[str]:
    """Spoils the rate, the quantity or just the amount of some rows of ours.csv, and returns the parties."""
    spoilt = dict(zip(chance.sample(range(lines), 3 * EACH_KIND), ["rate", "quantity", "amount"] * EACH_KIND))
    parties: set[str] = set()
    with open(WORK / "ours.csv", newline="") as ours, open(WORK / "statement.csv", "w", newline="") as out:
        writer = csv.writer(out)
        writer.writerow(["start", "charge", "subject", "quantity", "rate", "amount"])
        for number, line in enumerate(csv.DictReader(ours)):
            if ISSUER not in (line["payer"], line["payee"]):
                sys.exit(f"{line['line']} is not the issuer's")
            parties.update((line["payer"], line["payee"]))
            if number in spoilt and line["line"] not in superseded:
                for column in {spoilt[number], "amount"}:
                    line[column] = str(Decimal(line[column] or 0) + 5)
            sign = 1 if line["payee"] == ISSUER else -1
            writer.writerow([line["start"], line["charge"], line["subject"], line["quantity"], line["rate"],
                             sign * Decimal(line["amount"])])
    return sorted(parties - {ISSUER})


def measure_statement(inputs: Path, lines: int, rounds: int) -> None:
    """The ledger `month` must hold `inputs`, and ours.csv its lines."""
    chance = random.Random(1)
    parties = write_statement(lines, correct_meters(inputs, chance), chance)
    names = [word for party in parties for word in ("--party", party)]
    runs: dict[str, list[Run]] = defaultdict(list)
    runs["statement add"].append(
        tieout("month", "statement", "add", "statement.csv", "--id", "S", "--from", ISSUER, *names))
    settle = ("--rule", "bilateral,energy", "--format", "csv")
    for _ in range(rounds):
        runs["replay"].append(tieout("month", "replay", "--period", "2010-11", *settle))
        runs["reconcile"].append(
            tieout("month", "reconcile", "--statement", "S", *settle, out="differences.csv", statuses=(1,)))
    with open(WORK / "differences.csv", newline="") as found:
        causes = Counter(row["cause"].partition(":")[0] for row in csv.DictReader(found))
    if not 0.99 * 4 * EACH_KIND <= causes.total() <= 4 * EACH_KIND or causes["superseded"] < 0.98 * EACH_KIND:
        sys.exit(f"the differences are not those that were planted: {causes}")

    print(f"\nA statement of {lines:,} rows, with these differences: {dict(causes.most_common())}")
    for name, measured in runs.items():
        print(f"{name:18}{median(measured)}  {median(measured).seconds / median(runs['replay']).seconds:.2f} of replay")
