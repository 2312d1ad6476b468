// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* chtctl: the command line of /dev/chtable. */
#include "chtctl.h"

/* The groups of options that a command can take. */
#define OPTION_DRY_RUN	0x1
#define OPTION_JSON	0x2
#define OPTION_CSV	0x4
#define OPTION_INPUT	0x8
#define OPTION_ALL	0x10
#define FILE_OPTIONS	(OPTION_CSV | OPTION_INPUT)

#define OPERANDS_MAX	3

static struct args args;

static const struct command {
	const char *word;
	const char *usage;
	const char *help;
	int (*run)(const struct args *args);
	int nr_operands;
	bool takes_key;
	bool any_name;		/* a switched rhashtable's name follows no rule */
	unsigned int options;
} commands[] = {
	{ "create", "NAME", "create a table", cmd_create, .nr_operands = 1 },
	{ "drop", "NAME", "free a table and all that it holds", cmd_drop, .nr_operands = 1 },
	{ "list", "[--all] [--json]", "print the device's tables, or all in the kernel", cmd_list,
	  .nr_operands = 0, .options = OPTION_ALL | OPTION_JSON },
	{ "put", "NAME KEY VALUE", "set a key's value", cmd_put,
	  .nr_operands = 3, .takes_key = true },
	{ "get", "NAME KEY", "print a key's value", cmd_get, .nr_operands = 2, .takes_key = true },
	{ "del", "NAME KEY", "delete a key", cmd_del, .nr_operands = 2, .takes_key = true },
	{ "load", "[--dry-run] NAME FILE", "store FILE's pairs, or only print them", cmd_load,
	  .nr_operands = 2, .options = FILE_OPTIONS | OPTION_DRY_RUN },
	{ "verify", "NAME FILE", "look up FILE's keys and as many absent ones", cmd_verify,
	  .nr_operands = 2, .options = FILE_OPTIONS },
	{ "unload", "NAME FILE", "delete FILE's keys", cmd_unload,
	  .nr_operands = 2, .options = FILE_OPTIONS },
	{ "dump", "[--csv] NAME", "print all pairs, as load reads them", cmd_dump,
	  .nr_operands = 1, .options = OPTION_CSV },
	{ "stats", "NAME [--json]", "print a table's statistics", cmd_stats,
	  .nr_operands = 1, .any_name = true, .options = OPTION_JSON },
	{ "check", "NAME", "check a table's structure", cmd_check,
	  .nr_operands = 1, .any_name = true },
	{}
};

/* getopt_long() would also take abbreviations, which a new option could break. */
static const struct option {
	const char *word;
	unsigned int group;
	bool *flag;
	const char **string;	/* gets the argument, if there is no @flag */
	const char *argument;
	const char *help;
} options[] = {
	{ "--csv", OPTION_CSV, &args.format.csv,
	  .help = "FILE is CSV, as one named *.csv is taken to be" },
	{ "--separator", OPTION_INPUT, .string = &args.format.separator, .argument = "CHAR",
	  .help = "what separates columns: a character, tab or whitespace" },
	{ "--header", OPTION_INPUT, &args.format.header,
	  .help = "the first row names the columns" },
	{ "--comments", OPTION_INPUT, &args.format.comments,
	  .help = "skip lines that start with #" },
	{ "--encoding", OPTION_INPUT, .string = &args.format.encoding, .argument = "NAME",
	  .help = "FILE's encoding, such as windows-1252 or latin1" },
	{ "--key", OPTION_INPUT, .string = &args.format.key, .argument = "COLUMN",
	  .help = "the keys' column, by number from 1 or by name" },
	{ "--value", OPTION_INPUT, .string = &args.format.value, .argument = "COLUMN",
	  .help = "the values' column, likewise" },
	{ "--dry-run", OPTION_DRY_RUN, .flag = &args.dry_run },
	{ "--all", OPTION_ALL, .flag = &args.all },
	{ "--json", OPTION_JSON, .flag = &args.json },
	{}
};

static int help(void)
{
	const struct command *cmd;
	const struct option *option;

	puts("Usage: chtctl COMMAND [ARGUMENT]...\n");
	for (cmd = commands; cmd->word; cmd++)
		printf("  %-6s %-22s %s\n", cmd->word, cmd->usage, cmd->help);
	puts("\nOptions of load, verify and unload:");
	for (option = options; option->help; option++)
		printf("  %s %-*s %s\n", option->word, 17 - (int)strlen(option->word),
		       option->argument ?: "", option->help);
	printf("\n"
	       "FILE has a key, a tab and an optional value on each line; - is standard input.\n"
	       "Text is literal, except that a key or value written as $'...' takes the escapes\n"
	       "\\\\ \\' \\t \\n \\r and \\xHH. The last value of a key wins. load creates the table\n"
	       "if need be, and changes nothing unless all of FILE parses.\n"
	       "\n"
	       "A key has at most %u bytes and a value %u.\n"
	       "Exit status: 0 for success, 1 for an absent key, a mismatch or a corrupt table,\n"
	       "2 for an error.\n",
	       CHTABLE_KEY_MAX, CHTABLE_VALUE_MAX);
	return 0;
}

static bool is_help(const char *arg)
{
	return !strcmp(arg, "--help") || !strcmp(arg, "-h");
}

/* Apply the option that starts @argv. Return true if it took the next word as its argument. */
static bool take_option(const struct command *cmd, char **argv)
{
	const char *equals = strchr(argv[0], '='), *argument = equals ? equals + 1 : argv[1];
	size_t len = strcspn(argv[0], "=");
	const struct option *option;

	for (option = options; option->word; option++)
		if (len == strlen(option->word) && !memcmp(argv[0], option->word, len))
			break;
	if (!(option->group & cmd->options))
		die(argv[0], "%s has no such option; try chtctl --help", cmd->word);

	if (option->flag) {
		if (equals)
			die(option->word, "this option takes no argument");
		*option->flag = true;
		return false;
	}

	if (!argument)
		die(option->word, "this option needs an argument, %s", option->argument);
	*option->string = argument;
	if (option->string == &args.format.separator &&
	    !format_set_separator(&args.format, argument))
		die(argument,
		    "--separator takes tab, whitespace, or one character that is not a double quote or a line end");
	return !equals;
}

static int run(const struct command *cmd, int argc, char **argv)
{
	const char *operands[OPERANDS_MAX] = {};
	bool literal = false;
	int i, nr = 0;

	for (i = 0; i < argc; i++) {
		const char *arg = argv[i];

		/* Any key may follow the name. "--" is one too, unless it is spare. */
		if (cmd->takes_key && nr == 1 && !literal) {
			literal = true;
			if (!strcmp(arg, "--") && argc - i == cmd->nr_operands)
				continue;
		}

		if (literal || arg[0] != '-' || !arg[1]) {
			if (nr < OPERANDS_MAX)
				operands[nr] = arg;
			nr++;
		} else if (!strcmp(arg, "--")) {
			literal = true;
		} else if (is_help(arg)) {
			return help();
		} else if (take_option(cmd, argv + i)) {
			i++;
		}
	}

	if (args.format.csv && args.format.whitespace)
		die(NULL,
		    "CSV has one character between its columns; use --csv --separator ' ', or --separator whitespace alone");
	if (nr != cmd->nr_operands)
		die(NULL, "usage: chtctl %s %s", cmd->word, cmd->usage);
	if (nr && !cmd->any_name)
		check_name(operands[0]);
	args.name = operands[0];
	args.key = operands[1];
	args.file = operands[1];
	args.value = operands[2];
	args.format.keys_only = cmd->run == cmd_unload;
	return cmd->run(&args);
}

static const struct command *find_command(const char *word)
{
	const struct command *cmd;

	for (cmd = commands; cmd->word; cmd++)
		if (!strcmp(word, cmd->word))
			return cmd;
	die(word, "no such command; try chtctl --help");
}

int main(int argc, char **argv)
{
	int status;

	/* One write for each message, so that those of two processes do not mix. */
	setvbuf(stderr, NULL, _IOLBF, BUFSIZ);

	if (argc < 2)
		die(NULL, "no command; try chtctl --help");
	if (is_help(argv[1]) || !strcmp(argv[1], "help"))
		status = help();
	else
		status = run(find_command(argv[1]), argc - 2, argv + 2);

	fflush(stdout);
	check_stdout();
	return status;
}
