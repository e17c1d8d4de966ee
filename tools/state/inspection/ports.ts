import { hex } from "../../../kernel/include/hex.ts";
import { livePorts, nodeBlock, readPortList } from "../ports.ts";
import { overlap, type Range } from "../ranges.ts";
import type { Port, Semaphore } from "./model.ts";
import type { Reader } from "./reader.ts";

export function readPorts(
  reader: Reader,
  freeList: readonly Range[],
  semaphores: readonly Semaphore[],
): Port[] {
  const { dump } = reader;
  const nodes = nodeBlock(dump);
  const freed = nodes.length > 0 && freeList.find((block) => overlap(block, nodes));
  if (freed)
    reader.report(
      "free-list-overlap",
      freed.address,
      `the free block at ${hex(freed.address)} overlaps the ports' nodes`,
    );

  return livePorts(dump).map((port) => {
    const { id, address, capacity, senderSemaphore, receiverSemaphore } = port;
    const { messages, badLink } = readPortList(dump, port);
    const [room, mail] = [senderSemaphore, receiverSemaphore].map((sem) =>
      semaphores.find((each) => each.id === sem),
    );
    if (badLink)
      reader.report(
        "port-list",
        badLink.from,
        `the list of port ${id} leads to ${hex(badLink.to)}, which cannot be its next node`,
      );
    else if (!room || !mail)
      reader.report("port-semaphore", address, `a semaphore of port ${id} is not in use`);
    // A receiver that has been readied has not taken its message yet, so the list may be the longer.
    else if (mail.count > messages.length)
      reader.report(
        "port-count",
        address,
        `port ${id} counts ${mail.count} messages, but its list has ${messages.length}`,
      );
    return {
      id,
      capacity,
      messages,
      senderSemaphore,
      receiverSemaphore,
      senders: room?.waiters ?? [],
      receivers: mail?.waiters ?? [],
    };
  });
}
