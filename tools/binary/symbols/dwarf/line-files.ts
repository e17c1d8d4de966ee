import { posix } from "node:path";
import type { ByteReader } from "../../elf/byte-reader.ts";
import { DW_AT } from "./constants.ts";
import type { DebugUnit } from "./debug-unit.ts";
import { type Encoding, readForm } from "./forms.ts";

interface PathEntry {
  name: string;
  /** Directory 0 is the one where the compiler ran. */
  directory: number;
}

const DW_LNCT_path = 1;
const DW_LNCT_directory_index = 2;
const ABSOLUTE_PATH = /^([A-Za-z]:)?[\\/]/;
/** How much text counts as one item read. */
const CHARACTERS_PER_ITEM = 64;

/** The file names in a line table's header, by their numbers, as the compiler was given them. */
export function readFileNames(
  reader: ByteReader,
  unit: DebugUnit,
  encoding: Encoding,
): (string | undefined)[] {
  const [directories, files] =
    encoding.version < 5
      ? [readPlainEntries(reader, false), readPlainEntries(reader, true)]
      : [readDescribedEntries(reader, unit, encoding), readDescribedEntries(reader, unit, encoding)];

  // The line table may respell the main file's name. The unit keeps it as it was given.
  const workingDirectory = unit.root.string(DW_AT.comp_dir);
  const locate = (path: string): string => posix.normalize(join(workingDirectory, path));
  const mainFile = unit.root.string(DW_AT.name);
  const mainLocation = mainFile && locate(mainFile);
  return files.map(({ name, directory }) => {
    const path = join(directory === 0 ? undefined : directories[directory]?.name, name);
    const location = locate(path);
    unit.sections.spend(location.length / CHARACTERS_PER_ITEM);
    return name === "" ? undefined : location === mainLocation ? mainFile : path;
  });
}

function join(directory: string | undefined, name: string): string {
  return !directory || ABSOLUTE_PATH.test(name) ? name : `${directory.replace(/\/$/, "")}/${name}`;
}

/** Before DWARF 5, entries are numbered from 1 and end at an empty name. */
function readPlainEntries(reader: ByteReader, areFiles: boolean): PathEntry[] {
  const entries = [{ name: "", directory: 0 }];
  for (let name = reader.string(); name !== ""; name = reader.string()) {
    entries.push({ name, directory: areFiles ? reader.uleb128() : 0 });
    if (!areFiles) continue;
    reader.uleb128(); // Time of last change.
    reader.uleb128(); // Length.
  }
  return entries;
}

/** In DWARF 5, entries are numbered from 0 and follow a description of their fields. */
function readDescribedEntries(reader: ByteReader, unit: DebugUnit, encoding: Encoding): PathEntry[] {
  const fields = Array.from({ length: reader.u8() }, () => ({
    content: reader.uleb128(),
    form: reader.uleb128(),
  }));
  const entries: PathEntry[] = [];
  for (let count = reader.uleb128(); count > 0; count--) {
    const entry = { name: "", directory: 0 };
    for (const { content, form } of fields) {
      const field = readForm(reader, form, encoding);
      if (content === DW_LNCT_path) entry.name = unit.string(field) ?? "";
      if (content === DW_LNCT_directory_index && field.kind === "constant") entry.directory = field.value;
    }
    unit.sections.spend(1 + fields.length + entry.name.length / CHARACTERS_PER_ITEM);
    entries.push(entry);
  }
  return entries;
}
