import { counted } from "../../base/text/wording.ts";
import type { Finding } from "../../findings/finding.ts";
import { MOST, type PageFinding } from "./model.ts";
import type { SourcePlaces } from "./source-places.ts";

const LONGEST_TEXT = 400;
const MOST_DETAILS = 8;

/** A message can quote the program, at any length. */
export function clipped(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
}

export function pageFinding(finding: Finding, sourcePlaces: SourcePlaces, event?: number): PageFinding {
  const { severity, kind, address, count, related, notes } = finding;
  const places = [{ ...finding, message: "" }, ...related.slice(0, MOST_DETAILS)];
  return {
    severity,
    kind,
    address,
    event,
    message: clipped(finding.message),
    places: places.map((place) => ({ message: clipped(place.message), spot: sourcePlaces.add(place) })),
    notes: [
      ...(related.length > MOST_DETAILS
        ? [`and ${counted(related.length - MOST_DETAILS, "more place")}`]
        : []),
      ...notes.slice(0, MOST_DETAILS).map(clipped),
      ...(count > 1 ? [`it happened ${counted(count, "time")} here`] : []),
    ],
  };
}

export function unlisted(count: number, noun: string): string[] {
  return count > MOST.findings
    ? [`Only the first ${MOST.findings} of ${counted(count, noun)} are listed.`]
    : [];
}
