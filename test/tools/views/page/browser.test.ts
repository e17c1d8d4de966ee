import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { liveDump } from "../../../../tools/dump/core/live.ts";
import { inspect } from "../../../../tools/state/inspection/inspect.ts";
import { dumpPage } from "../../../../tools/views/page/page.ts";
import { folderWith } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";
import { DEMO, load, record } from "./pages.ts";

describe.skipIf(!installed("chromium") || !installed("gcc"))("in Chromium", () => {
  let browser: Awaited<ReturnType<typeof chromium.launch>>;
  beforeAll(async () => {
    const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
    browser = await chromium.launch({
      executablePath: paths.find(existsSync),
      args: ["--disable-gpu", "--disable-quic"],
    });
  });
  afterAll(() => browser.close());

  /** The test fails if the page has an error, breaks its policy or asks for anything. */
  async function open(html, colorScheme = "light") {
    const page = await browser.newPage({ colorScheme, offline: true });
    await page.route(/^http/, (route) => route.abort());
    const url = pathToFileURL(join(folderWith({ "page.html": html }), "page.html")).href;
    const complaints = [];
    page.on("pageerror", (error) => complaints.push(error));
    page.on("console", (message) => complaints.push(message.text()));
    page.on("request", (request) => request.url() === url || complaints.push(request.url()));
    onTestFinished(() => expect(complaints).toEqual([]));
    await page.goto(url);
    return page;
  }
  const texts = (page, selector) => page.locator(selector).allTextContents();
  const seek = (page, { steps }, pattern) =>
    page.locator("input").fill(String(steps.findIndex(({ caption }) => pattern.test(caption))));

  test("the keys and the slider show a block split and coalesce, a waiter, and the hand", async () => {
    const { html, data } = record(await load(DEMO), { frames: 4 });
    const page = await open(html);
    await page.keyboard.press("ArrowRight");
    expect(await texts(page, ".map .getmem b")).toEqual(["24"]);
    expect((await page.locator(".map .getmem").boundingBox()).width).toBeGreaterThan(40);
    expect(await page.textContent(".here")).toContain("getmem(24)");

    await seek(page, data, /getmem\(40\)/);
    expect((await texts(page, ".map b")).slice(0, 4)).toEqual(["24", "40", "64", "504"]);
    await page.keyboard.press("ArrowLeft");
    expect((await texts(page, ".map b")).slice(0, 3)).toEqual(["24", "104", "504"]);
    await page.locator(".map .free").first().click();
    expect(await page.textContent("#detail")).toMatch(/0x00000068.{4}memblk\.mlength/);

    await seek(page, data, /blocks in getbuf/);
    expect(await texts(page, ".waiter")).toEqual(["reader (pid 3) waits"]);
    expect(await texts(page, ".hidden-id")).toEqual(["ID 0", "ID 0"]);
    await page.locator(".buffer").first().click();
    expect(await page.textContent("#detail")).toMatch(/Allocated at .*page-demo\.c:36 in main.*pool ID/);

    await seek(page, data, /Frame 0 was written/);
    expect(await texts(page, ".bits")).toEqual(["1 0 1", "1 0 0", "1 1 0", "1 0 0"]);
    await page.keyboard.press("ArrowRight");
    expect(await texts(page, ".bits")).toEqual(["1 0 1", "0 0 0", "1 1 0", "1 0 0"]);
    expect(await page.getAttribute("path.hand", "transform")).toBe("rotate(90)");

    await seek(page, data, /back 40 bytes/);
    expect((await texts(page, ".map b")).slice(0, 2)).toEqual(["128", "504"]);
  });

  test("a finding leads to its moment and its line", async () => {
    const source =
      "#include <xinu.h>\nint main(void) {\nchar *p = getmem(8);\nfreemem(p, 8);\nfreemem(p, 8); // again\n}";
    const page = await open(record(await load(join(folderWith({ "main.c": source }), "main.c"))).html);
    await page.click(".headline");
    expect(await page.textContent(".counter")).toMatch(/^event 3 /);
    expect(await page.textContent(".here")).toContain("// again");
    await page.getByRole("button", { name: /main\.c:3/ }).click();
    expect(await page.textContent(".here")).toContain("getmem(8)");
  });

  test("names, titles and console text stay text", async () => {
    const name = "</script><hr>";
    const text = "<!--<script></script><hr> é $&";
    const main = function* (sys) {
      yield* sys.create(function* () {}, 4096, 10, name);
      yield* sys.kprintf("%s\n", text);
    };
    const page = await open(record(main, {}, undefined, text).html);
    await page.keyboard.press("End");
    expect(await page.textContent("h1")).toBe(text);
    expect(await page.textContent("#console pre")).toBe(text);
    expect(await texts(page, ".process b")).toContain(`3 ${name}`);
    expect(await page.locator("hr").count()).toBe(0);
  });

  test("a dump shows labelled bytes and their owner, and follows the dark setting", async () => {
    const source =
      '#include <xinu.h>\nint main(void) {\nstrcpy(getbuf(mkbufpool(16, 2)), "abcd");\nreceive(); receive();\n}';
    const { run } = record(await load(join(folderWith({ "main.c": source }), "main.c")));
    const dump = liveDump(run, "a test");
    const page = await open(dumpPage(dump, inspect(dump), "dump"), "dark");
    expect(await page.locator("input").count()).toBe(0);
    expect(await texts(page, ".hidden-id")).toEqual(["ID 0", "link"]);
    await page.locator(".buffer").first().click();
    expect(await page.textContent("#detail")).toMatch(/main\.c:3 in main.*as dumped.*pool ID.*abcd/);

    const red = async () =>
      Number(/\d+/.exec(await page.evaluate("getComputedStyle(document.body).backgroundColor")));
    expect(await red()).toBeLessThan(50);
    await page.click(".theme");
    expect(await red()).toBeGreaterThan(200);
  });
});
