/* shell.c - reads lines, and runs each as a command in a process of its own */
#include "../lib/library.h"

/* A line as words, each ended by a NUL. A command's process is given a copy, as its arguments on its own stack. */
struct line {
	int32	count;
	char	words[(SHELL_BUFLEN + 3) & ~3];
};

/* Returns the length of the line, or EOF. */
static int32 read_line(did32 device, char *typed)
{
	int32 length = 0, c;

	while ((c = getc(device)) != '\n' && c != '\r') {
		if (c < 0 || device != CONSOLE)
			return EOF;
		if (length < SHELL_BUFLEN - 1)
			typed[length++] = c == NULLCH || c == '\t' ? ' ' : c;
	}
	return length;
}

/* Splits at blanks that are not between quotes. Returns what is wrong with the line, or NULL. */
static char *split(char *typed, int32 length, struct line *line)
{
	char *to = line->words, quote = NULLCH;
	bool8 in_word = FALSE;

	for (int32 i = 0; i < length; i++) {
		char c = typed[i];

		if (!quote && (c == '<' || c == '>' || c == '|'))
			return "this shell has no files or pipes; xinu-mem boot runs a kernel that has them";
		if (!quote && c == ' ') {
			to += in_word;
			in_word = FALSE;
			continue;
		}
		line->count += !in_word;
		in_word = TRUE;
		if (quote ? c == quote : c == '"' || c == '\'')
			quote = quote ? NULLCH : c;
		else
			*to++ = c;
	}
	if (quote)
		return "a quote is not closed";
	return line->count > SHELL_MAXTOK ? "the line has too many words" : NULL;
}

static const struct cmdent *command_named(char *name)
{
	for (uint32 i = 0; i < ncmd; i++)
		if (strncmp(cmdtab[i].cname, name, SHELL_BUFLEN) == 0)
			return &cmdtab[i];
	return NULL;
}

static process run_command(const struct cmdent *command, struct line line)
{
	char *args[SHELL_MAXTOK + 1], *word = line.words;

	for (int32 i = 0; i < line.count; i++) {
		args[i] = word;
		word += strlen(word) + 1;
	}
	args[line.count] = NULL;
	return command->cfunc(line.count, args);
}

/* Returns what went wrong, or NULL. */
static char *start_command(const struct cmdent *command, struct line *line, bool8 in_background)
{
	pid32 child = create(run_command, SHELL_CMDSTK, SHELL_CMDPRIO, command->cname, 1 + sizeof *line / 4,
			     command, *line);

	if (child == SYSERR)
		return "there is no process or no memory left for the command";
	recvclr();
	resume(child);
	/* The news of the child's end is lost if that of a background command is in the mailbox just then. */
	while (!in_background && !isbadpid(child) && receive() != child)
		;
	return NULL;
}

REPLACEABLE process shell(did32 device)
{
	char typed[SHELL_BUFLEN];

	fprintf(device, "\n" SHELL_STRTMSG "\n");
	for (;;) {
		struct line line = { 0 };
		const struct cmdent *command;
		bool8 in_background;
		char *problem;
		int32 length;

		fprintf(device, SHELL_PROMPT);
		if ((length = read_line(device, typed)) == EOF) {
			fprintf(device, "\n");
			break;
		}
		while (length > 0 && typed[length - 1] == ' ')
			length--;
		in_background = length > 0 && typed[length - 1] == '&';
		problem = split(typed, length - in_background, &line);
		if (problem == NULL && line.count > 0) {
			if ((command = command_named(line.words)) == NULL)
				fprintf(device, "%s: there is no such command; help lists them\n", line.words);
			else if (command->cfunc == xsh_exit)
				break;
			else
				problem = start_command(command, &line, in_background);
		}
		if (problem != NULL)
			fprintf(device, "%s\n", problem);
	}
	fprintf(device, SHELL_EXITMSG);
	return OK;
}
