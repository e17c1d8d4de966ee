import type { DebugSections } from "./debug-sections.ts";
import { DW_FORM_implicit_const } from "./forms.ts";

/** The shape that several entries share: they hold only its code and their values. */
export interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  attributes: { name: number; form: number; implicitValue: number | undefined }[];
}

/** The table at an offset in .debug_abbrev, by code. */
export function readAbbreviations(sections: DebugSections, offset: number): Map<number, Abbreviation> {
  const reader = sections.reader("abbrev", offset);
  const table = new Map<number, Abbreviation>();
  for (let code = reader.uleb128(); code !== 0; code = reader.uleb128()) {
    const abbreviation: Abbreviation = {
      tag: reader.uleb128(),
      hasChildren: reader.u8() !== 0,
      attributes: [],
    };
    for (;;) {
      sections.spend();
      const name = reader.uleb128();
      const form = reader.uleb128();
      if (name === 0 && form === 0) break;
      const implicitValue = form === DW_FORM_implicit_const ? reader.sleb128() : undefined;
      abbreviation.attributes.push({ name, form, implicitValue });
    }
    table.set(code, abbreviation);
  }
  return table;
}
