// What the explorer's server lets in, and what it does when things go wrong.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { Books, Explorer, LINE } from "./served.mjs";

/** Runs `use` with an explorer of its own. */
async function withExplorer(books, use) {
  const explorer = await Explorer.start(books);
  try {
    await use(explorer);
  } finally {
    await explorer.stop();
    books.remove();
  }
}

describe("the explorer's server", () => {
  const FILES = "find . -printf '%p %s %T@\\n' | sort";
  let books, explorer, filesBefore;

  before(async () => {
    books = Books.billed();
    books.run("mv root.key hidden.key");
    filesBefore = books.run(FILES);
    explorer = await Explorer.start(books);
  });
  after(async () => {
    await explorer?.stop();
    books?.remove();
  });

  it("listens on 127.0.0.1 alone, and on no port that is taken", () => {
    const port = Number(explorer.address.port).toString(16).toUpperCase().padStart(4, "0");
    const sockets = books.run("cat /proc/net/tcp /proc/net/tcp6 2>/dev/null; true");
    assert.deepEqual(sockets.match(new RegExp(`\\w+(?=:${port} 0+:0000 0A)`, "g")), ["0100007F"]);
    assert.throws(() => books.run(`tieout serve --port ${explorer.address.port}`), {
      status: 2,
      message: /Give another --port/,
    });
  });

  it("shows nothing without its token", async () => {
    const other = explorer.token.replace(/.$/, (last) => (last === "0" ? "1" : "0"));
    assert.match(explorer.token, /^[0-9a-f]{32}$/);
    for (const [path, headers] of [
      ["/", {}],
      ["/?token=", {}],
      [`/?token=${other}`, {}],
      [`/?token=${explorer.token.slice(1)}`, {}],
      ["/log?download=log", { cookie: `tieout-${explorer.address.port}=${other}` }],
    ]) {
      const response = await explorer.request(path, { headers });
      assert.equal(response.status, 403, path);
      assert.equal(response.headers["set-cookie"], undefined);
      assert.doesNotMatch(response.text, /example\.com/);
    }
    const first = await explorer.request(`/log?token=${explorer.token}`);
    assert.equal(first.status, 200);
    assert.match(first.headers["set-cookie"][0], /HttpOnly; SameSite=Strict/);
    assert.ok(!first.text.includes(explorer.token));
  });

  it("refuses another Host, any method that writes, and a large request", async () => {
    const path = `/log?token=${explorer.token}`;
    for (const host of [
      "example.com",
      `example.com:${explorer.address.port}`,
      `localhost:${explorer.address.port}`,
      "127.0.0.1",
    ])
      assert.equal((await explorer.request(path, { headers: { host } })).status, 403, host);
    for (const method of ["POST", "PUT", "DELETE"])
      assert.equal((await explorer.request(path, { method })).status, 405);
    // The connection may be cut before the refusal is read.
    const outcome = (asked) =>
      asked.then(
        (response) => response.status,
        (error) => error.code,
      );
    assert.match(
      String(await outcome(explorer.request(`${path}&party=${"x".repeat(40_000)}`))),
      /414|ECONNRESET|EPIPE/,
    );
    assert.match(
      String(await outcome(explorer.request(path, { headers: { long: "x".repeat(40_000) } }))),
      /431|ECONNRESET|EPIPE/,
    );
    assert.equal((await explorer.request(path)).status, 200);
  });

  it("gives a bad address a page that says what is wrong", async () => {
    for (const [path, status, pattern] of [
      ["/nowhere", 404, /no such page/],
      ["/../checkpoint", 404, /no such page/],
      ["/totals?perod=2010-11", 400, /Did you mean period/],
      ["/totals?period=2010-13", 400, /is not a period/],
      ["/totals?period=2010-11&period=2010-10", 400, /twice/],
      ["/totals?charge=da_enrgy", 400, /Did you mean da_energy/],
      ["/totals?by=%3Cb%3E", 400, /not by &quot;&lt;b&gt;&quot;/],
      ["/totals?as-of=3", 400, /falls inside a commit/],
      ["/totals?party=A%00B", 400, /plain text/],
      [
        "/totals?party=ACMEE",
        200,
        /class=warning>Nothing was found for that party, ACMEE. Did you mean ACME/,
      ],
      ["/log?list=log&from=99", 400, /no row 99/],
      ["/log?download=keyfile", 400, /nothing named keyfile/],
      ["/statement?statement=NOV&charge=da_enrgy", 400, /Did you mean da_energy/],
      ["/statement?statement=NOV&charge=uts_pjm", 400, /Nothing was compared/],
      ["/statement?statement=NOV&charge=da_energy,rt_energy", 200, /2 differences/],
      ["/totals?party=ACME+&period=2010-11", 200, /\$1,600\.00/],
      ["/totals?party=ACME&counterparty=NYSO", 200, /Did you mean NYISO\?</],
      ["/?period=2011-03", 200, /No rule has anything to settle/],
      ["/invoice?invoice=2010-11.v1&as-of=67", 400, /not yet issued/],
      ["/changes?invoice=2010-11.v1&true-up=no", 400, /is yes, or is left out/],
      ["/line", 400, /lacks its &quot;line/],
      ["/line?line=da_energy/*/2010-11", 400, /not the name of one line/],
      [`/line?line=${LINE}&download=bundle`, 400, /nothing named bundle/],
      ["/source?input=0", 400, /is no input/],
      ["/source?input=99999", 400, /is no input/],
      ["/statement?statement=--help", 400, /no statement/],
      ["/rule?rule=--help&version=1", 400, /no rule/],
      ["/inputs?file=/etc/passwd&download=file", 400, /keeps no file/],
    ]) {
      const response = await explorer.get(path);
      assert.equal(response.status, status, path);
      assert.match(response.text, pattern, path);
    }
  });

  it("has no dead link, and gives every page a strict policy", async () => {
    const kinds = new Set();
    const waiting = ["/"];
    for (const path of waiting) {
      const { status, headers, text } = await explorer.get(path);
      assert.equal(status, 200, path);
      assert.match(
        headers["content-security-policy"],
        /^default-src 'none'; style-src 'sha256-[^']+'; form-action 'self'; /,
      );
      if (headers["content-disposition"]) continue;
      assert.doesNotMatch(text, /<(script|img|i)\b|<b>fee/, path);
      assert.match(text, /class=command>.*<code>tieout /, path);
      for (const [, link] of text.matchAll(/href="(\/[^"#]*)/g)) {
        const { pathname, search, searchParams } = new URL(link.replaceAll("&amp;", "&"), explorer.address);
        const kind = [
          pathname,
          searchParams.has("invoice"),
          ...["by", "download", "table", "cause"].map((name) => searchParams.get(name)),
        ].join();
        if (!kinds.has(kind)) waiting.push(pathname + search);
        kinds.add(kind);
      }
    }
    assert.equal(new Set(waiting.map((path) => path.split("?")[0])).size, 18);
  });

  it("has written nothing, and needed no key", () => assert.equal(books.run(FILES), filesBefore));
});

describe("an explorer of its own", () => {
  it(
    "answers while a slow page is computed, and ends the work that nobody waits for",
    { timeout: 120_000 },
    async () => {
      const books = Books.billed();
      await withExplorer(books, async (explorer) => {
        const children = () =>
          books.run(`grep -lsx 'PPid:.${explorer.process.pid}' /proc/[0-9]*/status; true`).match(/\d+/g) ??
          [];
        const runsTotals = (child) => readFileSync(`/proc/${child}/cmdline`, "latin1").includes("totals");
        /** Waits for the command after `known`, and holds it still, so that it is slow on any machine. */
        const holdNext = async (known) => {
          let next;
          while (!(next = children().find((child) => !known.includes(child) && runsTotals(child))))
            await setTimeout(10);
          process.kill(Number(next), "SIGSTOP");
          return next;
        };
        const slow = explorer.get("/totals?period=1971..2099").catch(() => "cut off");
        const working = await holdNext([]);
        assert.match((await explorer.get(`/line?line=${LINE}`)).text, /\$600\.00/);
        assert.doesNotMatch(readFileSync(`/proc/${working}/environ`, "latin1"), /TIEOUT_KEY/);

        const cancel = new AbortController();
        const path = `/totals?period=1972..2099&download=totals&token=${explorer.token}`;
        const download = explorer.request(path, { signal: cancel.signal });
        const downloading = await holdNext([working]);
        cancel.abort();
        await assert.rejects(download);
        while (children().includes(downloading)) await setTimeout(10);
        assert.deepEqual(children(), [working]);

        assert.equal(await explorer.stop(), 0);
        assert.throws(() => process.kill(Number(working), 0), { code: "ESRCH" });
        await slow;
      });
    },
  );

  it("follows new commits, says when a result is partial, and pages a long list", async () => {
    const books = Books.billed();
    await withExplorer(books, async (explorer) => {
      const hour = "/totals?period=2010-11-02T10:00";
      assert.match((await explorer.get(hour)).text, /\$720\.00/);
      const more = Array.from({ length: 300 }, (_, i) => `2010-11-02T10:00,L${1000 + i},WEST,1,1`);
      books.write("more.csv", ["hour,lse,zone,da_mwh,actual_mwh", ...more, "2010-11-02T10:00,ACME,EAST,1,1"]);
      books.run("tieout ingest more.csv --table loads");
      // 720 + 300 * 60, and EAST has no price.
      const { text } = await explorer.get(hour);
      assert.match(
        text,
        /class=warning>This result is partial[^]*da_prices has no row for EAST[^]*\(partial\)<\/span><b>\$18,720\.00/,
      );
      assert.match(text, /Rows 1 to 250 of 303/);
      assert.doesNotMatch(text, /L1299/);
      const next = text.match(/href="([^"#]*)[^"]*">Next/)[1].replaceAll("&amp;", "&");
      assert.match((await explorer.get(next)).text, /Rows 251 to 303 of 303[^]*L1299/);
      assert.match(
        (await explorer.get(`${hour}&download=lines`)).headers["content-disposition"],
        /-PARTIAL\.csv"$/,
      );
      assert.match((await explorer.get("/")).text, /Missing input[^]*da_prices has no row for EAST/);
    });
  });

  it("starts from every month that has lines, and not from those that have only rates", async () => {
    const books = Books.billed();
    books.write("capacity_obligations.csv", ["month,lse,locality,kw,price", "2011-01,ACME,NYC,1000,5"]);
    books.write("posted_rates.csv", ["month,item,rate", "2012-06,ntac,1"]);
    books.run("tieout ingest capacity_obligations.csv posted_rates.csv");
    await withExplorer(books, async (explorer) => {
      assert.match(
        (await explorer.get("/totals?charge=capacity")).text,
        /<h1>2010-10-31\.\.2011-01-31[^]*\$5,000\.00/,
      );
    });
  });

  it("does not go on saying that a ledger verifies once it is damaged", async () => {
    const books = Books.billed();
    await withExplorer(books, async (explorer) => {
      assert.match(
        (await explorer.get("/")).text,
        /It verifies under its own root key, \w{16}\. Whose key that is has not been checked/,
      );
      books.run(`for table in books/db/*.sst; do
        cp -p $table old && printf XXXX | dd of=$table bs=1 seek=40 conv=notrunc && touch -r old $table; done`);
      const { text } = await explorer.get("/");
      assert.match(text, /ledger does not verify/);
      assert.doesNotMatch(text, /It verifies/);
      assert.equal((await explorer.get("/totals")).status, 500);
    });
  });

  it("does not start under another root", () => {
    const books = Books.billed();
    assert.throws(
      () => books.run("tieout keygen --out other && timeout 60 tieout serve --port 0 --trust other.pub"),
      { status: 1, message: /not trusted/ },
    );
    books.remove();
  });
});
