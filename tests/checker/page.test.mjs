// Clicks through the checker in a browser, from the disk, as its readers do.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { launchBrowser, screenshot } from "../support/browser.mjs";
import { cells, forgeLedger, pair, signedNote } from "./forge.mjs";
import { reason, revocation } from "./forgeries.mjs";
import { feeLine, honestPlan, meterRow } from "./plans.mjs";
import { FIXTURES, readFolder, scratchFolder, tieout, writeEvidence } from "./verdicts.mjs";

const ADDRESS = pathToFileURL(process.env.TIEOUT_CHECKER).href;
const folder = scratchFolder();
const frozen = (path) => join(FIXTURES, "format-1", path);
const file = (name, contents) =>
  writeEvidence(join(folder, name), contents instanceof Map ? contents : Buffer.from(contents));

function forged(name, change) {
  const plan = honestPlan();
  change(plan);
  return file(name, forgeLedger(plan).bundle());
}

const browser = await launchBrowser();
const context = await browser.newContext({
  offline: true,
  locale: "de-DE",
  timezoneId: "Asia/Kolkata",
  viewport: { width: 1180, height: 900 },
});
context.setDefaultTimeout(60_000);

/** Whatever a page did that it should not have: a request, an error, a breach of its policy. */
const misdeeds = [];
context.on("request", (request) => request.url() === ADDRESS || misdeeds.push(request.url()));
context.on("weberror", (error) => misdeeds.push(String(error.error())));
context.on("console", (message) => misdeeds.push(message.text()));

class Reader {
  constructor(page) {
    this.page = page;
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Chooses a file, and waits for what comes of it. */
  async choose(name, path, press = (button) => button.click()) {
    const shown = await this.page.evaluateHandle(() => document.querySelector("#outcome > div"));
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), press(this.button(name))]);
    await chooser.setFiles(path);
    await this.page.waitForFunction(
      (earlier) => ![null, earlier].includes(document.querySelector("#outcome > div")),
      shown,
    );
  }

  async paste(text) {
    await this.page.getByRole("textbox").fill(text);
    assert.equal(
      await this.page.locator(".verdict").count(),
      0,
      "a verdict stands beside a key that it is not about",
    );
    await this.button("Check").click();
  }

  async expectVerdict(tone, ...patterns) {
    const box = this.page.locator(".verdict");
    const text = await box.innerText();
    assert.equal(await box.getAttribute("class"), `verdict ${tone}`, text);
    for (const pattern of patterns) assert.match(text, pattern);
    if (tone === "fail" || tone === "neutral") assert.doesNotMatch(await this.text(), /Proved|Amount/i);
  }

  text(selector = "#outcome") {
    return this.page.locator(selector).innerText();
  }

  async openLine(name) {
    await this.button(name).click();
    return this.page.locator(".line").last().innerText();
  }
}

function readerTest(name, read, prepare) {
  return test(name, async () => {
    const page = await context.newPage();
    if (prepare) await page.addInitScript(prepare);
    await page.goto(ADDRESS);
    assert.deepEqual(misdeeds, [], "the joined modules do not load");
    await read(new Reader(page), page);
    await page.close();
    assert.deepEqual(misdeeds.splice(0), []);
  });
}

await readerTest("a bundle is green only under its own root's key or fingerprint", async (reader, page) => {
  await screenshot(page, "checker-empty");
  await reader.choose("Choose a bundle", frozen("lines.bundle"));
  await reader.expectVerdict("caution", /anyone could have made it/, /b2c33d3398a8b99a/);
  await screenshot(page, "checker-no-key");

  await reader.paste(" B2C3 3D33 98A8 B99A\n");
  await reader.expectVerdict("pass", /shorter than the key, and so weaker/);
  await reader.paste("b2c33d3398a8b99b");
  await reader.expectVerdict("fail", /not from the ledger that you trust/);
  await reader.choose("Choose a key file", frozen("witness.pub"));
  await reader.expectVerdict("fail", /not from the ledger that you trust/);
  await reader.paste(readFileSync(frozen("root.pub"), "utf8").replaceAll("\n", " "));
  await reader.expectVerdict("pass", /root key that you gave/);
  assert.match(
    await reader.text(".claims"),
    /root signed them in invoice 2010-11-06\.\.2010-11-08\.v2[^]*Not proved[^]*pjm_prices\.csv \(signed by pjm, recorded by root\)/,
  );

  const line = await reader.openLine("rt_energy/Harbor Power:N.Y.C./2010-11-06T10:00-04:00");
  assert.match(line, /NYISO pays Harbor Power \$329\.73/);
  assert.match(line, /round\(quantity \* rate, 2\)\s+= round\(\(-5\.5\) \* 59\.95, 2\)/);
  assert.match(line, /loads\.csv, row \d+; event \d+, signed by root/);
  await page.getByText("energy version 1").click();
  assert.match(await page.locator("pre").innerText(), /^language 1\nrule energy/);
  await screenshot(page, "checker-line");

  await page.emulateMedia({ media: "print" });
  assert.deepEqual(
    await Promise.all([".choices", ".verdict", ".line"].map((part) => page.locator(part).isVisible())),
    [false, true, true],
  );
  await screenshot(page, "checker-print");
});

await readerTest(
  "an audit's folder shows its files, and its statement's rows against our lines",
  async (reader, page) => {
    tieout(folder, "demo", "demo");
    await reader.choose("Choose a key file", join(folder, "demo/demo.key.pub"));
    await reader.choose("Choose a folder", join(folder, "demo/audit"));
    await reader.expectVerdict("pass", /those that root signed for/);
    assert.match(await reader.text(), /audit\.xlsx\s+as it was signed[^]*a careful recipient gets their own/);
    await page.locator("summary", { hasText: "differences.bundle" }).click();
    const pairing = page.locator("tr", { hasText: "bill.csv, row 140" });
    assert.match(await pairing.innerText(), /14\.99\s+-318\.16\s+333\.15/);
    assert.match(await reader.text(), /Not proved[^]*That the rows are what NYISO sent/);
    await page.getByRole("searchbox").fill("rt_energy");
    assert.match(
      await reader.openLine("rt_energy/Harbor Power:N.Y.C./2010-11-08T14:00-05:00"),
      /actual_mwh 24\.225 MWh/,
    );
    await screenshot(page, "checker-audit");

    const files = readFolder(join(folder, "demo/audit"));
    files
      .set("audit.html", Buffer.from("Changed"))
      .set("notes.txt", Buffer.from("Added"))
      .delete("sample.csv");
    await reader.choose("Choose a folder", file("changed", files));
    await reader.expectVerdict("fail", /files are not those that were signed for/);
    assert.match(await reader.text(), /audit\.html\s+changed[^]*notes\.txt\s+added[^]*sample\.csv\s+missing/);
    await screenshot(page, "checker-changed");

    const whole = readFolder(join(folder, "demo/audit"));
    await reader.choose("Choose a folder", file("opened", new Map(whole).set(".DS_Store", Buffer.from("x"))));
    await reader.expectVerdict("fail", /Files were added/, /Every signed file is intact/);
    whole.delete("MANIFEST");
    await reader.choose("Choose a folder", file("unlisted", whole));
    await reader.expectVerdict("fail", /it has no MANIFEST/);
    await page.locator("#folder").dispatchEvent("change");
    await reader.expectVerdict("neutral", /folder is empty/);

    const bundle = (name, ...words) => {
      tieout(folder, "bundle", ...words, "--ledger", "demo/books", "--key", "demo/demo.key", "--out", name);
      return reader.choose("Choose a bundle", join(folder, name));
    };
    await bundle("unchecked.bundle", "BLACK START/*/2010-11-06", "--statement", "NOV");
    await reader.expectVerdict("pass", /no line to compute/);
    assert.match(
      await page.locator("tr", { hasText: "BLACK START" }).innerText(),
      /137\.50\s+not known\s+not known/,
    );
    await bundle("uts.bundle", "uts_pjm/Branchburg-Ramapo/2010-11-06T10:00");
    assert.match(
      await reader.openLine("uts_pjm/Branchburg-Ramapo/2010-11-06T10:00-04:00"),
      /Unconfirmed, in \w+: Exhibit 1 gives 61%/,
    );

    tieout(
      folder,
      "keys",
      "add",
      "later",
      frozen("witness.pub"),
      "--ledger",
      "demo/books",
      "--key",
      "demo/demo.key",
    );
    await reader.choose(
      "Choose a checkpoint",
      file("later.checkpoint", tieout(folder, "checkpoint", "--ledger", "demo/books")),
    );
    await reader.expectVerdict("fail", /cut back/);
  },
);

await readerTest(
  "keys and checkpoints are read as Windows saves them, and by keyboard",
  async (reader, page) => {
    const ledger = forgeLedger(honestPlan());
    const kept = signedNote(ledger.checkpoint(), ledger.plan.origin, "biller");
    const byKeyboard = (button) => button.press("Enter");
    await page.keyboard.press("Tab");
    assert.equal(await page.evaluate(() => document.activeElement.textContent), "Choose a bundle");
    await reader.choose("Choose a bundle", file("honest.bundle", ledger.bundle()), byKeyboard);
    for (const encode of [
      (text) => Buffer.from(text),
      (text) => Buffer.from(text, "utf16le"),
      (text) => Buffer.from(text, "utf16le").swap16(),
      (text) => Buffer.from(text.slice(1).replaceAll("—", "\x97"), "latin1"),
      (text) => Buffer.from(`> ${text.slice(1).replaceAll("\r\n", "\u00a0 \r\n>  ")}\u200b`),
    ]) {
      const saved = (name, text) => file(name, encode(`\ufeff${text.replaceAll("\n", "\r\n")}`));
      await reader.choose("Choose a key file", saved("saved.pub", pair("root").pem), byKeyboard);
      await reader.choose("Choose a checkpoint", saved("saved.checkpoint", kept), byKeyboard);
      await reader.expectVerdict("pass");
      assert.match(await reader.text(".claims"), /It extends your checkpoint of 21 events/);
      await reader.button("Leave it out").press("Enter");
      await page.getByText("A checkpoint that you kept would show that").waitFor();
    }
    await page.getByRole("searchbox").focus();
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    assert.match(await reader.text(".line"), /Mill pays POOL \$30\.00/);
  },
);

await readerTest(
  "damage, a later file and a compromised key each have their own verdict",
  async (reader, page) => {
    await reader.paste(pair("root").pem);
    await reader.choose(
      "Choose a bundle",
      forged("false.bundle", (plan) => plan.lines[0].cents++),
    );
    await reader.expectVerdict(
      "fail",
      /It fails/,
      /fee\/Mill\/2010-11-08T10:00-05:00, as it is computed here, is not on the invoice/,
    );
    await screenshot(page, "checker-fails");
    await reader.choose(
      "Choose a bundle",
      forged("later.bundle", (plan) => plan.rewrite("language 2", "language 3")),
    );
    await reader.expectVerdict("neutral", /Later than this checker/, /language 3/);
    await screenshot(page, "checker-later");
    await reader.choose(
      "Choose a bundle",
      forged("stolen.bundle", (plan) => plan.insert(null, "root", revocation("meterer", 12))),
    );
    await reader.expectVerdict("caution", /A key of meterer was declared compromised/);
    assert.match(
      await reader.openLine("fee/Mill/2010-11-08T10:00-05:00"),
      /signed by meterer \(a compromised key\)/,
    );
    await reader.choose(
      "Choose a bundle",
      forged("stolen-later.bundle", (plan) => plan.insert(null, "root", revocation("meterer", 17), reason())),
    );
    await reader.expectVerdict("pass");
  },
);

await readerTest("each wrong kind of file gets its remedy", async (reader, page) => {
  tieout(folder, "keygen", "--out", "secret.key");
  const huge = file("huge.bundle", readFileSync(frozen("lines.bundle")));
  truncateSync(huge, 2 ** 28 + 1);
  mkdirSync(join(folder, "outer"));
  file("outer/inner", readFolder(frozen("filing")));
  for (const [button, path, remedy] of [
    ["Choose a bundle", join(folder, "secret.key"), /private key/],
    ["Choose a bundle", frozen("root.pub"), /Give it as the root's key/],
    ["Choose a bundle", frozen("filing/refund-report.xlsx"), /Unpack a zip/],
    ["Choose a bundle", frozen("expected/lines.csv"), /not a bundle/],
    ["Choose a bundle", file("empty.bundle", ""), /is empty/],
    ["Choose a bundle", frozen("filing/MANIFEST"), /Choose the whole folder/],
    ["Choose a bundle", frozen("filing/ledger.proof"), /Choose the whole folder/],
    ["Choose a bundle", huge, /larger than 256 MiB/],
    ["Choose a folder", frozen("ledger"), /whole ledger/],
    ["Choose a folder", join(folder, "outer"), /inner within it has/],
    ["Choose a folder", frozen("expected"), /no MANIFEST/],
    ["Choose a checkpoint", frozen("root.pub"), /not a checkpoint/],
    ["Choose a key file", frozen("lines.bundle"), /not a root's key/],
    ["Choose a key file", join(folder, "secret.key"), /private key/],
  ]) {
    await reader.choose(button, path);
    await reader.expectVerdict("neutral", /Not checked/, remedy);
  }
  assert.equal(await page.getByRole("textbox").inputValue(), "");
});

await readerTest("a dropped bundle's names stay text", async (reader, page) => {
  const site = "<img src=x onerror=alert(1)>\u200f";
  const plan = honestPlan()
    .byMaker()
    .rewrite("table", "# </pre><script>\u202e\ntable")
    .set("source", { name: "a\u202evsc.exe" });
  plan.set("mill", { cells: cells(site, [10]) }).lines[0] = feeLine(site, 10, "mill");
  await page.evaluate(
    (bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], "<b>.bundle"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [...forgeLedger(plan).bundle()],
  );
  await reader.expectVerdict("caution", /<b>\.bundle/);
  assert.match(
    await reader.openLine("fee/<img src=x onerror=alert(1)>⟨U+200F⟩/2010-11-08T10:00-05:00"),
    /a⟨U\+202E⟩vsc\.exe, row 2/,
  );
  await page.getByText("fees version 1").click();
  assert.match(await page.locator("pre").innerText(), /# <\/pre><script>⟨U\+202E⟩/);
  assert.equal(await page.locator("img, #outcome script").count(), 0);
});

await readerTest(
  "a thousand lines come a page at a time, and endless work is refused",
  async (reader, page) => {
    const sites = Array.from({ length: 1000 }, (_, i) => `S${String(i).padStart(4, "0")}`);
    const many = forged("many.bundle", (plan) => {
      plan
        .byMaker()
        .get("inputs")
        .events.unshift(...sites.map((site) => meterRow(site, site, 1)));
      plan.lines = sites.map((site) => feeLine(site, 1, site));
    });
    await page.evaluate(() => {
      const work = document.querySelector("#work");
      new MutationObserver(() => (window.sawProgress ||= !work.hidden)).observe(work, { attributes: true });
    });
    await reader.choose("Choose a bundle", many);
    assert.equal(await page.evaluate(() => window.sawProgress), true);
    assert.match(await reader.text(), /100 of 1,000 rows are shown/);
    await page
      .locator("section", { has: page.getByRole("searchbox") })
      .getByRole("button", { name: "Show more" })
      .click();
    assert.equal(await page.locator("button.link").count(), 200);
    await page.getByRole("searchbox").fill("s0999");
    assert.match(await reader.openLine("fee/S0999/2010-11-08T10:00-05:00"), /S0999 pays POOL \$3\.00/);

    const endless = Array.from({ length: 8 }).reduce((term) => `sum(${term} for each hour) on day`, "1");
    await reader.choose(
      "Choose a bundle",
      forged("endless.bundle", (plan) => plan.rewrite("rate: price", `rate: price * (${endless})`)),
    );
    await reader.expectVerdict("neutral", /more computing than this checker allows/);
  },
);

await readerTest(
  "a browser without Ed25519 is told so",
  async (reader) => {
    await reader.expectVerdict("neutral", /cannot check Ed25519/);
    await reader.choose("Choose a bundle", frozen("lines.bundle"));
    await reader.expectVerdict("neutral", /cannot check Ed25519/);
  },
  () =>
    (crypto.subtle.importKey = () =>
      Promise.reject(new DOMException("Unrecognized name", "NotSupportedError"))),
);

await browser.close();

test("its policy allows nothing but its own script and style", () => {
  const [, policy] = /http-equiv="Content-Security-Policy" content="([^"]*)"/.exec(
    readFileSync(process.env.TIEOUT_CHECKER, "utf8"),
  );
  assert.match(policy, /^default-src 'none';.*require-trusted-types-for 'script'/);
  assert.deepEqual(policy.match(/\S+-src [^;]*/g).slice(1), [
    "script-src 'unsafe-inline'",
    "style-src 'unsafe-inline'",
  ]);
});
