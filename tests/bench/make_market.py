#!/usr/bin/env python3
"""Writes a made-up market as input tables. Same arguments, same bytes.

Values sit on coarse grids so that thresholds, ties, negative prices and half cents all occur.
"""
import argparse
import random
from datetime import date, datetime, timedelta
from itertools import cycle
from pathlib import Path
from typing import TextIO
from zoneinfo import ZoneInfo

EASTERN = ZoneInfo("America/New_York")
ZONES = ["WEST", "GENESE", "CENTRL", "NORTH", "MHK VL", "CAPITL", "HUD VL", "MILLWD", "DUNWOD",
         "N.Y.C.", "LONGIL"]
PROXIES = {"PJM_GEN_KEYSTONE": "PJM", "OH_GEN_PROXY": "IESO", "NPX_GEN_CSC": "ISONE",
           "PJM_GEN_NEPTUNE_PROXY": "PJM", "HQ_GEN_IMPORT": "HQ"}
# Class, capacity and in-service date, on both sides of each cap and cut-off of 16.3.4.2.1.
FLEET = [("other", 600, "1985-06-01"), ("steam_topping", 24, "1990-06-01"), ("wind", 1500, "1999-11-18"),
         ("steam_topping", 499, "1985-06-01"), ("other", 900, "1999-12-01"), ("landfill_gas", 10, "1999-12-15"),
         ("pre1999_contract", 80, "1992-06-01"), ("solar", 1500, "1999-12-01"), ("other", 300, "1975-06-01"),
         ("wind", 1800, "1999-11-19"), ("steam_topping", 250, "1995-06-01"), ("run_of_river", 40, "1960-06-01")]
# The eight paths of 16.3.3.8, one each: type, then source, entry, exit and sink areas.
PATHS = [("export", "NYISO", "", "IESO", "PJM"), ("export", "NYISO", "", "PJM", "IESO"),
         ("import", "IESO", "PJM", "", "NYISO"), ("import", "PJM", "IESO", "", "NYISO"),
         ("wheel", "PJM", "PJM", "ISONE", "MISO"), ("wheel", "MISO", "ISONE", "PJM", "PJM"),
         ("wheel", "IESO", "IESO", "ISONE", "MISO"), ("wheel", "MISO", "ISONE", "IESO", "IESO")]


def midnight(day: date) -> int:
    return int(datetime(day.year, day.month, day.day, tzinfo=EASTERN).timestamp())


def stamp(second: int, precision: str = "minutes") -> str:
    return datetime.fromtimestamp(second, EASTERN).isoformat(timespec=precision)


def cents(n: int) -> str:
    return f"{n / 100:.2f}"


class Market:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args, self.random = args, random.Random(args.seed)
        self.days = [args.start + timedelta(n) for n in range(args.days)]
        self.hours = range(midnight(args.start), midnight(args.start + timedelta(args.days)), 3600)
        self.proxies = PROXIES
        self.buses = [f"BUS_{n:04}" for n in range(args.buses)]
        self.grid = {hour: self.dispatch_intervals(hour) for hour in self.hours}
        args.out.mkdir(parents=True, exist_ok=True)

    def table(self, name: str, header: str) -> TextIO:
        file = open(self.args.out / f"{name}.csv", "w", newline="")
        file.write(header + "\n")
        return file

    def chance(self, p: float) -> bool:
        return self.random.random() < p

    def flag(self, p: float) -> str:
        return "true" if self.chance(p) else "false"

    def dispatch_intervals(self, hour: int) -> list[str]:
        cuts = set(range(0, 3601, 300))
        if self.chance(0.15):
            cuts |= {self.random.randrange(1, 3600) for _ in range(self.random.randint(1, 3))}
        if self.chance(0.05):
            cuts.discard(self.random.choice([900, 1800, 2700]))
        stamps = [stamp(hour + cut, "seconds") for cut in sorted(cuts)]
        return [f"{a},{b}" for a, b in zip(stamps, stamps[1:])]

    def price(self, energy: int) -> str:
        r = self.random.random
        losses = int(r() * 600) - 300
        congestion = int(r() * 9000) - 6000 if r() < 0.3 else 0
        return f"{cents(energy + losses - congestion)},{cents(losses)},{cents(congestion)}"

    def energy_price(self) -> int:
        return self.random.choice([-4000, 1500, 3000, 3000, 4500, 6600, 15000]) + self.random.randrange(500)

    def prices(self) -> None:
        locations = ZONES + list(self.proxies) + self.buses
        with self.table("da_prices", "hour,location,lbmp,losses,congestion") as da, \
             self.table("rt_prices", "start,end,location,lbmp,losses,congestion") as rt:
            for hour in self.hours:
                at, energy = stamp(hour), self.energy_price()
                da.writelines(f"{at},{x},{self.price(energy)}\n" for x in locations)
                for span in self.grid[hour]:
                    energy = self.energy_price()
                    rt.writelines(f"{span},{x},{self.price(energy)}\n" for x in locations)

    def proxy_dispatch(self) -> None:
        pick = self.random.choice
        with self.table("proxy_dispatch", "start,end,location,net_import_mw,import_atc_mw,export_atc_mw,"
                        "ramp_bound,rtc_lbmp,rtc_energy,rtc_losses,rtd_lbmp") as out:
            for hour in self.hours:
                for bus in (bus for bus in self.proxies if self.chance(0.2)):
                    for span in self.grid[hour]:
                        out.write(f"{span},{bus},{pick([-400, -330, 0, 330, 400])},330,330,"
                                  f"{pick(['', '', '', 'import', 'export'])},"
                                  f"{cents(pick([-9000, -500, 2000, 20000]))},{cents(self.energy_price())},"
                                  f"{cents(self.random.randrange(300))},{cents(self.energy_price())}\n")

    def uts(self) -> None:
        pick = self.random.choice
        with self.table("uts_flows", "hour,scheduled_mw,ramapo_mw,waldwick_mw,hudson_mw,linden_mw,"
                        "imo_scheduled_mw,imo_actual_mw,west_pjm_scheduled_mw,west_central_limit_mw,"
                        "pjm_west_limit_mw,emergency") as flows, \
             self.table("pjm_prices", "hour,location,lmp") as prices, \
             self.table("pjm_constraints", "hour,eastern,central,western") as pjm, \
             self.table("nyiso_constraints", "hour,facility,flow_mw,limit_mw,post_contingency_mw,"
                        "four_hour_limit_mw") as nyiso:
            for at in map(stamp, self.hours):
                imo = pick([0, 500, 1000, 1500])
                ramapo = pick([382, 582, 100, -100] + [self.random.randrange(-9000, 12000) / 10] * 8)
                flows.write(f"{at},{pick([-600, 0, 200, 200, 950])},{ramapo},{pick([1000, 1500, 1500])},"
                            f"{pick([600, 600, 733])},400,{imo},{imo - pick([-800, 0, 500, 501, 700, 1400])},"
                            f"{pick([0, 1600, 2000, 4000])},{pick([1600, 2000])},{pick([3600, 5000])},"
                            f"{self.flag(0.05)}\n")
                for location, base in ("NYPP-EAST", 30), ("APS", 15):
                    prices.write(f"{at},{location},{base + self.random.randrange(40_000_000) / 1e6:.6f}\n")
                pjm.write(f"{at},{self.flag(0.3)},{self.flag(0.2)},{self.flag(0.2)}\n")
                for facility in "central_east", "west_central":
                    nyiso.write(f"{at},{facility},{pick([1800, 1900, 2000, 2000, 2001])},2000,,\n")
                for facility in "leeds_pv_91", "leeds_pv_92":
                    nyiso.write(f"{at},{facility},{pick([900] * 6 + [1331, 1332])},1331,"
                                f"{pick([1400] * 3 + [1538, 1539])},1538\n")

    def parties(self) -> None:
        pick = self.random.choice
        self.customers = [f"CUST_{n:03}" for n in range(max(3, self.args.transactions // 12))]
        self.generators = {f"GEN_{n:04}": pick(self.buses) for n in range(max(12, self.args.transactions // 4))}
        with self.table("customers", "effective,customer,service_agreement") as out:
            out.writelines(f"2000-01-01,{name},{'false' if n % 3 == 0 else 'true'}\n"
                           for n, name in enumerate(self.customers))
            out.write(f"{self.days[-1]},{self.customers[0]},true\n")
        fleet = dict(zip(self.generators, cycle(FLEET)))
        self.classes = {name: unit[0] for name, unit in fleet.items()}
        with self.table("generators", "effective,generator,class,capacity_mw,in_service") as out:
            out.writelines(f"2000-01-01,{name},{kind},{mw},{since}\n" for name, (kind, mw, since) in fleet.items())
        with self.table("generator_hours", "hour,generator,offers_reserves,wind_limited") as out:
            for at in map(stamp, self.hours):
                out.writelines(f"{at},{name},{self.flag(0.5)},{self.flag(0.5)}\n"
                               for name in self.generators if self.chance(0.1))

    def transactions(self) -> None:
        pick, self.deals, sellers = self.random.choice, [], cycle(self.generators)
        borders = cycle([*self.proxies, *list(self.proxies)[:2]])
        with self.table("transactions", "effective,transaction,type,customer,generator,poi,pow,source_area,"
                        "entry_area,exit_area,sink_area,firm,pow_is_hub,variable") as out:
            for n in range(self.args.transactions):
                kind = ["internal", "import", "internal", "export", "wheel"][n % 5]
                inside = kind in ("internal", "export")
                generator = next(sellers) if kind == "internal" else pick(list(self.generators)) if inside else ""
                poi = self.generators[generator] if inside else next(borders)
                pow_ = pick(ZONES) if kind in ("internal", "import") else pick([p for p in self.proxies if p != poi])
                entry, exit_ = self.proxies.get(poi, ""), self.proxies.get(pow_, "")
                far = lambda border: pick([border, "PJM", "IESO", "MISO"]) if border else "NYISO"
                out.write(f"2000-01-01,T{n:05},{kind},{pick(self.customers)},{generator},{poi},{pow_},"
                          f"{far(entry)},{entry},{exit_},{far(exit_)},{self.flag(0.93)},"
                          f"{self.flag(0.2 if kind == 'internal' else 0)},{self.flag(0.5)}\n")
                metered = kind == "internal" and self.classes[generator] != "other"
                self.deals.append((f"T{n:05}", kind, metered, pick([25, 50, 100, 137])))
            bus = {area: name for name, area in reversed(self.proxies.items())}
            seller, plant = next(iter(self.generators.items()))
            curtailed = [(f"CUT_{kind.upper()}{n}", kind, *areas) for n in range(6) for kind, *areas in
                         (("import", "PJM", "PJM", "", "NYISO"), ("export", "NYISO", "", "PJM", "PJM"))]
            for name, kind, source, entry, exit_, sink in [(f"PATH{n + 1}", *p) for n, p in enumerate(PATHS)] + curtailed:
                out.write(f"2000-01-01,{name},{kind},{self.customers[1]},{'' if entry else seller},{bus.get(entry, plant)},"
                          f"{bus.get(exit_, 'N.Y.C.')},{source},{entry},{exit_},{sink},true,false,true\n")
                if name.startswith("PATH"):
                    self.deals.append((name, kind, False, 10))

    def schedule(self, kind: str, requested: int) -> str:
        r = self.random.random
        scheduled = requested if r() < 0.75 else int(requested * r())
        service = scheduled if kind == "export" else requested
        produced = service if r() < 0.7 else int(service * 12 * r()) / 10
        return (f"{requested},{'' if kind == 'internal' else scheduled},"
                f"{produced if kind in ('internal', 'export') else ''}")

    def schedules(self) -> None:
        r = self.random.random
        with self.table("da_schedules", "hour,transaction,requested_mw,scheduled_mw,generator_mw") as da, \
             self.table("rt_schedules", "start,end,transaction,requested_mw,scheduled_mw,generator_mw,"
                        "actual_mw") as rt:
            for hour in self.hours:
                at, cuts = stamp(hour), [stamp(hour + s, "seconds") for s in range(0, 3601, 900)]
                whole, quarters = [f"{cuts[0]},{cuts[4]}"], [f"{a},{b}" for a, b in zip(cuts, cuts[1:])]
                for name, kind, metered, size in self.deals:
                    if r() < 0.1:
                        continue
                    ahead = self.schedule(kind, size) if r() < 0.93 else None
                    if ahead:
                        da.write(f"{at},{name},{ahead}\n")
                    spans = self.grid[hour] if metered and r() < 0.2 else quarters if r() < 0.1 else whole
                    for span in spans:
                        now = ahead if ahead and r() < 0.6 else self.schedule(kind, size + 5 * int(r() * 5 - 2.5))
                        rt.write(f"{span},{name},{now},{int(size * 1200 * r()) / 1000 if metered else ''}\n")

    def name_lses(self, served: list[tuple[str, str]]) -> None:
        """Every third internal deal serves the load of an LSE in its zone, if there is one."""
        header, *rows = (self.args.out / "transactions.csv").read_text().splitlines()
        in_zone = {zone: cycle([lse for lse, own in served if own == zone] or [""]) for zone in ZONES}
        turns = cycle([True, False, False])
        with self.table("transactions", header + ",lse") as out:
            for row in rows:
                deal = dict(zip(header.split(","), row.split(",")))
                out.write(f"{row},{next(in_zone[deal['pow']]) if deal['type'] == 'internal' and next(turns) else ''}\n")

    def loads(self) -> None:
        pick, r = self.random.choice, self.random.random
        served = [(f"LSE_{n:03}", zone) for n in range(self.args.lses) for zone in self.random.sample(ZONES, 2)]
        self.name_lses(served)
        with self.table("loads", "hour,lse,zone,da_mwh,actual_mwh") as loads, \
             self.table("regulation_costs", "hour,supplier_payment,supplier_charge,generator_charge,"
                        "nyca_load_mwh") as costs:
            for at in map(stamp, self.hours):
                loads.writelines(f"{at},{lse},{zone},{int(r() * 60)},{int(r() * 65000 - 1000) / 1000}\n"
                                 for lse, zone in served)
                charges = 1_000_000 if at[11:13] == "23" else int(r() * pick([1e5] * 9 + [2e6]))
                costs.write(f"{at},{cents(int(r() * 900000))},{cents(charges)},"
                            f"{cents(int(r() * 50000))},{(14_000_000 + int(r() * 9e6)) / 1000}\n")
        with self.table("station_power", "day,lse,withdrawal_mwh") as out:
            out.writelines(f"{day},{lse},{int(r() * 400000) / 1000}\n"
                           for day in self.days for lse in ("LSE_000", "STATION_CO") if r() < 0.8)

    def operations(self) -> None:
        pick = self.random.choice
        with self.table("interface_limits", "hour,location,import_mw,export_mw") as limits, \
             self.table("curtailments", "hour,transaction,location,direction,bid_type,bid,mw,minimum_run,"
                        "curtailed_mw") as cuts, \
             self.table("energy_bids", "hour,generator,step,mw,price") as bids, \
             self.table("generator_dispatch", "start,end,generator,location,scheduled_mw") as dispatch:
            generator, bus = next(iter(self.generators.items()))
            for hour in self.hours:
                at = stamp(hour)
                limits.writelines(f"{at},{x},{pick([100, 9000, 9000])},{pick([100, 9000, 9000])}\n"
                                  for x in self.proxies)
                if self.chance(0.3):
                    bid_type = pick(["decremental", "cts", "sink_cap"])
                    direction = "export" if bid_type == "sink_cap" else "import"
                    for n in range(6):
                        mw = pick([30, 50, 100])
                        cuts.write(f"{at},CUT_{direction.upper()}{n},{next(iter(self.proxies))},{direction},{bid_type},"
                                   f"{pick([10, 20, 20, 35])},{mw},{self.flag(0.25)},{pick([0, 0, 1, mw // 2, mw - 1, mw])}\n")
                bids.writelines(f"{at},{generator},{step},{50 + 20 * step},{step * 10 - 5}\n" for step in range(1, 12))
                dispatch.writelines(f"{span},{generator},{bus},{self.random.randrange(40, 300)}\n"
                                    for span in self.grid[hour])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--start", type=date.fromisoformat, required=True)
    parser.add_argument("--days", type=int, required=True)
    parser.add_argument("--buses", type=int, default=6)
    parser.add_argument("--transactions", type=int, default=30)
    parser.add_argument("--lses", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    market = Market(args)
    market.prices()
    market.proxy_dispatch()
    for part in market.uts, market.parties, market.transactions, market.schedules, market.loads, market.operations:
        part()


if __name__ == "__main__":
    main()
