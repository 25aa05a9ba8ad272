"""Times whole processes."""
import hashlib
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
TIEOUT = HERE.parent.parent / "build" / "tieout"
WORK = Path(os.environ.get("TIEOUT_BENCH", HERE.parent.parent / "build" / "bench"))


@dataclass
class Run:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.3f} s {self.megabytes:5.0f} MB"


def take_two_cores() -> None:
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])


def timed(*words: object, out: str = "out.txt", statuses: tuple[int, ...] = (0,)) -> Run:
    """Runs a command on two cores, with its output in a new file."""
    (WORK / out).unlink(missing_ok=True)
    os.sync()  # so that no run pays for writing out the one before
    with open(WORK / out, "wb") as output, open(WORK / "errors.txt", "wb") as errors:
        start = time.perf_counter()
        child = subprocess.Popen([str(word) for word in words], cwd=WORK, stdout=output, stderr=errors,
                                 preexec_fn=take_two_cores)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
    if os.waitstatus_to_exitcode(status) not in statuses:
        sys.exit(f"{words} failed: {(WORK / 'errors.txt').read_text()}")
    return Run(seconds, usage.ru_maxrss / 1024)


def median(runs: list[Run]) -> Run:
    return Run(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))


def tieout(ledger: str, *words: object, out: str = "out.txt", statuses: tuple[int, ...] = (0,)) -> Run:
    return timed(TIEOUT, *words, "--ledger", ledger, "--key", f"{ledger}.key", out=out, statuses=statuses)


def new_ledger(name: str) -> None:
    subprocess.run(["rm", "-rf", name, *(f"{name}.key{end}" for end in ("", ".pub", ".heads"))], cwd=WORK, check=True)
    tieout(name, "keygen", "--out", f"{name}.key")
    tieout(name, "init", "--origin", "example.com/bench")


def market(start: str, days: int, buses: int = 600, transactions: int = 2000, lses: int = 200) -> Path:
    """A made-up market's folder, which is kept for later runs."""
    maker = hashlib.sha256((HERE / "make_market.py").read_bytes()).hexdigest()[:8]
    folder = WORK / f"market-{start}-{days}-{transactions}-{maker}"
    if not folder.exists():
        unfinished = folder.with_name("unfinished")
        timed(sys.executable, HERE / "make_market.py", unfinished, "--start", start, "--days", days,
              "--buses", buses, "--transactions", transactions, "--lses", lses)
        unfinished.rename(folder)
    return folder


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
