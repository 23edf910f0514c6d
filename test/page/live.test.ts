import { expect, it } from "vitest";
import { loadPlant } from "../../src/plant/load.js";
import { chain } from "../report/diagram/plants.js";
import { problemPath } from "../support/cli.js";
import { readText } from "../support/text.js";
import { eventually, inBrowser, pairingsOf, reportOf, rowsOf, saved, textOf } from "./support.js";

const threeTanks = () => reportOf(["design", problemPath("three-tanks")]);
const source = (name) => readText(problemPath(name));
const tanks = (tpm, T1, T2, T3) => ({ "Production rate": tpm, "T1.level": T1, "T2.level": T2, "T3.level": T3 });
const valve = (page, name) => page.getByRole("button", { name: `Move the TPM to ${name}`, exact: true });
const controller = (page, name) => page.getByRole("button", { name: `Re-pair ${name}`, exact: true });
const tpmDrawn = (page) => page.locator("#diagram .sheet g:has(> .instrument.tpm) > title").allTextContents();

/** How many pixels of a chart have a colour. */
const inked = (page, chart, colour) =>
  page.locator(`[data-chart=${chart}] canvas`).evaluate((canvas, colour) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((_, at) => at % 4 === 0 && colour.every((value, channel) => data[at + channel] === value))
      .length;
  }, colour);
const BLUE = [0x12, 0x59, 0xa8];

inBrowser("the live page", (open) => {
  it("shows the design that is picked, and what differs between two", async () => {
    const page = await open(threeTanks());
    expect(await pairingsOf(page)).toEqual(tanks("F3", "F0", "F1", "F2"));
    await page.getByRole("button", { name: "Design 2" }).click();
    expect(await pairingsOf(page)).toEqual(tanks("F2", "F0", "F1", "F3"));
    expect(await page.getByLabel("Compare with").evaluate((list) => list.selectedIndex)).toBe(0);
    await page.getByLabel("Compare with").selectOption("design 1");
    expect(await tpmDrawn(page)).toEqual(["F2", "F3"]);
    expect(await rowsOf(page, "#versus")).toEqual([
      ["F2", "sets the production rate", "holds T3.level"],
      ["F3", "holds T3.level", "sets the production rate"],
    ]);
    expect(await page.locator(".tag-changed").count()).toBe(4);
  });

  it("moves the TPM to a valve that is clicked, designing anew where the ranking has no such design", async () => {
    const page = await open(reportOf(["design", problemPath("three-tanks"), "--top", "1"]));
    await valve(page, "F1").click();
    await eventually(() => pairingsOf(page)).toEqual(tanks("F1", "F0", "F2", "F3"));
    expect(await tpmDrawn(page)).toEqual(["F1"]);
    await page.getByRole("button", { name: "Undo" }).click();
    expect(await tpmDrawn(page)).toEqual(["F3"]);
  });

  it("does the same in a viewer that allows no workers", async () => {
    const page = await open(reportOf(["design", problemPath("three-tanks"), "--top", "1"]), {
      before: "delete window.Worker",
    });
    await valve(page, "F0").click();
    await eventually(() => pairingsOf(page)).toEqual(tanks("F0", "F1", "F2", "F3"));
  });

  it("says so where a valve cannot be the TPM, and keeps the design", async () => {
    const page = await open(reportOf(["design", problemPath("recycle")]));
    const before = await pairingsOf(page);
    await valve(page, "R1").click();
    await textOf(page, "#status").toContain("No design has its TPM at R1.");
    expect(await pairingsOf(page)).toEqual(before);
  });

  it("judges a re-paired loop, boxes the fault, and applies the repair", async () => {
    const page = await open(reportOf(["check", problemPath("recycle"), "--structure", "with-the-flow"]));
    await controller(page, "T1.level").click();
    await valve(page, "R1").click();
    // Fig. 6 of Aske and Skogestad (2009): the feed and the product are now both given.
    expect(await page.innerText("#verdict")).toContain("inconsistent");
    expect(await page.innerText("#findings")).toContain("Units: T1 and T2. Streams: F0 and P.");
    expect(await page.locator(".sheet .fault").count()).toBe(1);
    await textOf(page, "#findings .repair").toContain("Control T1.level with P, not R1.");
    await page.getByRole("button", { name: "Apply the repair" }).click();
    expect(await page.innerText("#verdict")).toContain("local");
    expect(await page.locator(".sheet .fault").count()).toBe(0);

    await page.getByLabel("Valve for T1.level").selectOption("R1");
    await page.getByLabel("Valve for T2.level").selectOption("P");
    expect(await page.innerText("#verdict .badge")).toBe("✓ consistent");
    expect(await page.locator(".sheet .signal.long").count()).toBe(1);
  });

  it("works by keyboard, and keeps the focus where it was", async () => {
    const page = await open(threeTanks());
    const focused = () => page.evaluate(() => document.activeElement.getAttribute("aria-label"));
    const tabTo = async (label, key = "Tab") => {
      for (let tries = 0; tries < 30 && (await focused()) !== label; tries++) await page.keyboard.press(key);
      expect(await focused()).toBe(label);
    };
    await tabTo("Move the TPM to F0");
    await page.keyboard.press("Enter");
    expect([await tpmDrawn(page), await focused()]).toEqual([["F0"], "Move the TPM to F0"]);
    await tabTo("Re-pair T3.level");
    await page.keyboard.press("Space");
    expect(await controller(page, "T3.level").getAttribute("aria-pressed")).toBe("true");
    await page.keyboard.press("Escape");
    expect(await controller(page, "T3.level").getAttribute("aria-pressed")).toBe("false");
    await page.keyboard.press("Enter");
    await tabTo("Move the TPM to F2", "Shift+Tab");
    await page.keyboard.press("Enter");
    expect(await pairingsOf(page)).toEqual(tanks("F0", "F1", "F2", "F2"));
  });

  it("works out the buffer times by TPM location and the trends, which fit a phone too", async () => {
    const page = await open(threeTanks(), { studies: true });
    await page.getByLabel("Buffer time for").selectOption({ label: "F1 drops for 19 min" });
    // Half of 1 m3/min is lost. Fixed, T2 gives 90% of 4.2 m3; bidirectional, T2 and T3 give 80% of 10.6 m3.
    expect((await rowsOf(page, "#locations")).map((row) => [row[0], ...row.slice(-2)])).toEqual([
      ["F0", "4.14", "3.68"],
      ["F1", "0", "0"],
      ["F2", "7.56", "6.72"],
      ["F3", "7.56", "16.96"],
    ]);
    // The bars of F2 and F3, against the longest time.
    const shares = await page.locator("#locations .bar").evaluateAll((bars) => bars.map(({ style }) => style.cssText));
    expect(shares.slice(4).map((style) => Number(/\d+/.exec(style)))).toEqual([45, 40, 45, 100]);

    await page.getByLabel("Bidirectional", { exact: true }).check();
    expect(await page.locator(".sheet text", { hasText: "MIN" }).count()).toBe(3);
    // The mean of 19 min (20.64, capped at the drop's duration), 16.96 and 10.24.
    expect(await page.innerText("#verdict .figures")).toContain("15.4 min");
    await page.getByLabel("Scenario").selectOption("F2-drop");
    // Zotică et al. (2022): T3 runs down, and its low controller takes F3 for a while.
    await eventually(() => page.locator(".branch:has(b[title=F3]) span").allTextContents()).toEqual([
      "throughput",
      "T3.level low",
      "throughput",
    ]);
    for (const chart of ["levels", "flows"]) await eventually(() => inked(page, chart, BLUE)).toBeGreaterThan(300);
    await page.locator("#trends").getByLabel("T1.level").uncheck();
    await eventually(() => inked(page, "levels", BLUE)).toBe(0);

    // Only the diagram may scroll sideways.
    await page.setViewportSize({ width: 360, height: 740 });
    const overflowing = () =>
      page
        .locator("html, section, .scroll")
        .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.textContent));
    await eventually(overflowing).toEqual([]);
    expect((await page.locator("#diagram .unit text").first().boundingBox()).height).toBeGreaterThan(8);
  });

  it("applies an edited plant file, and shows its errors by line", async () => {
    const page = await open(threeTanks());
    await page.getByText("edit it here").click();
    const editor = page.getByRole("textbox", { name: "Plant file" });
    expect(await editor.inputValue()).toBe(source("three-tanks"));
    await editor.fill(
      "units:\n  A: {}\n  B: { volme: 3 }\nstreams:\n  in: { to: A }\n  on: { from: A, to: B }\n  out: { from: B }\n",
    );
    await editor.press("Control+Enter");
    await textOf(page, "#problems").toMatch(/^Line 3: Unknown key "volme".*"volume"/);
    expect(await pairingsOf(page)).toEqual(tanks("F3", "F0", "F1", "F2"));
    await page.getByRole("button", { name: "Line 3" }).click();
    await page.keyboard.type("  B: { volume: 3 }");
    await page.getByRole("button", { name: "Apply" }).click();
    await eventually(() => pairingsOf(page)).toEqual({ "Production rate": "in", "A.level": "on", "B.level": "out" });
    expect(await page.innerText("#problems")).toBe("");
  });

  it("saves the diagram, the loop list, and the plant with the structure shown", async () => {
    const page = await open(threeTanks());
    await valve(page, "F1").click();
    await page.getByLabel("Bidirectional", { exact: true }).check();
    const diagram = await saved(page, "Save diagram");
    expect([diagram.name, diagram.text]).toEqual([
      "three-tanks.svg",
      expect.stringMatching(/^<svg xmlns=.*The TPM is F1\./),
    ]);
    const loops = await saved(page, "Save loop list");
    expect(loops.text.split("\n").filter((line) => /T2\.level.*F2|F2.*T2\.level/.test(line)).length).toBeGreaterThan(0);
    expect(await saved(page, "Save plant")).toEqual({ name: "three-tanks.yaml", text: source("three-tanks") });

    await page.getByText("edit it here").click();
    await page.getByRole("button", { name: "Add the structure shown" }).click();
    await textOf(page, "#verdict").toContain("review-1");
    const { text } = await saved(page, "Save plant");
    const [before, after] = [source("three-tanks"), text].map((file) => loadPlant(file).spec);
    expect(after.structures.get("review-1")).toMatchObject({ ...before.structures.get("at-F1"), bidirectional: true });
    after.structures.delete("review-1");
    expect([after, text.split("\n")[0]]).toEqual([before, source("three-tanks").split("\n")[0]]);
  });

  it("draws only the sheet that is looked at in a large plant", async () => {
    const page = await open(reportOf(["design", "-", "--top", "2"], JSON.stringify(chain(100))));
    const units = () => page.locator("#diagram .unit text").allTextContents();
    expect(await units()).toEqual(Array.from({ length: 40 }, (_, at) => `T${at + 1}`));
    await page.getByLabel("Find").fill("T70");
    await page.getByLabel("Find").press("Enter");
    await eventually(units).toContain("T70");
    await valve(page, "F70").click();
    await eventually(() => tpmDrawn(page)).toEqual(["F70"]);
    expect(await pairingsOf(page)).toMatchObject({ "T70.level": "F69", "T71.level": "F71" });
    await page.getByLabel("Sheet", { exact: true }).selectOption("2");
    await eventually(units).toContain("T100");
  });

  it("prints the diagram and the results without the controls, within the paper's width", async () => {
    const page = await open(reportOf(["compare", problemPath("pulp-mill"), "--upsets", "none"]), {
      studies: true,
      viewport: { width: 1800, height: 900 },
    });
    await page.waitForSelector("[data-chart=flows] canvas");
    await page.emulateMedia({ media: "print" });
    await page.setViewportSize({ width: 965, height: 700 });
    const visible = (...selectors) => Promise.all(selectors.map((one) => page.isVisible(one)));
    // The mill is folded, and so is printed row by row.
    const rows = "#diagram .rows svg";
    expect(await visible(rows, "#loops", "#locations .bar", "#assumptions")).toEqual([true, true, true, true]);
    expect(await visible("#toolbar", "#editor", "nav")).toEqual([false, false, false]);
    for (const drawing of await page.locator(`${rows}, [data-chart] canvas`).all()) {
      const { x, width } = await drawing.boundingBox();
      expect(x + width).toBeLessThanOrEqual(965);
    }
    // With one scale and one left edge, a pipe goes on where the row before left it.
    const scales = await page
      .locator(rows)
      .evaluateAll((all) =>
        all.map((row) => row.getScreenCTM()).map(({ a, e }) => [a, e].map((value) => value.toFixed(2)).join()),
      );
    expect([scales.length > 1, new Set(scales).size]).toEqual([true, 1]);
  });
});
