// How a block reaches memory. It takes only the MMU's shortcuts, and where there is none it gives up before
// the instruction, which then runs as a step.

import { PAGE_OFFSET, PAGE_SHIFT, PAGE_SIZE } from "../../ram.ts";
import type { Prologue } from "../../shadow/monitor.ts";
import { CAN_READ, CAN_WRITE, FAST_READ, FAST_WRITE, STACK_READ, STACK_WRITE } from "../../shortcuts.ts";
import { isInOtherSegment, isOnStack, memory } from "../instruction.ts";
import { ESP, REGISTER_NAMES } from "../registers.ts";
import { type Access, addressOf, Emitter, type Opened } from "./emitter.ts";
import { extracted, hasShadow, inserted, PLAIN, touch } from "./inline-rules.ts";
import { type Anchor, Path } from "./path.ts";
import { StackWindow } from "./stack-window.ts";
import { Bet } from "./tracker.ts";

export abstract class ShortcutEmitter extends Emitter {
  protected path = new Path();
  /** The bets that this instruction has been known to lose. */
  protected lostBets = 0;

  /** A statement that leaves this instruction to a step. */
  protected abstract giveUp(): string;

  /** Sees to it that a new window, on the register `base`, is checked by this point. */
  protected abstract checkWindow(window: StackWindow, base: number): void;

  protected translate(accesses: Access[], pointers: (string | undefined)[]): Opened[] {
    if (accesses.some(({ operand }) => isInOtherSegment(operand))) this.runAlone();
    const opened = accesses.map(
      (access, i) => pointers[i] === undefined && this.fitsWindow(access) && this.openInWindow(access),
    );
    // Once watchers have been told there is no giving up, so only the last check may tell them.
    const last = opened.lastIndexOf(false);
    const all = opened.map((bytes, i) => bytes || this.openAnywhere(accesses[i], i, i === last));
    this.path.hits += accesses.length;
    return all;
  }

  private fitsWindow({ operand }: Access): boolean {
    return isOnStack(operand) && operand.size === 4 && !this.observers.stackAccesses;
  }

  private openAnywhere({ operand, write }: Access, number: number, mayAnnounce: boolean): Opened {
    const { size } = operand;
    const onStack = isOnStack(operand);
    const address = this.value(addressOf(operand));
    const shortcut = this.value(`shortcuts[${address} >>> ${PAGE_SHIFT}]`);
    let awkward = size > 1 ? ` || (${address} & ${Math.min(size, 4) - 1}) !== 0` : "";
    if (size > 4) awkward += ` || (${address} & ${PAGE_OFFSET}) > ${PAGE_SIZE - size}`;
    // Most pages are mapped to themselves. Betting on that lets the host start the access before it has the shortcut.
    const isInPlace = this.mayBet(Bet.inPlace + number);
    const lacks = (flag: number): string =>
      `(${shortcut} & ${isInPlace ? ~PAGE_OFFSET | flag : flag}) !== ${flag}${awkward}`;
    let otherwise = this.giveUp();
    if (mayAnnounce && this.observers.accesses) {
      this.committed = true;
      otherwise = `{ if (${lacks(write ? CAN_WRITE : CAN_READ)}) ${otherwise}
${this.publish()} watchers.announce(${address}, ${size}, ${write}, ${onStack}); }`;
    }
    const [fastRead, fastWrite] = onStack ? [STACK_READ, STACK_WRITE] : [FAST_READ, FAST_WRITE];
    this.line(`if (${lacks(write ? fastWrite : fastRead)}) ${otherwise}`);

    const physical = isInPlace ? address : this.value(`${address} + (${shortcut} & ${~PAGE_OFFSET}) | 0`);
    const at = (offset: number): string => (offset ? `(${physical} + ${offset})` : physical);
    const element = (offset: number, width: number): string => `memory${width}[${at(offset)} / ${width}]`;
    const shadowWord = (offset: number): string => `shadows[${at(offset)} ${size < 4 ? ">> 2" : "/ 4"}]`;
    return {
      address,
      shortcut,
      loadShadow: (offset, width, bet): string => {
        if (width === 4) return this.betPlain(shadowWord(offset), bet);
        // The other bytes of the word make no difference to a step, and so must make none to the bet.
        const word = this.value(shadowWord(offset));
        const lane = `(${physical} & 3)`;
        if (!this.mayBet(bet)) return this.value(extracted(word, lane, width));
        this.betAgainst(hasShadow(word, lane, width), bet, "");
        return PLAIN;
      },
      storeShadow: (offset, width, shadow): (() => void) => {
        const note = shadow === PLAIN ? "" : touch(physical);
        if (width === 4) return (): void => this.line(`${shadowWord(offset)} = ${shadow}; ${note}`);
        const old = this.betPlain(shadowWord(offset), Bet.overwritten);
        const merged = inserted(old, shadow, `(${physical} & 3)`, width);
        return (): void => {
          if (old !== PLAIN || shadow !== PLAIN)
            this.line(
              `if ((${old} | ${shadow}) !== ${PLAIN}) { ${shadowWord(offset)} = ${merged}; ${note} }`,
            );
        };
      },
      load: element,
      store: (offset, width, value): void => {
        this.line(`${element(offset, width)} = ${value};`);
        this.path.forgetWords();
      },
    };
  }

  private openInWindow(access: Access): Opened {
    const place = this.placeInWindow(access);
    const word = (): string => place.window.word("memory4", place.offset);
    return {
      address: "",
      shortcut: "",
      loadShadow: (_offset, _size, bet): string => this.loadShadowAt(place, bet),
      storeShadow: (_offset, _size, shadow) => (): void => this.storeShadowAt(place, shadow),
      load: (): string => {
        const known = this.path.values.at(place);
        if (known) return known;
        const name = this.temporary();
        this.lines.push(() => `const ${name} = ${word()};`);
        this.path.values.noteLoad(place, name);
        return name;
      },
      store: (_offset, _size, value): void => {
        const name = this.value(value);
        this.lines.push(() => `${word()} = ${name};`);
        this.path.values.noteStore(place, name);
      },
    };
  }

  private loadShadowAt(place: Anchor, bet: number): string {
    let loaded = this.path.shadows.at(place);
    if (loaded === PLAIN) return PLAIN;
    if (loaded === undefined) {
      const name = this.temporary();
      this.lines.push(() => `const ${name} = ${place.window.word("shadows", place.offset)};`);
      loaded = name;
    }
    const shadow = this.betPlain(loaded, bet);
    this.path.shadows.noteLoad(place, shadow);
    return shadow;
  }

  private storeShadowAt(place: Anchor, shadow: string): void {
    if (this.path.shadows.at(place) === shadow) return;
    const name = this.value(shadow);
    this.lines.push(() => `${place.window.word("shadows", place.offset)} = ${name};`);
    this.path.shadows.noteStore(place, name);
  }

  betPlain(shadow: string, bet: number): string {
    if (!this.mayBet(bet)) return this.value(shadow);
    this.line(`if (${shadow} !== ${PLAIN}) ${this.giveUp()}`);
    return PLAIN;
  }

  betAgainst(condition: string, bet: number, statement: string): void {
    if (this.mayBet(bet)) this.line(`if (${condition}) ${this.giveUp()}`);
    else {
      this.line(`if (${condition}) { ${this.publish()} ${statement} }`);
      this.committed = true;
      this.path.forgetWords();
    }
  }

  private mayBet(bet: number): boolean {
    return !this.committed && (this.lostBets & (1 << bet)) === 0;
  }

  protected override enterFrame(prologue: Prologue): void {
    if (prologue.marks && !this.observers.stackAccesses) {
      for (const { offset, shadow } of prologue.marks)
        this.storeShadowAt(this.placeInWindow({ operand: memory(ESP, offset, 4), write: true }), `${shadow}`);
    } else {
      super.enterFrame(prologue);
      this.path.forgetWords();
    }
  }

  /** In the window that the base register points into, if that can grow; otherwise in a new one. */
  private placeInWindow({ operand: { base, displacement }, write }: Access): Anchor {
    const register = REGISTER_NAMES[base];
    const anchor = this.path.anchors.get(register);
    if (anchor?.window.include(anchor.offset + displacement, write))
      return { window: anchor.window, offset: anchor.offset + displacement };
    const window = new StackWindow(this.temporary(), register, displacement, write, this.observers.shadows);
    this.checkWindow(window, base);
    this.path.setAnchor(register, { window, offset: -displacement });
    return { window, offset: 0 };
  }

  /** An anchor goes with its value, so EBP has one again when it is popped. */
  override value(expression: string): string {
    const name = super.value(expression);
    this.path.setAnchor(name, this.path.anchors.get(expression));
    return name;
  }

  override setRegister(index: number, value: string): void {
    super.setRegister(index, value);
    this.path.setAnchor(REGISTER_NAMES[index], this.path.anchors.get(value));
    this.path.changed.add(index);
  }

  override offsetRegister(index: number, source: number, offset: number): void {
    const anchor = this.path.anchors.get(REGISTER_NAMES[source]);
    super.offsetRegister(index, source, offset);
    this.path.setAnchor(REGISTER_NAMES[index], anchor && { ...anchor, offset: anchor.offset + offset });
  }

  /** What is learnt in the body does not hold after it. */
  override when(condition: string, body: () => void): void {
    const before = new Map(this.path.anchors);
    super.when(condition, body);
    const { anchors } = this.path;
    for (const [name, anchor] of anchors) if (before.get(name) !== anchor) anchors.delete(name);
    this.path.forgetWords();
  }
}
