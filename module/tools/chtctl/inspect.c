// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* The commands that tell of whole tables, as text or as JSON: list, stats and check. */
#include "chtctl.h"

/* Print @s as a JSON string, or else as a field that is safe on a terminal. */
static void print_text(const char *s, bool json)
{
	if (!json) {
		field_print(stdout, s, strlen(s));
		return;
	}
	putchar('"');
	for (; *s; s++) {
		if (*s == '"' || *s == '\\')
			printf("\\%c", *s);
		else if (*s >= ' ' && *s <= '~')
			putchar(*s);
		else
			printf("\\u%04x", (unsigned char)*s);
	}
	putchar('"');
}

/* Likewise, but a number stays a number, if JSON allows its form. */
static void print_value(const char *s, bool json)
{
	size_t whole = strspn(s, DIGITS);
	size_t decimals = s[whole] == '.' ? strspn(s + whole + 1, DIGITS) : 0;
	bool number = whole && (whole == 1 || *s != '0') && !s[whole + !!decimals + decimals];

	print_text(s, json && !number);
}

struct listing {
	const struct args *args;
	size_t nr;
};

/* The device registers its named tables in debugfs as any module does. */
static const char *kind_of(const char *name, bool switched)
{
	struct device dev;

	if (switched)
		return "rhashtable";
	if (!device_find(name, &dev))
		return "module";
	close(dev.fd);
	return "device";
}

static void print_table(void *arg, const char *name, const char *id, bool switched)
{
	struct listing *list = arg;
	const char *kind = list->args->all ? kind_of(name, switched) : NULL;
	bool json = list->args->json;

	if (json)
		printf("%s{\"name\": ", list->nr++ ? ", " : "[");
	print_text(name, json);
	if (kind) {
		fputs(json ? ", \"id\": " : "\t", stdout);
		if (id)
			print_value(id, json);
		else
			fputs(json ? "null" : "-", stdout);
		printf(json ? ", \"kind\": \"%s\"" : "\t%s", kind);
	}
	putchar(json ? '}' : '\n');
	check_stdout();
}

int cmd_list(const struct args *args)
{
	struct listing list = { .args = args };

	if (args->all) {
		if (!debugfs_usable())
			return EXIT_TROUBLE;
		debugfs_list(print_table, &list);
	} else {
		struct device dev = device_open(NULL, O_RDONLY);
		struct chtable_ioc_name next = {};

		while (device_call(dev, CHTABLE_IOC_LIST, &next, ENOENT))
			print_table(&list, next.name, NULL, false);
	}
	if (args->json)
		puts(list.nr ? "]" : "[]");
	return 0;
}

/* A table's statistics, in the order of printing. They are gathered once, and never freed. */
struct figures {
	struct figure {
		const char *name, *value;
	} *all;
	size_t nr;
};

/* Of two figures with one name, the first stays. */
static void add_figure(void *arg, const char *name, const char *value)
{
	struct figures *figures = arg;
	size_t i;

	for (i = 0; i < figures->nr; i++)
		if (!strcmp(figures->all[i].name, name))
			return;
	figures->all = check_alloc(reallocarray(figures->all, i + 1, sizeof(*figures->all)));
	figures->all[figures->nr++] = (struct figure){ name, check_alloc(strdup(value)) };
}

static void add_count(struct figures *figures, const char *name, unsigned long long count)
{
	char value[32];

	snprintf(value, sizeof(value), "%llu", count);
	add_figure(figures, name, value);
}

/* New figures come last, for scripts that go by position. */
static void add_device_figures(struct figures *figures, struct device dev)
{
	struct chtable_ioc_stats stats = {};
	char load[32];

	device_call(dev, CHTABLE_IOC_STATS, &stats, 0);
	snprintf(load, sizeof(load), "%.3f", stats.slots ? (double)stats.entries / stats.slots : 0);
	add_count(figures, "entries", stats.entries);
	add_count(figures, "segments", stats.segments);
	add_count(figures, "slots", stats.slots);
	add_count(figures, "depth", stats.depth);
	add_count(figures, "bytes", stats.bytes);
	add_count(figures, "splits", stats.splits);
	add_count(figures, "merges", stats.merges);
	add_count(figures, "failures", stats.failures);
	add_count(figures, "used_bytes", stats.used_bytes);
	add_count(figures, "max_bytes", stats.max_bytes);
	add_figure(figures, "load", load);
	add_count(figures, "retired_bytes", stats.retired_bytes);

	/* The device serves users who cannot read debugfs, so an error there is none here. */
	debugfs_registered_stats(dev.name, add_figure, figures);
	/* This fails if the table was dropped meanwhile, and its name perhaps reused. */
	device_call(dev, CHTABLE_IOC_STATS, &stats, 0);
}

int cmd_stats(const struct args *args)
{
	struct figures figures = {};
	bool json = args->json;
	struct device dev;
	size_t i;

	if (device_find(args->name, &dev)) {
		add_device_figures(&figures, dev);
	} else if (debugfs_usable()) {
		debugfs_stats(args->name, add_figure, &figures);
	} else {
		/* Only a module's table can have such a name. */
		if (name_suits_debugfs(args->name) && !name_is_valid(args->name))
			return EXIT_TROUBLE;
		/* Neither way leads to the table, so let the device give its reason too. */
		check_name(args->name);
		add_device_figures(&figures, device_attach(args->name, O_RDONLY));
	}

	fputs(json ? "{" : "", stdout);
	for (i = 0; i < figures.nr; i++) {
		fputs(json && i ? ", " : "", stdout);
		print_text(figures.all[i].name, json);
		fputs(json ? ": " : " ", stdout);
		print_value(figures.all[i].value, json);
		fputs(json ? "" : "\n", stdout);
	}
	fputs(json ? "}\n" : "", stdout);
	return 0;
}

int cmd_check(const struct args *args)
{
	const char *verdict;

	if (!debugfs_usable())
		return EXIT_TROUBLE;
	verdict = debugfs_check(args->name);
	print_text(verdict, false);
	putchar('\n');
	return strcmp(verdict, "ok") ? EXIT_MISMATCH : 0;
}
