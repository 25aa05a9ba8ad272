"""The explorer's pages on the market month, each asked for once of a server that has just started."""
import statistics
import subprocess
import time
import urllib.request
from collections import defaultdict
from urllib.parse import urlsplit

from measure import TIEOUT, WORK, take_two_cores


def measure_explorer(line: str, rounds: int) -> None:
    """The ledger `month` must hold the market month."""
    pages = {"a line": f"/line?line={line}", "an hour": "/totals?period=2010-11-15T14:00",
             "a day": "/totals?period=2010-11-15", "the month": "/totals?period=2010-11"}
    seconds: dict[str, list[float]] = defaultdict(list)
    browser = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(rounds):
        with subprocess.Popen([TIEOUT, "serve", "--port", "0", "--ledger", "month"], cwd=WORK, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, preexec_fn=take_two_cores) as server:
            try:
                assert server.stdout is not None
                address = urlsplit(server.stdout.readline().strip())
                for name, path in pages.items():
                    start = time.perf_counter()
                    with browser.open(f"http://{address.netloc}{path}&{address.query}") as page:
                        if page.status != 200 or b"Download as CSV" not in page.read():
                            raise SystemExit(f"{path} has no figures")
                    seconds[name].append(time.perf_counter() - start)
            finally:
                server.terminate()
    print("\nThe explorer:")
    for name, measured in seconds.items():
        print(f"{name:18}{statistics.median(measured):7.3f} s")
