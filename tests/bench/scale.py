"""How time and memory grow with the size of a ledger."""
from collections.abc import Callable
from datetime import date, timedelta
from random import Random
from shutil import rmtree

from make_market import midnight, stamp
from measure import HERE, WORK, Run, market, median, new_ledger, tieout

SETTLE = ("--rule", "bilateral,energy", "--format", "csv")
LINE = "rt_tuc/T00000/2010-11-15T14:00-05:00"
PARTY = "LSE_000"


def show(name: str, run: Run) -> None:
    print(f"  {name:44}{run}", flush=True)


def again(ledger: str, *words: object) -> Run:
    return median([tieout(ledger, *words) for _ in range(3)])


def streaming() -> None:
    """The market month through a correction of one day's loads."""
    inputs = market("2010-11-01", 30)
    new_ledger("month")
    tieout("month", "ingest", inputs)
    tieout("month", "replay", "--period", "2010-11", "--format", "csv", out="statement.csv")
    header, *rows = (inputs / "loads.csv").read_text().splitlines()
    changed = [row.rpartition(",")[0] + ",30" for row in rows if row.startswith("2010-11-15")]
    (WORK / "loads.csv").write_text("\n".join([header, *changed, ""]))
    show("invoice", tieout("month", "invoice", "--period", "2010-11"))
    show("ingest --correct", tieout("month", "ingest", "loads.csv", "--correct", "meters"))
    show("invoice, as a true-up", tieout("month", "invoice", "--period", "2010-11"))
    show("replay --invoice", tieout("month", "replay", "--invoice", "2010-11.v1", "--format", "csv"))
    show("diff", tieout("month", "diff", "2010-11.v1", "2010-11.v2", "--format", "csv"))
    show("reconcile, line by line", tieout("month", "reconcile", "statement.csv", "--period", "2010-11", statuses=(1,)))
    show("report", tieout("month", "report", "--invoice", "2010-11.v1", "--out", "report.html"))


def months() -> None:
    """Ten market months in one ledger."""
    one, ten = market("2010-11-01", 30), market("2010-11-01", 304)
    for name, inputs, period in ("one", one, "2010-11"), ("ten", ten, "2010-11..2011-08"):
        new_ledger(name)
        show(f"{name}: ingest", tieout(name, "ingest", inputs))
        show(f"{name}: replay all", again(name, "replay", "--period", period, *SETTLE))
        show(f"{name}: replay one month", again(name, "replay", "--period", "2010-11", *SETTLE))
        show(f"{name}: explain", again(name, "explain", LINE))
        # One party's statement for each month, as our own lines with nothing changed.
        ids = [f"{2010 + (10 + number) // 12}-{(10 + number) % 12 + 1:02}" for number in range(10 if name == "ten" else 1)]
        for month in ids:
            tieout(name, "replay", "--period", month, "--party", PARTY, "--format", "csv", out="bill.csv")
            added = tieout(name, "statement", "add", "bill.csv", "--id", f"S{month}", "--from", "NYISO", "--party", PARTY)
        show(f"{name}: statement add, one party's month", added)
        show(f"{name}: reconcile it", again(name, "reconcile", "--statement", f"S{ids[-1]}"))
        rmtree(WORK / "audit", ignore_errors=True)
        show(f"{name}: audit all", tieout(name, "audit", *(f"S{month}" for month in ids), "--out", "audit"))


def years() -> None:
    """Ten years of small daily commits, with a regulation surplus that is carried from the first hour."""
    new_ledger("years")
    (WORK / "day").mkdir(exist_ok=True)
    for number in range(3653):
        day = date(2011, 1, 1) + timedelta(number)
        hours = [stamp(second) for second in range(midnight(day), midnight(day + timedelta(1)), 3600)]
        (WORK / "day/loads.csv").write_text(
            "hour,lse,zone,da_mwh,actual_mwh\n" + "".join(f"{hour},L1,WEST,10,11\n" for hour in hours))
        (WORK / "day/regulation_costs.csv").write_text(
            "hour,supplier_payment,supplier_charge,generator_charge,nyca_load_mwh\n"
            + "".join(f"{hour},9000,{12000 if n == 23 else 300},100,20000\n" for n, hour in enumerate(hours)))
        last = tieout("years", "ingest", "day")
    show("the last day's ingest", last)
    show("open (checkpoint)", again("years", "checkpoint"))
    show("replay the last noon", again("years", "replay", "--period", "2020-12-31T12:00", "--rule", "regulation"))
    line = "regulation/L1/2020-12-31T12:00"
    show("explain it", again("years", "explain", line))
    show("invoice its month", tieout("years", "invoice", "--period", "2020-12", "--rule", "regulation"))
    for option in (), ("--history",):
        bundle = again("years", "bundle", line, "--invoice", "2020-12.v1", "--out", "line.bundle", *option)
        show(f"bundle {' '.join(option)}: {(WORK / 'line.bundle').stat().st_size:,} bytes", bundle)
        show("verify that", again("years", "verify", "line.bundle"))
    show("verify", again("years", "verify"))


def wide() -> None:
    """One day with ten times the transactions."""
    for transactions in 2000, 20000:
        new_ledger("wide")
        show(f"{transactions}: ingest", tieout("wide", "ingest", market("2010-11-01", 1, transactions=transactions)))
        show(f"{transactions}: replay", again("wide", "replay", "--period", "2010-11-01", *SETTLE))


def quarter() -> None:
    """The quarterly report and the journal of 50 generators, metered every five minutes."""
    inputs, chance = WORK / "sales", Random(1)
    inputs.mkdir(exist_ok=True)
    start, end = midnight(date(2010, 10, 1)), midnight(date(2011, 1, 1))

    def write(table: str, header: str, seconds: int, row: Callable[[int], str]) -> None:
        with open(inputs / f"{table}.csv", "w") as file:
            file.write(header + "\n")
            for second in range(start, end, seconds):
                when = stamp(second) if seconds == 3600 else f"{stamp(second)},{stamp(second + seconds)}"
                file.writelines(f"{when},{row(number)}\n" for number in range(50))

    def price(number: int) -> str:
        return f"B{number},{chance.randrange(-500, 9000)}e-2,0,0"

    write("da_prices", "hour,location,lbmp,losses,congestion", 3600, price)
    write("rt_prices", "start,end,location,lbmp,losses,congestion", 300, price)
    write("supply_schedules", "hour,generator,location,mwh", 3600, lambda number: f"G{number},B{number},100")
    write("supply_meters", "start,end,generator,mw", 300, lambda number: f"G{number},{chance.randrange(900, 1100)}e-1")
    new_ledger("quarter")
    tieout("quarter", "ingest", inputs)
    whose = ["--period", "2010-Q4", *(f"--party=G{number}" for number in range(50))]
    eqr = ["eqr", *whose, "--contracts", HERE.parent.parent / "fixtures/seller/contracts.csv"]
    rmtree(WORK / "eqr", ignore_errors=True)
    show("eqr", tieout("quarter", *eqr, "--out", "eqr"))
    with open(WORK / "eqr/trace.csv") as trace:
        print(f"  {sum(1 for _ in trace) - 1:,} rows")
    show("eqr --filed", tieout("quarter", *eqr, "--filed", "eqr"))
    show("verify its folder", tieout("quarter", "verify", "eqr"))
    show("journal", tieout("quarter", "journal", *whose))


TESTS: dict[str, Callable[[], None]] = {test.__name__: test for test in (streaming, months, years, wide, quarter)}
