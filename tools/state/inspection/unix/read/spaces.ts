import type { Space, VmRegion } from "../model.ts";
import type { UnixReader } from "../reader.ts";

export function readSpaces(reader: UnixReader): Space[] {
  const link = reader.offsetOf("vmregion", "rglink");
  return reader.rows("spacetab").flatMap((row, pid): Space | [] => {
    const regions = reader.list(row.addressOf("spregions"), `the regions of pid ${pid}`, "vmregion", link);
    if (row.unsigned("splength") === 0 && regions.length === 0) return [];
    return {
      pid,
      address: row.address,
      length: row.unsigned("splength"),
      resident: row.unsigned("spresident"),
      limit: row.unsigned("splimit"),
      allowance: row.unsigned("spallowance"),
      workingSet: row.unsigned("spworkingset"),
      minorFaults: row.unsigned("spminor"),
      majorFaults: row.unsigned("spmajor"),
      swappedOut: row.unsigned("spswapped") !== 0,
      regions: regions.map((region) => readRegion(reader, region)),
    };
  });
}

function readRegion(reader: UnixReader, address: number): VmRegion {
  const row = reader.row("vmregion", address);
  return {
    address,
    pid: row.signed("rgpid"),
    start: row.unsigned("rgstart"),
    end: row.unsigned("rgend"),
    protection: row.unsigned("rgprot"),
    flags: row.unsigned("rgflags"),
    object: row.unsigned("rgobject"),
    offset: row.unsigned("rgoffset"),
    anonVma: row.unsigned("rganonvma") || null,
    file: row.unsigned("rgfile") || null,
  };
}
