import { decoded } from "../../../../kernel/console/bytes.ts";
import { NULLPROC } from "../../../../kernel/include/constants.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import { counted } from "../../../base/text/wording.ts";
import type { Site } from "../../../findings/site.ts";
import { heapOf } from "../../../state/free-list.ts";
import { livePids } from "../../../state/processes.ts";
import type { Ending, WatchedRun } from "../../../watch/watched-run.ts";
import { GOOD_ENDS, isGoodEnd } from "../../../watch/watched-run.ts";
import { clipped, pageFinding, unlisted } from "../findings.ts";
import { reclaimName } from "../frame-words.ts";
import { type Extent, MOST, type PageData } from "../model.ts";
import { SourcePlaces } from "../source-places.ts";
import { BlockWatch } from "./blocks.ts";
import type { FrameWatch } from "./frames.ts";
import { FreeListWatch } from "./free-list.ts";
import { PoolWatch } from "./pools.ts";
import { ProcessWatch } from "./processes.ts";
import { Stage } from "./stage.ts";
import { TableFrameWatch } from "./table-frames.ts";
import { type Happening, type Milestone, Timeline } from "./timeline.ts";
import { UnixFrameWatch } from "./unix-frames.ts";
import { XinuFrameWatch } from "./xinu-frames.ts";

const MOST_OUTPUT_OF_STEP = 2000;

/** Follows a run in bounded memory, and only reads the machine. */
export class Recorder {
  readonly freeList: FreeListWatch;
  readonly blocks: BlockWatch;
  readonly pools: PoolWatch;
  readonly processes: ProcessWatch;
  readonly frames: FrameWatch | undefined;
  readonly tableFrames: TableFrameWatch;
  private readonly stage: Stage;
  private readonly timeline: Timeline;
  private readonly spots = new SourcePlaces(true);
  private readonly spotsBySite = new WeakMap<Site, number>();
  private readonly heap: Extent;
  /** The event of each finding so far. */
  private readonly findingEvents: number[] = [];
  /** Console bytes since the last event. */
  private output = "";

  constructor(private readonly run: WatchedRun) {
    const { target } = run;
    const { start, end } = target.isWholeKernel ? target.memory.mainHeap : heapOf(target);
    this.stage = new Stage(target.ram);
    this.timeline = new Timeline(this.stage, (site) => this.spotOf(site));
    this.freeList = new FreeListWatch(target, this.stage);
    this.blocks = new BlockWatch(target, this.stage);
    this.pools = new PoolWatch(target, this.stage);
    this.processes = new ProcessWatch(target, this.stage);
    const Watch = target.layout.unix ? UnixFrameWatch : XinuFrameWatch;
    this.frames = target.frames && new Watch(target, target.frames, this.stage);
    this.tableFrames = new TableFrameWatch(target, this.stage);
    this.heap = { address: start, length: end - start };

    for (const pid of livePids(target)) {
      this.processes.add(pid);
      this.blocks.addStackOf(pid);
    }
    this.refresh();
    const opening = target.isWholeKernel
      ? "The kernel has been loaded, and is about to start."
      : "Xinu has booted, and main is about to start.";
    this.add({ caption: () => opening });
  }

  /** Our kernel's null process is at no line of the program. */
  site(pid: Pid = this.run.target.currentPid): Site | undefined {
    const { target } = this.run;
    return pid === NULLPROC && !target.isWholeKernel ? undefined : target.site(pid);
  }

  /** Reads all that can change without an event. */
  refresh(): void {
    this.freeList.refresh();
    this.pools.refresh();
    this.processes.refresh();
    (this.frames ?? this.tableFrames).refresh();
  }

  /** Reads the machine, and makes an event of it at the current process's line. `focus` is the address that it is about. */
  tell(caption: () => string, focus?: number, site = this.site()): void {
    this.refresh();
    this.add({ caption, site, focus });
  }

  /** Makes an event of the things as they now are. `hand` is where to draw the hand. */
  add(happening: Happening, hand?: number, milestone?: Milestone): void {
    const table = this.frames?.table;
    const totals = {
      free: this.freeList.total,
      listCut: this.freeList.cut,
      hand: hand ?? (table ? table.hand % table.count : 0),
    };
    this.timeline.add(happening, totals, this.takeOutput(), milestone);
  }

  /** Returns all that has been printed since the last event, as bytes. */
  print(text: string): string {
    if (this.output.length <= MOST_OUTPUT_OF_STEP) this.output += text.slice(0, MOST_OUTPUT_OF_STEP + 1);
    return this.output;
  }

  /** Makes an event of each new finding. Call it when the kernel is entered, before it changes anything. */
  noticeFindings(): void {
    const { all } = this.run.findings;
    while (this.findingEvents.length < Math.min(all.length, MOST.findings)) {
      const finding = all[this.findingEvents.length];
      this.findingEvents.push(this.stage.event);
      const site = { pid: finding.pid, process: finding.process, trace: [] };
      this.spotsBySite.set(site, this.spots.add(finding));
      this.refresh();
      const caption = (): string => `${finding.kind}: ${clipped(finding.message)}.`;
      this.add({ caption, site, focus: finding.address ?? undefined }, undefined, "findings");
    }
  }

  finish(title: string, { outcome, findings }: Ending): PageData {
    this.timeline.keepEnding();
    this.noticeFindings();
    this.refresh();
    const summary = isGoodEnd(outcome) ? GOOD_ENDS[outcome] : `the run ended early: ${outcome}`;
    this.add({ caption: () => `T${summary.slice(1)}.` }, undefined, "end");

    return {
      title,
      summary,
      kind: "run",
      heap: this.heap,
      paging: this.paging(),
      steps: this.timeline.steps,
      findings: this.findingEvents.map((event, index) => pageFinding(findings[index], this.spots, event)),
      spots: this.spots.all,
      excerpts: this.spots.excerpts,
      notes: [...this.omissions(), ...unlisted(findings.length, "finding"), ...this.spots.notes],
    };
  }

  private paging(): PageData["paging"] {
    const { numbers } = this.tableFrames;
    if (numbers.length > 0) return { frames: numbers.length, policy: "as the page tables show", numbers };
    if (!this.frames?.used) return null;
    const { count, policy } = this.frames.table;
    const { layout, settings } = this.run.target;
    const reclaim = layout.unix && reclaimName(String(settings.reclaim));
    return { frames: count, policy: reclaim ?? policy ?? "an unknown policy" };
  }

  private omissions(): string[] {
    const { event: events } = this.stage;
    const skipped = events - this.timeline.steps.length;
    return [
      skipped > 0 &&
        `This page leaves out ${counted(skipped, "event")} of the ${(events - 1).toLocaleString("en-US")}, and what they printed. It keeps the start, the events around findings, and the end.`,
      this.blocks.overflowed &&
        `At most ${counted(MOST.blocks, "block")} in use are told apart. The others are drawn as "not itemised".`,
      this.run.target.layout.unix !== undefined &&
        "An anonymous page is drawn with one pid that maps it, or else the last to fault on it. Others may share it, and its bits are those of them all.",
      !this.run.checker && "The checker was off, so memory bugs were not looked for.",
    ].filter((note) => note !== false);
  }

  private takeOutput(): string | undefined {
    const { output } = this;
    if (output === "") return undefined;
    this.output = "";
    const cut = output.length > MOST_OUTPUT_OF_STEP ? "[more text is left out]\n" : "";
    return decoded(output.slice(0, MOST_OUTPUT_OF_STEP)).replaceAll("\r", "") + cut;
  }

  private spotOf(site: Site): number {
    const spot = this.spotsBySite.get(site) ?? this.spots.add(this.run.target.place(site));
    this.spotsBySite.set(site, spot);
    return spot;
  }
}
