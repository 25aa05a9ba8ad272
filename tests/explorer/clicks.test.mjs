// The explorer in a browser, as an auditor uses it. The amounts are worked by hand from served.mjs.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, beforeEach, describe, it } from "node:test";
import { launchBrowser, screenshot } from "../support/browser.mjs";
import { Books, Explorer, LINE, MARKUP } from "./served.mjs";

describe("the explorer in a browser", () => {
  let books, explorer, browser, page, trouble;

  const click = async (name) => {
    await Promise.all([
      page.waitForEvent("load"),
      page.getByRole("link", { name, exact: true }).first().click(),
    ]);
  };
  const show = () =>
    Promise.all([page.waitForEvent("load"), page.getByRole("button", { name: "Show" }).click()]);
  const open = (path) => page.goto(explorer.address.origin + path);
  const rows = (selector = "tbody tr") =>
    page.$$eval(selector, (all) =>
      all.map((row) =>
        [...row.cells]
          .map((cell) => cell.innerText.trim())
          .filter(Boolean)
          .join(" | "),
      ),
    );
  const hasRow = async (row) =>
    assert.ok((await rows()).includes(row), `${row} is not among\n${(await rows()).join("\n")}`);
  const says = async (pattern) => assert.match(await page.innerText("main"), pattern);
  const download = async (name) => {
    const [file] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name }).first().click(),
    ]);
    await file.saveAs(join(books.folder, "downloads", file.suggestedFilename()));
    return `downloads/${file.suggestedFilename()}`;
  };

  before(async () => {
    books = Books.billed();
    explorer = await Explorer.start(books, "--trust", "root.key.pub");
    browser = await launchBrowser();
    await explorer.get("/");
  });
  after(async () => {
    await browser?.close();
    await explorer?.stop();
    books?.remove();
  });
  beforeEach(async () => {
    page = await browser.newPage();
    trouble = [];
    page.on("console", (message) => trouble.push(message.text()));
    page.on("dialog", (dialog) => trouble.push(dialog.message()));
    page.on(
      "request",
      (asked) => asked.url().startsWith(explorer.address.origin) || trouble.push(asked.url()),
    );
    await page.goto(explorer.address.href);
  });
  afterEach(async () => {
    await page.close();
    assert.deepEqual(trouble, []);
  });

  it("opens with the root, the standing of each bill, the gaps and what is held", async () => {
    const fingerprint = books.run("tieout keys list --format csv").match(/root,(\w{16})/)[1];
    await says(new RegExp(`It verifies under the root key ${fingerprint}`));
    // 410 - 400 and 500 - 600
    await hasRow(
      "NOV | NYISO | ACME | 2010-11 | 1,517.00 | 2 differences, net −$90.00; 1 amount not checked, net $7.00",
    );
    await hasRow("2010-11.v1 | 2010-11 | changed: 1 line by $100.00");
    await hasRow("dispute 1 | NOV | open over $10.00");
    await hasRow("loads | 2010-10-31T23:00-04:00..2010-11-02T10:00-04:00 | 13 events");
    await says(/Gaps in 2010-10-31\.\.2010-11-02[^]*2010-11-01T02:00-04:00\.\.2010-11-02T09:00-04:00/);
    await screenshot(page, "explorer-overview");
  });

  it("leads from a total by month, day and hour to a line, an input's history and the row in its file", async () => {
    await click("Totals");
    // 12 MWh in each hour, and 14 in the one corrected: 360; 480 + 700 + 720.
    await hasRow("2010-10 | 3 | 360.00");
    await hasRow("2010-11 | 9 | 1,900.00");
    await hasRow("Total | 12 | 2,260.00");
    await Promise.all([page.waitForEvent("load"), page.locator("svg a").last().click()]);
    await hasRow("2010-11-01 | 6 | 1,180.00");
    await screenshot(page, "explorer-totals");
    await click("2010-11-01");
    await hasRow("2010-11-01T01:00-04:00 | 3 | 700.00");
    await click("2010-11-01T01:00-04:00");
    await hasRow("da_energy | ACME:WEST | ACME | NYISO | 12 | 50.00 | 600.00");
    await Promise.all([
      page.waitForEvent("load"),
      page.locator("tr", { hasText: "ACME:WEST" }).getByRole("link").click(),
    ]);
    assert.equal(page.url(), `${explorer.address.origin}/line?line=${LINE}`);
    await says(/ACME pays NYISO \$600\.00[^]*= 12 × 50\.00 = \$600\.00/);
    await screenshot(page, "explorer-line");
    await click("loads[ACME:WEST]");
    assert.match((await rows())[0], /\| 10 \| 10 \| 1, replaced \| loads\.csv, row 8/);
    assert.match((await rows("tr.marked")).join(), /^[^,]*\| 12 \| 12 \| 2, current \| reread\.csv, row 2/);
    await click("loads.csv, row 8");
    assert.deepEqual(await rows("tr.marked"), ["8 | 2010-11-01T01:00 | ACME | WEST | 10 | 10"]);
    await hasRow("1 | hour | lse | zone | da_mwh | actual_mwh");
    await screenshot(page, "explorer-source");
  });

  it("filters by party, charge and period, and goes back to an earlier point", async () => {
    await click("Totals");
    await page.getByLabel("Party").fill("NYISO");
    await page.getByRole("textbox", { name: "Period" }).fill("2010-11-01");
    await show();
    await hasRow("Total | 6 | −1,180.00");
    await page.getByLabel("Party").fill("ACME");
    await page
      .locator("select[name=as-of]")
      .selectOption(await page.locator("option", { hasText: ", invoice" }).getAttribute("value"));
    await show();
    await hasRow("Total | 2 | 900.00");
    await click("Show the latest");
    await hasRow("Total | 2 | 1,000.00");
    await page.locator("select[name=charge]").selectOption("rt_energy");
    await show();
    await says(/No line has an amount/);
  });

  it("shows a statement's differences, each beside its row and our line", async () => {
    await click("NOV");
    await says(/2 differences, net −\$90\.00/);
    await Promise.all([
      page.waitForEvent("load"),
      page.locator("tr", { hasText: "superseded" }).getByRole("link").click(),
    ]);
    assert.match((await rows()).join("\n"), /^[^\n]*500\.00 \| 600\.00 \| −100\.00[^\n]*$/);
    await click("Every difference");
    await hasRow("Total | 917.00 | 1,000.00 | −90.00");
    await screenshot(page, "explorer-differences");
    await Promise.all([
      page.waitForEvent("load"),
      page.locator("tr", { hasText: "superseded" }).getByRole("link").click(),
    ]);
    await says(/\$500\.00[^]*\$600\.00[^]*−\$100\.00[^]*superseded[^]*12 × 50/);
    await click("bill.csv, row 3");
    assert.deepEqual(await rows("tr.marked"), [
      "3 | 2010-11-01T01:00 | da_energy | ACME:WEST | 10 | 50 | 500",
    ]);
    await page.goBack();
    await Promise.all([
      page.waitForEvent("load"),
      page.getByRole("link", { name: "Our lines as of" }).click(),
    ]);
    await hasRow("da_energy | ACME:WEST | ACME | NYISO | 10 | 50.00 | 500.00");
  });

  it("shows an invoice's totals, its lines as billed, and the causes of what changed", async () => {
    await click("2010-11.v1");
    await says(/identical to what was signed/);
    await Promise.all([
      page.waitForEvent("load"),
      page.locator("tr", { hasText: "ACME" }).getByRole("link").click(),
    ]);
    await hasRow("Total | 3 | 1,500.00");
    await click("The invoice");
    await click("What has changed since");
    assert.match((await rows())[0], /^loads, .*<script>alert\(2\)<\/script>.* \| 1 \| 100\.00$/);
    await click("500.00");
    await says(/10 × 50\.00 = \$500\.00/);
  });

  it("shows disputes, rule versions and the log", async () => {
    await click("Disputes");
    await says(/<i>wrong price<\/i>/);
    await click("Differences with the cause rate");
    assert.equal((await rows()).length, 1);
    await click("Rules");
    await Promise.all([
      page.waitForEvent("load"),
      page.locator("tr", { hasText: "2011-01-01" }).getByRole("link").click(),
    ]);
    assert.match((await page.locator(".added").allInnerTexts()).join(), /deadband = 150 MW/);
    await click("Log");
    assert.match((await rows())[0], /rules add[^]*uts version 2/);
  });

  it("downloads what the command under each view gives", async () => {
    await open("/totals?period=2010-11&party=ACME");
    const command = await page.innerText(".command code");
    const csv = readFileSync(join(books.folder, await download("Download as CSV")), "utf8");
    assert.equal(
      csv,
      "day,charge,lines,amount\n2010-11-01,da_energy,2,1000.00\n2010-11-02,da_energy,1,600.00\n",
    );
    assert.equal(books.run(`${command} --format csv`), csv);

    await open(`/line?line=${LINE}`);
    books.run(await page.locator(".command code", { hasText: "workpaper" }).innerText());
    books.run(`cmp workpaper.xlsx ${await download("Download workpaper.xlsx")}`);
    assert.match(
      books.run(`tieout verify ${await download("its bundle")} --trust root.key.pub --format csv`),
      /,10,50\.00,500\.00\n$/,
    );
    await click("Inputs");
    books.run(`cmp bill.csv ${await download("bill.csv")}`);
  });

  it("keeps users' names as text, and never takes one for an option", async () => {
    for (const name of [MARKUP, "-h"]) {
      await open("/totals?period=2010-11&by=party");
      await click(name);
      await hasRow("Total | 3 | 150.00");
      assert.equal(await page.getByLabel("Party").inputValue(), name);
      assert.equal(
        books.run(`${await page.innerText(".command code")} --format csv`).split("\n")[1],
        "2010-11-01,da_energy,2,90.00",
      );
      await click("By line");
      await Promise.all([
        page.waitForEvent("load"),
        page.locator("tr", { hasText: "NYISO" }).getByRole("link").first().click(),
      ]);
      await click(`loads[${name}:WEST]`);
      assert.equal(await page.locator("img, script").count(), 0);
      assert.equal((await rows("tr.marked")).length, 1);
    }
  });

  it("works by keyboard alone", async () => {
    const tabTo = async (wanted) => {
      for (let presses = 0; presses < 60; ++presses) {
        await page.keyboard.press("Tab");
        if ((await page.locator(":focus").evaluate((focus) => focus.name || focus.innerText)) === wanted)
          return;
      }
      assert.fail(`the keyboard does not reach ${wanted}`);
    };
    const enter = () => Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    await tabTo("Totals").then(enter);
    await tabTo("party");
    await page.keyboard.type("ACME");
    await enter();
    await tabTo("2010-10").then(enter);
    await hasRow("2010-10-31T23:00-04:00 | 1 | 300.00");
  });

  it("prints its figures, filters and command, and not its controls", async () => {
    await open("/totals?period=2010-11&subject=ACME:WEST");
    await page.pdf({ path: join(books.folder, "page.pdf") });
    const printed = books.run("pdftotext -layout page.pdf -");
    assert.match(printed, /subject +ACME:WEST[^]*1,600\.00[^]*tieout totals/);
    assert.doesNotMatch(printed, /Disputes|Show\b|Download/);
    await open("/history?table=loads&period=2010-11-01T01:00");
    await page.pdf({ path: join(books.folder, "wide.pdf") });
    assert.match(books.run("pdftotext wide.pdf -"), /REASON[^]*alert\(2\)/);
  });
});
