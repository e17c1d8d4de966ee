import { groupBy } from "../../base/collections.ts";
import type { Row } from "../plan.ts";

/** Each policy's rows, by rising frame count. */
export function byPolicy(rows: readonly Row[]): Map<string, Row[]> {
  return groupBy(rows, ({ policy }) => policy);
}

/** Belady's anomaly: the neighbouring rows of one policy in which more frames gave more faults. */
export function anomalies(series: readonly Row[]): [fewer: Row, more: Row][] {
  return series.flatMap((row, index) =>
    index > 0 && row.faults > series[index - 1].faults ? [[series[index - 1], row] as [Row, Row]] : [],
  );
}
