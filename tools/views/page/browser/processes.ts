import type { Process } from "../model.ts";
import { element, panel } from "./dom.ts";
import type { View } from "./view.ts";

const DOING: Readonly<Record<string, string>> = {
  PR_CURR: "running",
  PR_READY: "ready",
  PR_RECV: "waits for a message",
  PR_SLEEP: "asleep",
  PR_SUSP: "suspended",
  PR_RECTIM: "waits for a message or a timeout",
  PR_PAGE: "waits for the disk",
};

export function drawProcesses(view: View): HTMLElement {
  const pools = view.all("pool");
  const doing = ({ pid, state, semaphore }: Process): string => {
    const pool = pools.find(({ facts }) => facts.waiters.includes(pid));
    if (pool) return `waits on pool ${pool.facts.id}`;
    return semaphore === null ? (DOING[state] ?? state) : `waits on semaphore ${semaphore}`;
  };
  const cards = view.all("process").map((process) => {
    const { pid, name, state } = process.facts;
    const card = element(
      "button",
      "process",
      element("b", "", `${pid} ${name}`),
      element("span", "", doing(process.facts)),
    );
    card.dataset.state = state;
    return view.bind(card, process);
  });
  return panel("processes", "Processes", "", element("div", "cards", ...cards));
}
