// SPDX-License-Identifier: GPL-2.0
/*
 * A client of Greaseweazle's protocol for the VM, in which gw itself is slow to start. It
 * does the steps on its command line, and prints a word for each. It shares no code with
 * the server.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "image/kinds/scp.h"

#define PATIENCE_MS 20000
#define EDGES_MAX 512
#define FLUX_MAX (2 << 20)

static const char usage[] =
	"usage: gwclient PORT STEP...\n"
	"  hello                 flushes, and asks for the firmware, as gw does\n"
	"  start                 that, and selects the drive and starts its motor\n"
	"  ask BYTES COUNT       prints the status, and COUNT bytes of data; BYTES is like 2,3,40\n"
	"  send BYTES\n"
	"  read MS EDGES         prints STATUS/EDGES/MS, and keeps each whole turn in turnN.scp\n"
	"  write SCP CUE END PERCENT   that much of a turn of the file's first track\n"
	"  erase MS\n"
	"  pace MS               from now on, pauses that long after each 1024 bytes\n"
	"  run COMMAND";

static int fd;
static char **args;
static u32 tick_ns = 1, pause_us;

static const char *word(void)
{
	if (!*args)
		errx(2, "%s", usage);
	return *args++;
}

static u32 number(void)
{
	return strtoul(word(), NULL, 0);
}

static u8 get(void)
{
	static u8 buffer[4096];
	static ssize_t taken, filled;

	if (taken == filled) {
		if (poll(&(struct pollfd){ fd, POLLIN }, 1, PATIENCE_MS) != 1)
			errx(1, "no reply");
		filled = read(fd, buffer, sizeof(buffer));
		taken = 0;
	}
	if (filled <= 0)
		errx(1, "the server has gone");
	return buffer[taken++];
}

static void put(const void *bytes, size_t size)
{
	for (size_t done = 0, count; done < size; done += count) {
		count = min_t(size_t, size - done, 1024);
		if (write(fd, bytes + done, count) != count)
			err(1, "cannot send");
		if (pause_us && done + count < size)
			usleep(pause_us);
	}
}

static u8 ask(const u8 *request)
{
	put(request, request[1]);
	if (get() != request[0])
		errx(1, "the reply is not to command %u", request[0]);
	return get();
}

static u8 flux_status(void)
{
	return ask((u8[]){ 9, 2 });
}

static void hello(void)
{
	u8 info[32];

	tcflush(fd, TCIOFLUSH);
	if (ask((u8[]){ 0, 3, 0 }))
		errx(1, "no firmware");
	for (u32 i = 0; i < sizeof(info); i++)
		info[i] = get();
	tick_ns = NSEC_PER_SEC / get_unaligned_le32(info + 4);
	printf("hello");
}

static void start(void)
{
	hello();
	printf("/%u", ask((u8[]){ 14, 3, 1 })	      ?:
			      ask((u8[]){ 12, 3, 0 }) ?:
							ask((u8[]){ 6, 4, 0, 1 }));
}

static size_t parse_bytes(u8 bytes[256])
{
	char *text = (char *)word();
	size_t size = 0;

	while (*text && size < 256) {
		bytes[size++] = strtoul(text, &text, 0);
		text += *text == ',';
	}
	return size;
}

static void ask_step(void)
{
	u8 request[256] = {}, status;
	u32 count;

	parse_bytes(request);
	count = number();
	status = ask(request);
	printf("%u", status);
	while (!status && count--)
		printf("/%u", get());
}

static void send_step(void)
{
	u8 bytes[256];

	put(bytes, parse_bytes(bytes));
	printf("sent");
}

/* With a quarter turn more, if there is as much. */
static void keep_turn(u32 index, struct shugart_flux rest, u32 period_ns)
{
	static struct scp_writer writer;
	struct turn turn = { { rest.ns, shugart_flux_within(rest, period_ns / 4 * 5) }, period_ns };
	char name[32];
	FILE *file;

	snprintf(name, sizeof(name), "turn%u.scp", index);
	file = fopen(name, "w");
	if (!file)
		err(2, "%s", name);
	scp_create(&writer, file, 1, 0);
	if (scp_write_turn(&writer, 0, 0, &turn) || scp_finish(&writer) || fclose(file))
		errx(2, "cannot write %s", name);
}

static void read_step(void)
{
	static u16 ns[FLUX_MAX];
	static u64 edge_ns[EDGES_MAX];
	static u32 edge_at[EDGES_MAX];
	const u32 ticks = number() * NSEC_PER_MSEC / tick_ns, wanted = number();
	u8 byte, status = ask((u8[]){ 7, 8, ticks, ticks >> 8, ticks >> 16, ticks >> 24, wanted,
				      wanted >> 8 });
	u64 now = 0, pulse = 0;
	u32 count = 0, edges = 0;

	while (!status && (byte = get())) {
		u32 value = byte, operation = byte == 255 ? get() : 0;

		if (operation)
			value = 0;
		for (u32 shift = 0; operation && shift < 28; shift += 7)
			value |= (u32)get() >> 1 << shift;
		if (!operation && byte >= 250)
			value = 250 + (byte - 250) * 255 + get() - 1;
		if (operation == 1 && edges < EDGES_MAX) {
			edge_at[edges] = count;
			edge_ns[edges++] = now + (u64)value * tick_ns;
			continue;
		}
		now += (u64)value * tick_ns;
		if (!operation && count < FLUX_MAX) {
			ns[count++] = min_t(u64, now - pulse, SHUGART_NO_PULSE - 1);
			pulse = now;
		}
	}
	printf("%u/%u/%llu", status ?: flux_status(), edges,
	       (wanted && edges ? edge_ns[edges - 1] - edge_ns[0] + 500000 : now + 500000) /
		       1000000);
	if (!edges && count)
		keep_turn(0, (struct shugart_flux){ ns, count }, min_t(u64, now, NSEC_PER_SEC));
	for (u32 i = 0; i + 1 < edges && edge_ns[i + 1] - edge_ns[i] > 100000000; i++)
		keep_turn(i, (struct shugart_flux){ ns + edge_at[i], count - edge_at[i] },
			  edge_ns[i + 1] - edge_ns[i]);
}

static struct turn load_turn(const char *path)
{
	static u16 ns[TURN_FLUX_MAX];
	static struct image comment;
	static struct input input;
	FILE *file = fopen(path, "r");
	struct flux_source *source = NULL;
	struct turn turn;

	if (file && !input_begin(&input, file, path))
		source = scp_kind.open_flux(&input, &comment);
	if (!source || source->select(source, 0, 0) <= 0 || source->read(source, 0, ns, &turn))
		errx(2, "cannot read %s", path);
	flux_source_free(source);
	fclose(file);
	return turn;
}

static void write_step(void)
{
	static u8 bytes[FLUX_MAX];
	const struct turn turn = load_turn(word());
	const u8 cue = number(), end = number();
	const u64 length_ns = (u64)turn.period_ns * number() / 100;
	u8 status = ask((u8[]){ 8, 4, cue, end });
	size_t size = 0;
	u64 ns = 0;

	/* The first interval is only a part of one, and so is not repeated. */
	for (u32 i = 0; ns < length_ns && size + 3 < sizeof(bytes);
	     i = i % (turn.flux.count - 1) + 1) {
		u32 ticks = (ns + turn.flux.ns[i]) / tick_ns - ns / tick_ns;

		ns += turn.flux.ns[i];
		if (ticks >= 250)
			bytes[size++] = 250 + (ticks - 250) / 255;
		bytes[size++] = ticks < 250 ? ticks : 1 + (ticks - 250) % 255;
	}
	bytes[size++] = 0;
	if (!status) {
		put(bytes, size);
		get();
	}
	printf("%u", status ?: flux_status());
}

static void erase_step(void)
{
	const u32 ticks = number() * NSEC_PER_MSEC / tick_ns;
	u8 status = ask((u8[]){ 17, 6, ticks, ticks >> 8, ticks >> 16, ticks >> 24 });

	if (!status)
		get();
	printf("%u", status ?: flux_status());
}

static void pace_step(void)
{
	pause_us = 1000 * number();
	printf("paced");
}

static void run_step(void)
{
	fflush(stdout);
	/* NOLINTNEXTLINE(cert-env33-c): running the test's own command is the purpose. */
	printf("%s", system(word()) ? "failed" : "ran");
}

static const struct {
	const char *name;
	void (*run)(void);
} steps[] = {
	{ "hello", hello },	 { "start", start },	{ "ask", ask_step },
	{ "send", send_step },	 { "read", read_step }, { "write", write_step },
	{ "erase", erase_step }, { "pace", pace_step }, { "run", run_step },
};

int main(int argc, char **argv)
{
	args = argv + 1;
	fd = open(word(), O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (fd < 0)
		err(1, "%s", argv[1]);
	while (*args) {
		const char *name = word();
		u32 i = 0;

		while (strcmp(steps[i].name, name) != 0)
			if (++i == ARRAY_SIZE(steps))
				errx(2, "%s", usage);
		steps[i].run();
		putchar(*args ? ' ' : '\n');
	}
	return 0;
}
