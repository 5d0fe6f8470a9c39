// SPDX-License-Identifier: GPL-2.0
/* Linux's strings, random numbers and log. */
#include <ctype.h>
#include <sys/uio.h>

#include "os/threads.h"

#define MODULES 2

_Thread_local pid_t user_process;

static int (*module_inits[MODULES])(void);
static FILE *log_file;
static char *log_buffer;
static size_t log_size;

ssize_t strscpy(char *to, const char *from, size_t size)
{
	size_t length = snprintf(to, size, "%s", from);

	return length < size ? (ssize_t)length : -E2BIG;
}

ssize_t strscpy_pad(char *to, const char *from, size_t size)
{
	return strscpy(memset(to, 0, size), from, size);
}

size_t str_has_prefix(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) ? 0 : strlen(prefix);
}

char *strim(char *text)
{
	for (size_t length = strlen(text); length && isspace(text[length - 1]); length--)
		text[length - 1] = '\0';
	return text + strspn(text, " \t\n");
}

int match_string(const char *const *words, size_t count, const char *word)
{
	for (size_t i = 0; i < count && words[i]; i++)
		if (!strcmp(words[i], word))
			return i;
	return -EINVAL;
}

int kstrtoint(const char *text, unsigned int base, int *number)
{
	char *end;

	*number = strtoll(text, &end, base);
	return end == text || *end ? -EINVAL : 0;
}

int kstrtou32(const char *text, unsigned int base, u32 *number)
{
	return kstrtoint(text, base, (int *)number);
}

int kstrtobool(const char *text, bool *value)
{
	*value = *text == '1';
	return *value || *text == '0' ? 0 : -EINVAL;
}

void memset16(u16 *words, u16 value, size_t count)
{
	while (count--)
		*words++ = value;
}

void bitmap_complement(unsigned long *to, const unsigned long *from, unsigned int bits)
{
	for (size_t i = 0; i < DIV_ROUND_UP(bits, CHAR_BIT * sizeof(long)); i++)
		to[i] = ~from[i];
}

/* The driver only compares these sums with each other, so FNV-1a serves as well. */
u32 jhash(const void *bytes, u32 length, u32 seed)
{
	u32 sum = 2166136261 ^ seed;

	for (const u8 *byte = bytes; length--; byte++)
		sum = (sum ^ *byte) * 16777619;
	return sum;
}

void prandom_seed_state(struct rnd_state *state, u64 seed)
{
	memcpy(state, &seed, sizeof(*state));
}

u32 prandom_u32_state(struct rnd_state *state)
{
	return jrand48(state->words);
}

u64 get_random_u64(void)
{
	return (u64)mrand48() << 32 ^ mrand48();
}

/* These return how many bytes they could not copy. */
size_t copy_from_user(void *to, const void *from, size_t size)
{
	const struct iovec ours = { to, size }, theirs = { (void *)from, size };

	if (user_process)
		return size - max(process_vm_readv(user_process, &ours, 1, &theirs, 1, 0), 0);
	memcpy(to, from, size);
	return 0;
}

size_t copy_to_user(void *to, const void *from, size_t size)
{
	const struct iovec ours = { (void *)from, size }, theirs = { to, size };

	if (user_process)
		return size - max(process_vm_writev(user_process, &ours, 1, &theirs, 1, 0), 0);
	memcpy(to, from, size);
	return 0;
}

void *memdup_user(const void *from, size_t size)
{
	void *copy = malloc(size);

	if (!copy_from_user(copy, from, size))
		return copy;
	free(copy);
	return ERR_PTR(-EFAULT);
}

void log_line(const char *prefix, const char *format, ...)
{
	va_list args;

	log_file = log_file ?: open_memstream(&log_buffer, &log_size);
	fprintf(log_file, "[%.6f] %s%s", (double)clock_ns / NSEC_PER_SEC, prefix ?: "",
		prefix ? ": " : "");
	va_start(args, format);
	vfprintf(log_file, format, args);
	va_end(args);
	fflush(log_file);
}

/* All that has been logged. It lasts until the next line is. */
const char *log_text(void)
{
	return log_buffer ?: "";
}

void log_clear(void)
{
	if (log_file)
		fclose(log_file);
	free(log_buffer);
	log_file = NULL;
	log_buffer = NULL;
}

void module_register(int (*init)(void))
{
	static u32 count;

	assert(count < MODULES);
	module_inits[count++] = init;
}

void modules_load(void)
{
	for (u32 i = 0; i < MODULES; i++)
		if (module_inits[i]())
			panic("a module did not load");
}
