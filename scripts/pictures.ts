// Remakes the pictures in docs/images. Each is cut from the page that `run --report` writes for a real run.
// It needs a build, gcc and chromium.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { findProgram } from "../tools/compile/find-program.ts";

/** One event of one run. */
interface Moment {
  /** The arguments of `xinu-mem run`. */
  run: string;
  /** Matches the page's caption. The first event that matches is taken. */
  event: RegExp;
}

/** One panel of the page, under a label. */
interface Cutting extends Moment {
  label: string;
  panel: string;
  /** What to click first, so that the panel of bytes shows it. */
  click?: string;
  /** The parts of the panel to leave out. */
  omit?: string;
}

interface Picture {
  name: string;
  /** The width of the window that the page is laid out in, which decides that of its panels. */
  windowWidth: number;
  columns: number;
  cuttings: Cutting[];
}

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const IMAGES = join(ROOT, "docs/images");

const FREE_LIST = { run: "examples/tutorial/free-list.c", panel: "#heap" };
const STACKS = { run: "examples/tutorial/stacks.c", panel: "#heap" };
const POOLS = { run: "examples/tutorial/pools.c", panel: "#pools" };
const CLOCK = { run: "examples/tutorial/clock.c --frames 3", panel: "#clock" };
const BUG = {
  run: "examples/tutorial/bug.c",
  panel: "#detail",
  click: ".map .free",
  omit: "#detail > p, .words tr:nth-child(n + 5)",
};
const HOLES = { event: /prints “24 bytes came/, panel: "#heap" };

const PICTURES: Picture[] = [
  {
    name: "free-list",
    windowWidth: 860,
    columns: 1,
    cuttings: [
      { ...FREE_LIST, event: /gives back 104 bytes/, label: "Freeing b leaves a hole between a and c." },
      { ...FREE_LIST, event: /getmem\(40\)/, label: "Taking 40 bytes splits the hole." },
      { ...FREE_LIST, event: /gives back 16 bytes/, label: "Freeing a makes a second hole." },
      { ...FREE_LIST, event: /gives back 40 bytes/, label: "Freeing the 40 joins both: 16 + 40 + 64 = 120." },
    ],
  },
  {
    name: "stacks",
    windowWidth: 860,
    columns: 1,
    cuttings: [
      { ...STACKS, event: /getmem\(4096\)/, label: "The block comes from the low end, on the left." },
      { ...STACKS, event: /second is created/, label: "The stacks of pids 3 and 4 come from the high end." },
      { ...STACKS, event: /first ends/, label: "Pid 3 ends, and its stack is free memory again." },
    ],
  },
  {
    name: "pools",
    windowWidth: 440,
    columns: 2,
    cuttings: [
      { ...POOLS, event: /getbuf gives producer/, label: "The producer has taken one buffer." },
      { ...POOLS, event: /blocks in getbuf/, label: "It has both, and waits for a third." },
    ],
  },
  {
    name: "clock",
    windowWidth: 1440,
    columns: 3,
    cuttings: [
      { ...CLOCK, event: /its page 3 is in no frame/, label: "Page 3 needs a frame." },
      { ...CLOCK, event: /Frame 2 was used/, label: "The hand has gone round once." },
      { ...CLOCK, event: /prints “the sum/, label: "At the end, page 1 is gone." },
    ],
  },
  {
    name: "bug",
    windowWidth: 440,
    columns: 2,
    cuttings: [
      { ...BUG, event: /getmem\(8\)/, label: "The free block before strcpy" },
      { ...BUG, event: /corrupt-list/, label: "The same block after strcpy" },
    ],
  },
  {
    name: "first-fit",
    windowWidth: 860,
    columns: 1,
    cuttings: [
      {
        ...HOLES,
        run: "examples/tutorial/holes.c exercises/first-fit/solution/getmem.c",
        label: "First fit splits the hole of 96 bytes, and leaves 72.",
      },
    ],
  },
  {
    name: "best-fit",
    windowWidth: 860,
    columns: 1,
    cuttings: [
      {
        ...HOLES,
        run: "examples/tutorial/holes.c exercises/best-fit/solution/getmem.c",
        label: "Best fit fills the hole of 24 bytes, and keeps the 96 whole.",
      },
    ],
  },
];

const scratch = mkdtempSync(join(tmpdir(), "xinu-mem-pictures-"));

/** Runs a program, unless that has been done already, and returns the path of its page. */
function reportOf(run: string): string {
  const report = join(scratch, `${run.replace(/\W/g, "-")}.html`);
  if (existsSync(report)) return report;
  const command = ["dist/xinu-mem.cjs", "run", ...run.split(" "), "--report", report];
  const { stderr } = spawnSync(process.execPath, command, { cwd: ROOT, encoding: "utf8" });
  // The exit status tells nothing, since one program has a bug on purpose.
  if (!existsSync(report)) throw new Error(`xinu-mem run ${run} wrote no page:\n${stderr}`);
  return report;
}

/** Opens the page of a run, with its slider at the event. */
async function open(browser: Browser, { run, event }: Moment, width: number): Promise<Page> {
  const report = reportOf(run);
  const data = /id="data">(.*?)<\/script>/s.exec(readFileSync(report, "utf8"))?.[1] ?? "";
  const { steps }: { steps: { caption: string }[] } = JSON.parse(data);
  const index = steps.findIndex(({ caption }) => event.test(caption));
  if (index < 0) throw new Error(`no event of ${run} matches ${event}`);

  const page = await browser.newPage({ viewport: { width, height: 810 }, offline: true });
  await page.goto(pathToFileURL(report).href);
  await page.locator("input").fill(String(index));
  await page.locator("input").blur();
  return page;
}

/** The HTML of a figure that holds one cutting. */
async function cut(browser: Browser, cutting: Cutting, windowWidth: number): Promise<string> {
  const page = await open(browser, cutting, windowWidth);
  // The window is made tall enough that the page need not scroll under its own header.
  await page.setViewportSize({ width: windowWidth, height: 2000 });
  if (cutting.click) await page.locator(cutting.click).first().click();
  if (cutting.omit)
    await page.locator(cutting.omit).evaluateAll((parts: { remove(): void }[]) => {
      for (const part of parts) part.remove();
    });
  const png = await page.locator(cutting.panel).screenshot();
  await page.close();
  const source = `data:image/png;base64,${png.toString("base64")}`;
  return `<figure><figcaption>${cutting.label}</figcaption><img src="${source}"></figure>`;
}

async function draw(browser: Browser, { name, windowWidth, columns, cuttings }: Picture): Promise<void> {
  const figures: string[] = [];
  for (const cutting of cuttings) figures.push(await cut(browser, cutting, windowWidth));
  const page = await browser.newPage({ offline: true });
  await page.setContent(`<style>
    main { display: inline-grid; grid-template-columns: repeat(${columns}, auto); gap: 14px; padding: 14px;
      background: #f4f3ef; font: 600 17px system-ui, sans-serif }
    figure { margin: 0 }
    img { display: block; margin-top: 6px }
  </style><main>${figures.join("")}</main>`);
  await page.locator("main").screenshot({ path: join(IMAGES, `${name}.png`) });
  await page.close();
}

async function drawWholePage(browser: Browser): Promise<void> {
  const moment = { run: "examples/page-demo.c --frames 4", event: /Frame 0 was written/ };
  const page = await open(browser, moment, 1440);
  await page.screenshot({ path: join(IMAGES, "page.png") });
}

async function drawAll(): Promise<void> {
  const executablePath = findProgram("chromium");
  if (!executablePath) throw new Error("the pictures need chromium, which is not on the PATH");
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--disable-lcd-text"],
  });
  try {
    for (const picture of PICTURES) await draw(browser, picture);
    await drawWholePage(browser);
  } finally {
    await browser.close();
  }
}

await drawAll().finally(() => rmSync(scratch, { recursive: true }));
