// A small ledger of made-up data, and the explorer on it.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { buffer } from "node:stream/consumers";

export const MARKUP = `<img src=x onerror=alert(1)>&"'`;
export const LINE = "da_energy/ACME:WEST/2010-11-01T01:00-04:00";

/** Each hour with its price. ACME takes 10 MWh in each, and the two others 1 MWh each. */
const PRICES = {
  "2010-10-31T23:00": 30,
  "2010-11-01T00:00": 40,
  "2010-11-01T01:00": 50,
  "2010-11-02T10:00": 60,
};

export class Books {
  folder = mkdtempSync(join(tmpdir(), "tieout-explorer-"));
  environment = {
    PATH: `${dirname(process.env.TIEOUT_PROGRAM)}:${process.env.PATH}`,
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => name.endsWith("SAN_OPTIONS"))),
    TIEOUT_LEDGER: "books",
    TIEOUT_KEY: "root.key",
  };

  /** Runs a shell command, and gives its output. */
  run(command, encoding = "utf8") {
    return execFileSync("bash", ["-c", command], {
      cwd: this.folder,
      env: this.environment,
      encoding,
      stdio: "pipe",
    });
  }

  write(name, lines) {
    writeFileSync(join(this.folder, name), lines.join("\n") + "\n");
  }

  remove() {
    rmSync(this.folder, { recursive: true });
  }

  /**
   * Invoices November, and then corrects ACME's 01:00 from 10 to 12 MWh. The statement bills that hour at 10 MWh,
   * and the hour before at a price of 41.
   */
  static billed() {
    const books = new Books();
    const hours = Object.entries(PRICES);
    const loads = [
      ["ACME", 10],
      [`"${MARKUP.replace('"', '""')}"`, 1],
      ["-h", 1],
    ];
    books.write("da_prices.csv", [
      "hour,location,lbmp,losses,congestion",
      ...hours.map(([hour, price]) => `${hour},WEST,${price},0,0`),
    ]);
    books.write("rt_hourly_prices.csv", [
      "hour,location,lbmp,losses,congestion",
      ...hours.map(([hour]) => `${hour},WEST,99,0,0`),
    ]);
    const heading = "hour,lse,zone,da_mwh,actual_mwh";
    books.write("loads.csv", [
      heading,
      ...hours.flatMap(([hour]) => loads.map(([lse, mwh]) => `${hour},${lse},WEST,${mwh},${mwh}`)),
    ]);
    books.write("reread.csv", [heading, "2010-11-01T01:00,ACME,WEST,12,12"]);
    books.write("bill.csv", [
      "start,charge,subject,quantity,rate,amount",
      "2010-11-01T00:00,da_energy,ACME:WEST,10,41,410",
      "2010-11-01T01:00,da_energy,ACME:WEST,10,50,500",
      "2010-11-02T10:00,da_energy,ACME:WEST,10,60,600",
      "2010-11-02T10:00,<b>fee</b>,ACME:WEST,,,7",
    ]);
    books.run(`set -e
      tieout keygen --out root.key && tieout init --origin example.com/books
      for table in da_prices rt_hourly_prices loads; do tieout ingest $table.csv --table $table; done
      tieout invoice --period 2010-11
      tieout ingest reread.csv --table loads --correct '<script>alert(2)</script>'
      tieout statement add bill.csv --id NOV --from NYISO --party ACME --period 2010-11
      tieout dispute open --statement NOV --cause rate --reason '<i>wrong price</i>'
      tieout rules add uts --effective 2011-01-01 --set deadband=150`);
    return books;
  }
}

export class Explorer {
  /** The caller stops it. */
  static async start(books, ...options) {
    const explorer = new Explorer();
    explorer.process = spawn("tieout", ["serve", "--port", "0", ...options], {
      cwd: books.folder,
      env: books.environment,
      stdio: ["ignore", "pipe", "ignore"],
    });
    explorer.ended = once(explorer.process, "exit");
    const [first] = await Promise.race([
      once(createInterface(explorer.process.stdout), "line"),
      explorer.ended,
    ]);
    explorer.address = new URL(first);
    explorer.token = explorer.address.searchParams.get("token");
    return explorer;
  }

  /** As it is given, with no token unless `options.headers` or the path has one. */
  request(path, options = {}) {
    return new Promise((resolve, reject) => {
      const { hostname, port } = this.address;
      const asked = request({ hostname, port, path, agent: false, ...options }, (response) => {
        const { statusCode: status, headers } = response;
        buffer(response).then((bytes) => resolve({ status, headers, bytes, text: bytes.toString() }), reject);
      });
      asked.on("error", reject).end();
    });
  }

  /** With the token, and again for as long as it is still being computed. */
  async get(path) {
    const response = await this.request(path, {
      headers: { cookie: `tieout-${this.address.port}=${this.token}` },
    });
    return response.status === 202 ? this.get(path) : response;
  }

  /** Gives its exit code. */
  async stop() {
    this.process.kill("SIGINT");
    return (await this.ended)[0];
  }
}
