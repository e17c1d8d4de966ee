/* A menu that reads the console in each of its modes. */
#include <xinu.h>

process main(void)
{
	char line[16];
	int32 n, c;

	n = read(CONSOLE, line, 4);
	printf("short read: %d, %d left\n", n, control(CONSOLE, TC_ICHARS, 0, 0));
	printf("the rest: %s", fgets(line, sizeof line, CONSOLE));
	printf("edited: %s", fgets(line, sizeof line, stdin));
	printf("killed: %s", fgets(line, sizeof line, stdin));
	printf("end of file: %d\n", getchar());
	sleepms(20);
	control(CONSOLE, TC_MODEK, 0, 0);
	c = getc(CONSOLE);
	n = getc(CONSOLE);
	printf("cbreak: %d %d\n", c, n);
	sleepms(20);
	control(CONSOLE, TC_MODER, 0, 0);
	n = read(CONSOLE, line, 3);
	printf("raw: %d %d %d %d\n", n, line[0], line[1], line[2]);
	printf("bad: %d %d\n", control(CONSOLE, 77, 0, 0), getc(99));
	printf("null: %d %d\n", write(NULLDEV, line, 3), write(CONSOLE, line, 0));
	sleepms(50);
	return OK;
}
