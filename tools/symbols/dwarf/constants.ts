/** Kinds of debugging entry, by their names in the DWARF standard. */
export const DW_TAG = {
  array_type: 0x01,
  pointer_type: 0x0f,
  structure_type: 0x13,
  inlined_subroutine: 0x1d,
  subprogram: 0x2e,
} as const;

/** Attributes of an entry. */
export const DW_AT = {
  name: 0x03,
  byte_size: 0x0b,
  bit_size: 0x0d,
  stmt_list: 0x10,
  low_pc: 0x11,
  high_pc: 0x12,
  comp_dir: 0x1b,
  upper_bound: 0x2f,
  abstract_origin: 0x31,
  count: 0x37,
  data_member_location: 0x38,
  decl_file: 0x3a,
  decl_line: 0x3b,
  specification: 0x47,
  type: 0x49,
  ranges: 0x55,
  call_file: 0x58,
  call_line: 0x59,
  str_offsets_base: 0x72,
  addr_base: 0x73,
  rnglists_base: 0x74,
} as const;
