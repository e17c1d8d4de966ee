// The opcode table: every instruction that a program may use. A whole PC adds those in pc/cpu/opcodes.ts.
// decode.ts explains the operands' codes.
import { CONDITIONS } from "./flags.ts";
import type { Meaning, Opcode } from "./instruction.ts";
import * as arithmetic from "./instructions/arithmetic.ts";
import * as bits from "./instructions/bits.ts";
import * as control from "./instructions/control.ts";
import * as move from "./instructions/move.ts";
import * as multiply from "./instructions/multiply.ts";
import * as shift from "./instructions/shift.ts";
import * as stack from "./instructions/stack.ts";
import * as strings from "./instructions/strings.ts";
import * as system from "./instructions/system.ts";
import * as x87 from "./instructions/x87.ts";
import { FLAG_DF, FLAG_IF } from "./registers.ts";

/** The rows of one mnemonic. Each form is an encoding, then the codes of its operands. */
export function rows(mnemonic: string, meaning: Meaning, ...forms: string[]): Opcode[] {
  return forms.map((form) => {
    const [encoding, ...operands] = form.split(" ");
    return { encoding, mnemonic, operands, meaning };
  });
}

function hex(opcode: number): string {
  return opcode.toString(16).toUpperCase().padStart(2, "0");
}

/** The eight two-operand operations are encoded alike, by their number. */
function binary(n: number, mnemonic: string, meaning: Meaning): Opcode[] {
  const forms = ["Eb Gb", "Ev Gv", "Gb Eb", "Gv Ev", "Ab Ib", "Av Iv"].map(
    (form, i) => `${hex(8 * n + i)} ${form}`,
  );
  return rows(mnemonic, meaning, ...forms, `80/${n} Eb Ib`, `81/${n} Ev Iv`, `83/${n} Ev Sv`);
}

function shifts(n: number, mnemonic: string, meaning: Meaning): Opcode[] {
  const forms = ["C0/n Eb Ib", "C1/n Ev Ib", "D0/n Eb 1", "D1/n Ev 1", "D2/n Eb CL", "D3/n Ev CL"];
  return rows(mnemonic, meaning, ...forms.map((form) => form.replace("n", `${n}`)));
}

/** ST(0) with a float, an integer or ST(i); and ST(i) with ST(0), where the reversed forms swap numbers. */
function floating(n: number, mnemonic: string, operation: x87.Operation): Opcode[] {
  const toTop = hex(0xc0 + 8 * n);
  const toOther = hex(0xc0 + 8 * (n < 4 ? n : n ^ 1));
  return [
    rows(`f${mnemonic}`, x87.intoTop(operation, x87.float), `D8/${n} Md`, `DC/${n} Mq`, `D8${toTop}+r F`),
    rows(`fi${mnemonic}`, x87.intoTop(operation, x87.integer), `DA/${n} Md`, `DE/${n} Mw`),
    rows(`f${mnemonic}`, x87.intoOther(operation), `DC${toOther}+r F`),
    rows(`f${mnemonic}p`, x87.popping(x87.intoOther(operation)), `DE${toOther}+r F`),
  ].flat();
}

const INTEGER = [
  rows("mov", move.mov, "88 Eb Gb", "89 Ev Gv", "8A Gb Eb", "8B Gv Ev", "C6/0 Eb Ib", "C7/0 Ev Iv"),
  rows("mov", move.mov, "A0 Ab Ob", "A1 Av Ov", "A2 Ob Ab", "A3 Ov Av", "B0+r Zb Ib", "B8+r Zv Iv"),
  rows("movsx", move.mov, "0FBE Gv Eb", "0FBF Gv Ew"),
  rows("movzx", move.movzx, "0FB6 Gv Eb", "0FB7 Gv Ew"),
  rows("lea", move.lea, "8D Gv Mv"),
  rows("xchg", move.xchg, "86 Eb Gb", "87 Ev Gv", "90+r Av Zv"),
  rows("cwde", move.cwde, "98 Av"),
  rows("cdq", move.cdq, "99 Av"),
  rows("bswap", move.bswap, "0FC8+r Zd"),
  rows("nop", move.nop, "0F1E Ev", "0F1F Ev"),

  rows("push", stack.push, "50+r Zv", "68 Iv", "6A Sv", "FF/6 Ev"),
  rows("pop", stack.pop, "58+r Zv", "8F/0 Ev"),
  rows("pusha", stack.pusha, "60"),
  rows("popa", stack.popa, "61"),
  rows("enter", stack.enter, "C8 Iw 0"),
  rows("leave", stack.leave, "C9"),

  binary(0, "add", arithmetic.add),
  binary(1, "or", arithmetic.logic("|")),
  binary(2, "adc", arithmetic.adc),
  binary(3, "sbb", arithmetic.sbb),
  binary(4, "and", arithmetic.logic("&")),
  binary(5, "sub", arithmetic.sub),
  binary(6, "xor", arithmetic.logic("^")),
  binary(7, "cmp", arithmetic.cmp),
  rows("test", arithmetic.test, "84 Eb Gb", "85 Ev Gv", "A8 Ab Ib", "A9 Av Iv", "F6/0 Eb Ib", "F7/0 Ev Iv"),
  rows("inc", arithmetic.count(1), "40+r Zv", "FE/0 Eb", "FF/0 Ev"),
  rows("dec", arithmetic.count(-1), "48+r Zv", "FE/1 Eb", "FF/1 Ev"),
  rows("not", arithmetic.not, "F6/2 Eb", "F7/2 Ev"),
  rows("neg", arithmetic.neg, "F6/3 Eb", "F7/3 Ev"),
  rows("xadd", arithmetic.xadd, "0FC0 Eb Gb", "0FC1 Ev Gv"),
  rows("cmpxchg", arithmetic.cmpxchg, "0FB0 Eb Gb", "0FB1 Ev Gv"),
  rows("cmpxchg8b", arithmetic.cmpxchg8b, "0FC7/1 Mq"),

  rows("mul", multiply.widening(false), "F6/4 Eb", "F7/4 Ev"),
  rows("imul", multiply.widening(true), "F6/5 Eb", "F7/5 Ev"),
  rows("imul", multiply.imul, "0FAF Gv Ev", "69 Gv Ev Iv", "6B Gv Ev Sv"),
  rows("div", multiply.divide(false), "F6/6 Eb", "F7/6 Ev"),
  rows("idiv", multiply.divide(true), "F6/7 Eb", "F7/7 Ev"),

  shifts(0, "rol", shift.rol),
  shifts(1, "ror", shift.ror),
  shifts(2, "rcl", shift.throughCarry(true)),
  shifts(3, "rcr", shift.throughCarry(false)),
  shifts(4, "shl", shift.shl),
  shifts(5, "shr", shift.shr),
  shifts(7, "sar", shift.sar),
  rows("shld", shift.shld, "0FA4 Ev Gv Ib", "0FA5 Ev Gv CL"),
  rows("shrd", shift.shrd, "0FAC Ev Gv Ib", "0FAD Ev Gv CL"),

  rows("bt", bits.testBit(), "0FA3 Ev Gv", "0FBA/4 Ev Ib"),
  rows("bts", bits.testBit("|"), "0FAB Ev Gv", "0FBA/5 Ev Ib"),
  rows("btr", bits.testBit("& ~"), "0FB3 Ev Gv", "0FBA/6 Ev Ib"),
  rows("btc", bits.testBit("^"), "0FBB Ev Gv", "0FBA/7 Ev Ib"),
  rows("bsf", bits.scan(true), "0FBC Gv Ev"),
  rows("bsr", bits.scan(false), "0FBD Gv Ev"),

  ...CONDITIONS.flatMap((name, n) => [
    rows(`j${name}`, control.jcc(name), `${hex(0x70 + n)} Jb`, `0F${hex(0x80 + n)} Jd`),
    rows(`set${name}`, move.setcc(name), `0F${hex(0x90 + n)} Eb`),
    rows(`cmov${name}`, move.cmovcc(name), `0F${hex(0x40 + n)} Gv Ev`),
  ]),
  rows("jmp", control.jmp, "EB Jb", "E9 Jd", "FF/4 Ed"),
  rows("call", control.call, "E8 Jd", "FF/2 Ed"),
  rows("ret", control.ret, "C3", "C2 Iw"),
  rows("loopne", control.loop("ne"), "E0 Jb"),
  rows("loope", control.loop("e"), "E1 Jb"),
  rows("loop", control.loop(), "E2 Jb"),
  rows("jecxz", control.jecxz, "E3 Jb"),

  rows("movs", strings.copy, "A4 Yb Xb", "A5 Yv Xv"),
  rows("stos", strings.copy, "AA Yb Ab", "AB Yv Av"),
  rows("lods", strings.copy, "AC Ab Xb", "AD Av Xv"),
  rows("cmps", strings.compare, "A6 Xb Yb", "A7 Xv Yv"),
  rows("scas", strings.compare, "AE Ab Yb", "AF Av Yv"),

  rows("clc", bits.clc, "F8"),
  rows("stc", bits.stc, "F9"),
  rows("cmc", bits.cmc, "F5"),
  rows("sahf", bits.sahf, "9E"),
  rows("lahf", bits.lahf, "9F"),
  rows("cld", system.clearFlag(FLAG_DF), "FC"),
  rows("std", system.std, "FD"),
  rows("cli", system.clearFlag(FLAG_IF), "FA"),
  rows("sti", system.sti, "FB"),
  rows("pushf", system.pushf, "9C"),
  rows("popf", system.popf, "9D"),
  rows("int", system.int, "CD Ib"),
  rows("int3", system.int3, "CC"),
  rows("hlt", system.hlt, "F4"),
  rows("rdtsc", system.rdtsc, "0F31"),
  rows("mov", system.readControl, "0F20 Rd Cd"),
  rows("mov", system.writeControl, "0F22 Cd Rd"),
  rows("invlpg", system.invlpg, "0F01/7 Mb"),
];

const X87 = [
  rows("fld", x87.load(x87.float), "D9/0 Md", "DD/0 Mq", "DB/5 Mt", "D9C0+r F"),
  rows("fild", x87.load(x87.integer), "DF/0 Mw", "DB/0 Md", "DF/5 Mq"),
  rows("fld1", x87.loadConstant(1), "D9E8"),
  rows("fldl2t", x87.loadConstant(Math.log2(10)), "D9E9"),
  rows("fldl2e", x87.loadConstant(Math.LOG2E), "D9EA"),
  rows("fldpi", x87.loadConstant(Math.PI), "D9EB"),
  rows("fldlg2", x87.loadConstant(Math.log10(2)), "D9EC"),
  rows("fldln2", x87.loadConstant(Math.LN2), "D9ED"),
  rows("fldz", x87.loadConstant(0), "D9EE"),
  rows("fst", x87.fst, "D9/2 Md", "DD/2 Mq", "DDD0+r F"),
  rows("fstp", x87.popping(x87.fst), "D9/3 Md", "DD/3 Mq", "DB/7 Mt", "DDD8+r F"),
  rows("fist", x87.fist, "DF/2 Mw", "DB/2 Md"),
  rows("fistp", x87.popping(x87.fist), "DF/3 Mw", "DB/3 Md", "DF/7 Mq"),
  rows("fxch", x87.fxch, "D9C8+r F"),
  rows("ffree", x87.ffree, "DDC0+r F"),
  rows("ffreep", x87.popping(x87.ffree), "DFC0+r F"),

  floating(0, "add", (a, b) => `${a} + ${b}`),
  floating(1, "mul", (a, b) => `${a} * ${b}`),
  floating(4, "sub", (a, b) => `${a} - ${b}`),
  floating(5, "subr", (a, b) => `${b} - ${a}`),
  floating(6, "div", (a, b) => `${a} / ${b}`),
  floating(7, "divr", (a, b) => `${b} / ${a}`),
  rows("fchs", x87.unary("-"), "D9E0"),
  rows("fabs", x87.unary("Math.abs"), "D9E1"),
  rows("fsqrt", x87.unary("Math.sqrt"), "D9FA"),
  rows("frndint", x87.unary("fpu.round"), "D9FC"),

  rows("fcom", x87.compare(x87.float), "D8/2 Md", "DC/2 Mq", "D8D0+r F"),
  rows("fcomp", x87.popping(x87.compare(x87.float)), "D8/3 Md", "DC/3 Mq", "D8D8+r F"),
  rows("fcompp", x87.fcompp, "DED9"),
  rows("fucom", x87.compare(x87.float), "DDE0+r F"),
  rows("fucomp", x87.popping(x87.compare(x87.float)), "DDE8+r F"),
  rows("fucompp", x87.fcompp, "DAE9"),
  rows("ficom", x87.compare(x87.integer), "DA/2 Md", "DE/2 Mw"),
  rows("ficomp", x87.popping(x87.compare(x87.integer)), "DA/3 Md", "DE/3 Mw"),
  rows("fcomi", x87.fcomi, "DBF0+r F"),
  rows("fcomip", x87.popping(x87.fcomi), "DFF0+r F"),
  rows("fucomi", x87.fcomi, "DBE8+r F"),
  rows("fucomip", x87.popping(x87.fcomi), "DFE8+r F"),
  rows("ftst", x87.ftst, "D9E4"),
  rows("fxam", x87.fxam, "D9E5"),
  rows("fcmovb", x87.fcmovcc("b"), "DAC0+r F"),
  rows("fcmove", x87.fcmovcc("e"), "DAC8+r F"),
  rows("fcmovbe", x87.fcmovcc("be"), "DAD0+r F"),
  rows("fcmovu", x87.fcmovcc("p"), "DAD8+r F"),
  rows("fcmovnb", x87.fcmovcc("ae"), "DBC0+r F"),
  rows("fcmovne", x87.fcmovcc("ne"), "DBC8+r F"),
  rows("fcmovnbe", x87.fcmovcc("a"), "DBD0+r F"),
  rows("fcmovnu", x87.fcmovcc("np"), "DBD8+r F"),

  rows("fldcw", x87.fldcw, "D9/5 Mw"),
  rows("fnstcw", x87.fnstcw, "D9/7 Mw"),
  rows("fnstsw", x87.fnstsw, "DD/7 Mw", "DFE0 Aw"),
  rows("fninit", x87.fninit, "DBE3"),
  // Floating-point exceptions are always masked and never recorded, so these have nothing to do.
  rows("fnclex", move.nop, "DBE2"),
  rows("fwait", move.nop, "9B"),
  rows("fnop", move.nop, "D9D0"),
];

export const OPCODES: readonly Opcode[] = [...INTEGER, ...X87].flat();
