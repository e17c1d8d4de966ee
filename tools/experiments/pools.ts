// All users of getmem share one heap, so a leak in one starves the rest. A pool's buffers are set aside at the start,
// and no one else can take them.
import { INITPRIO, MINSTK, type Process, SYSERR, type System } from "../library/index.ts";
import { type Experiment, rowWith } from "./experiment.ts";
import { simulate } from "./workload.ts";

type Row = {
  source: "getmem" | "pool";
  requests: number;
  leakedKiB: number;
  refused: number;
  served: number;
};

const BUFFER_BYTES = 4096;
const REQUESTS = 100;
const REQUESTS_PER_ROW = 20;

function trial(source: Row["source"], leak: number): Row[] {
  const rows: Row[] = [];
  let [leakedKiB, served] = [0, 0];

  function* network(sys: System): Process {
    for (;;) {
      for (let packet = 0; packet < leak; packet++)
        if ((yield* sys.getmem(BUFFER_BYTES)) !== SYSERR) leakedKiB += BUFFER_BYTES / 1024;
      yield* sys.sleepms(1);
    }
  }

  simulate({}, function* disk(sys): Process {
    const pool = source === "pool" ? yield* sys.mkbufpool(BUFFER_BYTES, 1) : undefined;
    const leaker = yield* sys.create(network, MINSTK, INITPRIO, "network");
    yield* sys.resume(leaker);
    for (let requests = 1; requests <= REQUESTS; requests++) {
      const buffer = yield* pool === undefined ? sys.getmem(BUFFER_BYTES) : sys.getbuf(pool);
      if (buffer !== SYSERR) {
        served++;
        yield* pool === undefined ? sys.freemem(buffer, BUFFER_BYTES) : sys.freebuf(buffer);
      }
      if (requests % REQUESTS_PER_ROW === 0)
        rows.push({ source, requests, leakedKiB, refused: requests - served, served });
      yield* sys.sleepms(1);
    }
    yield* sys.kill(leaker);
  });
  return rows;
}

export const pools: Experiment<Row> = {
  name: "pools",
  question: "When one subsystem exhausts getmem, does a pool keep another alive?",
  size: { name: "leak", usual: 16, least: 0, most: 128 },
  headings: {
    source: "buffers from",
    requests: "disk requests",
    leakedKiB: "KiB leaked",
    refused: "refused",
    served: "served",
  },
  chart: { up: "served", across: "requests", lines: "source" },

  setup: (leak) =>
    `Each millisecond, a network driver takes ${leak} buffers of ${BUFFER_BYTES} bytes from getmem and never frees ` +
    "them. A disk driver needs one for a request, and gives it back.",

  measure: (leak) => [...trial("getmem", leak), ...trial("pool", leak)],

  conclude(rows): string {
    const [heap, pool] = [rowWith(rows, { source: "getmem" }), rowWith(rows, { source: "pool" })];
    return (
      `With ${heap.leakedKiB} KiB leaked, the disk driver serves ${heap.served} of ${heap.requests} requests from ` +
      `getmem, and ${pool.served} from a pool.`
    );
  },
};
