import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { design } from "../../src/index.js";
import { pageOf } from "../../src/page/page.js";
import { REGIONS } from "../../src/page/view/regions.js";
import { firstView } from "../../src/page/view/view.js";
import { loadPlant } from "../../src/plant/load.js";
import { markup } from "../../src/report/diagram/markup.js";
import { PROBLEMS } from "../report/diagram/plants.js";
import { problemPath, runCli, scratchFolder } from "../support/cli.js";
import { drop, eventually, inBrowser, pairingsOf, reportOf, rowsOf, saved, textOf } from "./support.js";

const read = (url) => readFileSync(new URL(url), "utf8");

const reviewIn = (html) => JSON.parse(/id="review">(.*?)<\/script>/.exec(html)[1]);

const NAMES = {
  plant: "</title></script><script>alert(1)</script><!--",
  tank: '<img src=x onerror="alert(2)">',
  feed: "\"'><b>&amp;]]>",
  product: "__proto__",
  input: "<u>jacket</u>",
  objective: "<i>$&</i>",
  structure: "<!--<script>",
  scenario: "</option></select><s>",
};

const MARKUP_PLANT = JSON.stringify({
  name: NAMES.plant,
  units: { [NAMES.tank]: { volume: 10 } },
  streams: { [NAMES.feed]: { to: NAMES.tank, flow: 1, max: 2 }, [NAMES.product]: { from: NAMES.tank, max: 1.5 } },
  inputs: { [NAMES.input]: {} },
  objectives: { [NAMES.objective]: { pairs: { [NAMES.input]: { gain: 1 } } } },
  bottlenecks: [{ stream: NAMES.feed, drop: "50%", duration: 30 }],
  structures: { [NAMES.structure]: { tpm: NAMES.feed } },
  scenarios: { [NAMES.scenario]: { until: 60, events: [{ at: 1, stream: NAMES.feed, max: 0.5 }] } },
});

describe("report.html", () => {
  it("is the same from run to run, and carries the licences of its libraries", () => {
    const [one, other] = [1, 2].map(() => runCli(["design", problemPath("flash"), "--out", "."]));
    const [text, again] = [one, other].map(({ cwd }) => readFileSync(join(cwd, "report.html"), "utf8"));
    expect(text === again).toBe(true);
    for (const name of ["elkjs", "uplot", "yaml"])
      expect(new RegExp(`^${name} \\d.*\\)\n\n\\S`, "m").test(text), name).toBe(true);
  });

  it("is not drawn for --json, which loads no layout library", () => {
    const cwd = scratchFolder();
    const listing = 'process.on("exit", () => console.error(Object.keys(require.cache).join()))';
    writeFileSync(join(cwd, "listing.cjs"), listing);
    const loaded = (...flags) =>
      runCli(["design", problemPath("flash"), ...flags], { cwd, nodeFlags: ["--require", "./listing.cjs"] }).stderr;
    expect(loaded("--json")).not.toContain("elkjs");
    expect(existsSync(join(cwd, "out"))).toBe(false);
    expect(loaded()).toContain("elkjs");
  });

  it("holds a plant file that it can read again, where the command read another format", () => {
    const page = read(reportOf(["design", "-"], "stream,from,to,flow\nF0,,T1,1\nF1,T1,,1\n"));
    const { source } = reviewIn(page);
    const { designs } = JSON.parse(runCli(["design", "-", "--json"], { input: source }).stdout);
    expect(designs.map(({ tpm }) => tpm)).toEqual(["F0", "F1"]);
  });
});

inBrowser("the first view, with no script", (open) => {
  const still = (...args) => open(reportOf(args), { javaScriptEnabled: false });
  const RETROFITS = ["compare", problemPath("three-tanks"), "--from", "at-feed"];

  it("of design and of compare has the sizing", async () => {
    // From its setpoint T3 can give 90% of its 6.4 m3, and a drop at F2 takes 0.5 m3/min for 19 min.
    const row = ["F2", "19", "11.52", "T3.level 10.56 (now 6.4)"];
    for (const args of [["design", problemPath("three-tanks")], RETROFITS])
      expect(await rowsOf(await still(...args), "#sizing")).toContainEqual(row);
  });

  it("of design has the name, the diagram, the ranking and the assumptions, and no dead controls", async () => {
    const page = await still("design", problemPath("three-tanks"));
    expect(await page.innerText("h1")).toBe("three-tanks");
    expect(await page.locator("#diagram .sheet text").allTextContents()).toEqual(
      expect.arrayContaining(["T1", "F3", "LC", "TPM", "bottleneck"]),
    );
    expect((await rowsOf(page, "#ranking")).map(([, tpm]) => tpm)).toEqual(["F3", "F2", "F1", "F0"]);
    expect(await page.innerText("#assumptions")).toContain("The permanent bottleneck is F3");
    expect(await page.locator("button:visible, select:visible, [role=button]").count()).toBe(0);
  });

  it.each([
    ["tuning: { mode: averaging }", 50],
    ["levels: { low: 80 }", 80],
  ])("gives the setpoint that is simulated with %s, and does not call it low", async (keys, percent) => {
    const plant = `units: { T: { volume: 9, ${keys} } }\nstreams: { in: { to: T, flow: 1 }, out: { from: T } }`;
    const page = await open(reportOf(["design", "-"], plant), { javaScriptEnabled: false });
    expect((await rowsOf(page, "#loops"))[1]).toEqual(["T.level", "out", `with the flow, setpoint ${percent}%`]);
    expect(await page.locator(".sheet text").allTextContents()).not.toContain("low");
  });

  it("of check opens on the fault, and lists every verdict", async () => {
    const page = await still("check", problemPath("recycle"));
    expect(await page.innerText("#findings")).toContain("Smallest repair");
    expect((await rowsOf(page, "#structures")).map((row) => row[2].slice(2))).toEqual([
      "local",
      "local",
      "consistent",
      "inconsistent",
    ]);
  });

  it("of compare has the recommendations and the retrofits", async () => {
    const page = await still(...RETROFITS);
    expect(await page.innerText("#locations")).toMatch(
      /With fixed control: F3.*With bidirectional control: F3.*Retrofits of at-feed/s,
    );
  });

  it("of simulate has the outcome of the run, which the script then plots", async () => {
    const args = ["simulate", problemPath("three-tanks"), "--structure", "bidirectional", "--scenario", "F0-drop"];
    expect(await (await still(...args)).innerText("#trends")).toContain("F3 never had to give way.");
    const page = await open(reportOf(args));
    expect([await page.getByLabel("Scenario").inputValue(), await page.locator("#trends canvas").count()]).toEqual([
      "F0-drop",
      2,
    ]);
  });
});

inBrowser("names full of markup", (open) => {
  const planted = (page) => page.locator("img, u, i, s, b:not(.branch > b), script").count();

  it.each([false, true])("stay text in the page (script: %s)", async (javaScriptEnabled) => {
    const page = await open(reportOf(["design", "-"], MARKUP_PLANT), { javaScriptEnabled });
    expect([await page.innerText("h1"), await page.title()]).toEqual([
      NAMES.plant,
      `${NAMES.plant}: inventory control review`,
    ]);
    expect(await pairingsOf(page)).toEqual({
      "Production rate": NAMES.product,
      [`${NAMES.tank}.level`]: NAMES.feed,
      [NAMES.objective]: NAMES.input,
    });
    expect(await page.locator(".unit title").textContent()).toBe(`${NAMES.tank} (tank)`);
    // The page's own two scripts.
    expect(await planted(page)).toBe(2);
  });

  it("stay text through every interaction, and in what is saved", async () => {
    const page = await open(reportOf(["design", "-"], MARKUP_PLANT), { studies: true });
    await page.getByLabel("Bidirectional", { exact: true }).check();
    await eventually(() => page.locator(".branch span").allTextContents()).toContain(`${NAMES.tank}.level low`);
    await textOf(page, "#locations").toContain(`${NAMES.feed} drops`);
    await page.getByRole("button", { name: `Move the TPM to ${NAMES.feed}` }).click();
    await page.getByRole("button", { name: NAMES.structure }).click();
    await page.getByLabel("Compare with").selectOption("design 1");
    await textOf(page, "#findings .repair").toContain(`Control ${NAMES.tank}.level with ${NAMES.product}.`);
    expect(await planted(page)).toBe(2);
    expect((await saved(page, "Save plant")).text).toBe(MARKUP_PLANT);
    const parsed = await page.evaluate(
      (svg) =>
        [
          ...new DOMParser()
            .parseFromString(svg, "image/svg+xml")
            .querySelectorAll("parsererror, script, .station title"),
        ].map((node) => node.textContent),
      (await saved(page, "Save diagram")).text,
    );
    expect(parsed).toEqual([NAMES.feed, NAMES.product, NAMES.input]);
    await drop(page, "bad.yaml", "units: { T: { <img src=x>: 1 } }\nstreams: { F: { to: T } }");
    await textOf(page, "#problems").toContain("<img src=x>");
    expect(await planted(page)).toBe(2);
  });
});

/** Pairs of texts that overlap, as the browser sets them. The two lines of one bubble or label may touch. */
const overlappingTexts = (page) =>
  page.evaluate(() => {
    const texts = [...document.querySelectorAll(".pid text")].map((node) => ({
      node,
      box: node.getBoundingClientRect(),
    }));
    const meet = (a, b) =>
      Math.min(a.right, b.right) > Math.max(a.left, b.left) &&
      Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top) + 0.2 * a.height;
    const within = ({ node, box }) => {
      const frame = node
        .closest(".unit, .tag, .instrument")
        ?.querySelector(".shell, rect, .face")
        ?.getBoundingClientRect();
      return !frame || !meet(box, frame) || (box.left >= frame.left && box.right <= frame.right);
    };
    return texts.flatMap((a, at) => [
      ...texts
        .slice(at + 1)
        .filter((b) => meet(a.box, b.box))
        .map((b) => `${a.node.textContent} / ${b.node.textContent}`),
      ...(within(a) ? [] : [`${a.node.textContent} / its frame`]),
    ]);
  });

/** Of the parts of the diagram that are shown. */
const smallestScale = (page) =>
  page.locator("#diagram svg:visible").evaluateAll((parts) => {
    const scaleOf = ({ viewBox: { baseVal } }, { width, height }) =>
      Math.min(width / baseVal.width, height / baseVal.height);
    return parts.length && Math.min(...parts.map((part) => scaleOf(part, part.getBoundingClientRect())));
  });

inBrowser("every plant in problems/", (open) => {
  it("has no text over other text, can be read on paper, and is shown the same from the page's data", async () => {
    // A4 has 273 mm by 186 mm inside its margins.
    const page = await open("about:blank", { javaScriptEnabled: false, viewport: { width: 1032, height: 703 } });
    for (const name of PROBLEMS) {
      const source = readFileSync(problemPath(name), "utf8");
      const plant = loadPlant(source, { name });
      const html = await pageOf(plant, source, { design: await design(plant, { top: 1 }) }, "");
      await page.emulateMedia({ media: "screen" });
      await page.setContent(html);
      expect.soft(await page.locator(".sheet text").count(), name).toBeGreaterThan(2);
      expect.soft(await overlappingTexts(page), name).toEqual([]);
      await page.emulateMedia({ media: "print" });
      // A name of 13 units must come out at 5 points or more.
      expect.soft(await smallestScale(page), name).toBeGreaterThan(5 / (13 * 0.75));
      const view = await firstView(plant, reviewIn(html), false);
      for (const region of Object.values(REGIONS)) expect.soft(html, name).toContain(markup`${region(view)}`.source);
    }
  });

  it("can be exported as an SVG file that stands on its own", async () => {
    const path = join(scratchFolder(), "plant.svg");
    expect(
      runCli(["export", problemPath("three-tanks"), "--structure", "crosses-tpm", "--to", "svg", "-o", path]).status,
    ).toBe(0);
    const page = await open(pathToFileURL(path).href, { javaScriptEnabled: false });
    expect(await page.locator("text").allTextContents()).toEqual(
      expect.arrayContaining(["three-tanks: crosses-tpm", "Fault 1: crosses given flow"]),
    );
  });
});
