// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* The options of the commands. */
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "options.h"
#include "output.h"

#define ARG(member)	offsetof(struct args, member)

static const struct option {
	const char *word;
	/* With one, the member of struct args is a string. Without, it is a bool. */
	const char *argument;
	size_t member;
	unsigned int group;
	const char *help;
} options[] = {
	{ "--csv", NULL, ARG(format.csv), OPTION_CSV,
	  "FILE is CSV, as one named *.csv is taken to be" },
	{ "--separator", "CHAR", ARG(format.separator), OPTION_INPUT,
	  "what separates columns: a character, tab or whitespace" },
	{ "--header", NULL, ARG(format.header), OPTION_INPUT, "the first row names the columns" },
	{ "--comments", NULL, ARG(format.comments), OPTION_INPUT, "skip lines that start with #" },
	{ "--encoding", "NAME", ARG(format.encoding), OPTION_INPUT,
	  "FILE's encoding, such as windows-1252 or latin1" },
	{ "--key", "COLUMN", ARG(format.key), OPTION_INPUT,
	  "the keys' column, by number from 1 or by name" },
	{ "--value", "COLUMN", ARG(format.value), OPTION_INPUT, "the values' column, likewise" },
	{ "--dry-run", NULL, ARG(dry_run), OPTION_DRY_RUN, NULL },
	{ "--all", NULL, ARG(all), OPTION_ALL, NULL },
	{ "--json", NULL, ARG(json), OPTION_JSON, NULL },
	{}
};

/*
 * Apply the option that starts @argv, whose argument follows it or an equals sign.
 * Return how many words it took, or 0 if @groups has no such option.
 */
int option_take(struct args *args, unsigned int groups, char **argv)
{
	const char *equals = strchr(argv[0], '='), *argument;
	size_t len = strcspn(argv[0], "=");
	const struct option *option;

	for (option = options; option->word; option++)
		if (option->group & groups && len == strlen(option->word) &&
		    !memcmp(argv[0], option->word, len))
			break;
	if (!option->word)
		return 0;

	if (!option->argument) {
		if (equals)
			die(option->word, "this option takes no argument");
		*(bool *)((char *)args + option->member) = true;
		return 1;
	}

	argument = equals ? equals + 1 : argv[1];
	if (!argument)
		die(option->word, "this option needs an argument, %s", option->argument);
	*(const char **)((char *)args + option->member) = argument;
	if (option->member == ARG(format.separator) &&
	    !format_set_separator(&args->format, argument))
		die(argument,
		    "--separator takes tab, whitespace, or one character that is not a double quote or a line end");
	return equals ? 1 : 2;
}

void options_check(const struct args *args)
{
	if (args->format.csv && args->format.whitespace)
		die(NULL,
		    "CSV has one character between its columns; use --csv --separator ' ', or --separator whitespace alone");
}

void options_help(void)
{
	const struct option *option;

	for (option = options; option->help; option++)
		printf("  %s %-*s %s\n", option->word, 17 - (int)strlen(option->word),
		       option->argument ?: "", option->help);
}
