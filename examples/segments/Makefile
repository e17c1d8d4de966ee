# 32-bit code with no C library. gcc compiles a fault's handler only if it is told to use no floating point.
CFLAGS = -m32 -march=i586 -g -Wall -ffreestanding -fno-pie -fno-stack-protector -mgeneral-regs-only
# The kernel is loaded at 1 MiB, and entered at start.
LDFLAGS = -nostdlib -static -no-pie -Wl,-Ttext-segment=0x100000,-e,start

segments.elf: segments.c
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $<
