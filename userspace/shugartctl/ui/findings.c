// SPDX-License-Identifier: GPL-2.0
/* What a check of the board has found, one subject at a time. */
#include "shugartctl/ui/ui.h"

void findings_begin(struct findings *findings, bool json)
{
	*findings = (struct findings){ .json = json };
	if (findings->json) {
		json_open(NULL, '{');
		json_open("findings", '[');
	}
}

void finding(struct findings *findings, enum verdict verdict, const char *subject,
	     const char *format, ...)
{
	static const char *const words[] = { "ok", "note", "fault" };
	char text[512];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	findings->faults += verdict == FAULT;

	if (!findings->json) {
		printf("%-6s%-15s%s\n", words[verdict], subject, text);
		fflush(stdout);
		return;
	}
	json_open(NULL, '{');
	json_string("verdict", words[verdict]);
	json_string("subject", subject);
	json_string("text", text);
	json_close();
}

/* @configuration may be NULL. Returns the exit status. */
int findings_end(struct findings *findings, const char *configuration)
{
	if (findings->json) {
		json_close();
		json_number("faults", findings->faults);
		json_string("configuration", configuration);
		json_close();
	} else if (configuration) {
		printf("\n%s", configuration);
	}
	return findings->faults ? STATUS_FLAWED : STATUS_OK;
}
