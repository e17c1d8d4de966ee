// The names in real Xinu's headers that belong to the parts which only `boot` has.

/** Each part, with patterns for its functions, variables, types, constants and headers. */
const PARTS: Readonly<Record<string, string>> = {
  network: String.raw`
    (udp|ip|icmp|arp|net|eth|tftp|dns|UDP|IP|ICMP|ARP?|ETH|TFTP|DHCP|DNS|NIC|ELOOP|DATE|ZONE|PXE|SYSID|sysid)_\w+
    (udp|icmp|arp)(entry|tab|cache|packet) eth(erPkt|ertab|cblk|loop|control|dispatch|handler|init|read|write|Irq\w+)
    net(in|out|work|packet|bufpool) NetData NET(STK|PRIO|BOOTFILE) PACKLEN ETHER0 Neth elooptab rawin pdumph?
    ip(out|cksum|oqueue) iqentry getlocalip dnslookup dot2ip getport uid32 DHCP dhcpmsg dnspkt
    DNS(TIMEOUT|RETRY|L?PORT|DATASIZ) TIME(ZONE|[RL]PORT|SERVER|TIMEOUT) [nxul]tim2[nxul]tim Date dateinfo ascdate
    isleap SECPER(DY|HR|MN) xsh_(arp|bingid|date|ethstat|netinfo|ns|ping|udp\w+)
    (arp|date|dhcp|dns|ether|ethloop|icmp|ip|net|pxe|tftp|udp)\.h`,
  files: String.raw`
    open close seek mount (F|LFS?|RFS?|RDS?|RM|NM|PIPE|Lf|Rf|rd|rf|pipe)_\w+ [LR]FILE(SYS|\d) RDISK RAM0 NAMESPACE
    PIPE\d? N(rds|ram|rfs|rfl|lfs|lfl|nam|pipem?|pip|NAMES) [id]bid32 ib2(sect|disp) ldentry nmentry nametab nnames
    lf(ib\w+|db\w+|flush|getmode|dir|data|setup|truncate) (lfl|rfl|lfs|rfs|rds|ram|nam)(close|control|getc|init|putc|read|seek|write|open|cblk|tab)
    lfs(check|create) rfs(getmode|ndmsg|comm) rfdata rds(ars|comm|process|ent) rd[qc](add|free|get|dump|node)
    nam(len|map|repl|cpy) pipe(cblk|tab) ramdisk Ram xsh_(cat|ls|tee|rdstest)
    (file|lfilesys|name|pipe|ramdisk|rdisksys|rfilesys)\.h`,
  devices: String.raw`
    init getdev devtab dentry isbaddev NDEVS DEVNAMLEN N(null|tty|sdmc) io(err|null) (in|out)s?[bwl] console_init
    (tty|lp|sdmc)(control|dispatch|getc|handle\w+|init|kickout|putc|read|write|open|close|c?blk|tab) rbr thr fcr dl[lm]
    (TY|UART|uart|io|PCI|pci|PCIBIOS|BIOS32|E1000|M88E1000|INTEL|AMD|ADDR|FLASH|flash|CF[EI]|NVRAM|TRX|trx|SDMC|SMDC|sdmc)_\w+
    (QUARK|quark|IRQ|IRQAGENT\d|RCBA|PABCDRC|PEFGHRC|IGDT|SDT|sd|gdt|MULTIBOOT)_\w+ _82545EM\w+ bios32 flash(tab)? dev_eth
    MAX_(LIVE_BLOCKS|REGIONS) KERNEL_M(IN|AX)_BLOCK bad_block find_pci_\w+ (save|restore)_flags cli remove_irm_protections platinit sizmem mbootinfo mbmregion
    CLOCK(BASE|0) CLK(CNTL|FREQ) clk(count|handler|init|disp) IRQBASE ICU[12] OCR IMR EOI NID NGD idt sd segtr lidt cpuid
    initevec set_evec trap exception girmask getirmask xsh_(devdump|led|nvram)
    (device|e1000e|flash|i386|icu|io|multiboot|pci|quark_\w+|sdmc|uart)\.h`,
  "inner workings": String.raw`
    ctxsw CONTEXT wakeup _ptclear _doscan _f?doprnt lexan addargs SH_\w+ SHELL_(BAN\d|\w+MSG)
    DEBUG_(ASCII|HEX) failif TESTSTK testcase ntests testtab testsuite\.h`,
};

/** How gcc and clang complain of a name or a header that they do not know. */
const UNKNOWN = [
  /error: '(\w+)' undeclared/g,
  /error: (?:use of undeclared identifier|unknown type name) '(\w+)'/g,
  /error: .*(?:incomplete|undefined).* type '(?:const )?struct (\w+)'/g,
  /error: storage size of '\w+' isn't known\n.*?struct\s+(\w+)/g,
  /error: '?(\w+\.h)(?:: No such file|' file not found)/g,
];

export function whyAbsent(name: string): string | undefined {
  const part = Object.keys(PARTS).find((key) =>
    new RegExp(`^(${PARTS[key].trim().split(/\s+/).join("|")})$`).test(name),
  );
  return (
    part &&
    `it is part of real Xinu's ${part}; build the program into a whole kernel, and run that with \`xinu-mem boot\``
  );
}

/** Lines to add to a compiler's errors, each starting with a newline. */
export function notesOnAbsentNames(errors: string): string {
  const names = new Set(UNKNOWN.flatMap((pattern) => [...errors.matchAll(pattern)].map(([, name]) => name)));
  return [...names]
    .filter(whyAbsent)
    .map((name) => `\nnote: '${name}' is not here: ${whyAbsent(name)}`)
    .join("");
}
