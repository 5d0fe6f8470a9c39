// SPDX-License-Identifier: GPL-2.0
/* The server's pseudo-terminal, with one client coming hard on the heels of another. */
#include <fcntl.h>
#include <poll.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "unit.h"
#include "shugartctl/serve/serve.h"

#define PATIENCE_SECONDS 300 /* only for a test that fails */
/* The server takes at least this many reads over the first client's nonsense. */
#define READS 3

static const u8 greeting[] = { 0, 3, 0 }, reply[] = { 0, 0 };

static struct {
	struct link *link;
	int client;
	bool flushes;
	u32 reads_left; /* the next client comes just before the last of them */
	double deadline;
} scene;

double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / NSEC_PER_SEC;
}

bool interrupted(void)
{
	return seconds() > scene.deadline;
}

static void open_client(void)
{
	if (scene.client >= 0)
		close(scene.client);
	scene.client = open(scene.link->name, O_RDWR | O_NOCTTY);
	assert_true(scene.client >= 0);
}

/* This takes the place of the C library's, so that a client can come at an exact moment. */
ssize_t read(int fd, void *bytes, size_t size)
{
	if (scene.reads_left && fd == scene.link->fd && !--scene.reads_left) {
		open_client();
		if (scene.flushes)
			tcflush(scene.client, TCIOFLUSH);
		assert_int_equal(write(scene.client, greeting, sizeof(greeting)), sizeof(greeting));
	}
	return readv(fd, &(struct iovec){ bytes, size }, 1);
}

static bool ignore_tick(void *context, double moved_at)
{
	return true;
}

/* Pass over all else, and return what comes of the answer to the first greeting. */
static enum link_event answer_greeting(struct link *link)
{
	for (u32 matched = 0; matched < sizeof(greeting);) {
		size_t size = 1;
		u8 byte;
		enum link_event event = link_read(link, &byte, &size, true);

		if (event == LINK_ENDED)
			return event;
		matched = !event && byte == greeting[matched] ? matched + 1 : 0;
	}
	return link_write(link, reply, sizeof(reply));
}

static void serve_two_clients(const char *name, bool first_has_gone, bool flushes, u32 reads)
{
	const int device = open("/dev/null", O_RDONLY);
	DEFINE_LINK(link);
	u8 bytes[5000];

	scene = (typeof(scene)){ &link, -1, flushes, 0, seconds() + PATIENCE_SECONDS };
	link.tick = ignore_tick;
	assert_int_equal(link_open_pty(&link, name, device, false), 0);
	close(device);
	open_client();
	assert_int_equal(link_check(&link), LINK_RESET);
	memset(bytes, 200, sizeof(bytes));
	assert_int_equal(write(scene.client, bytes, sizeof(bytes)), sizeof(bytes));
	if (first_has_gone) {
		close(scene.client);
		scene.client = -1;
	}

	scene.reads_left = reads;
	assert_int_equal(answer_greeting(&link), LINK_OKAY);
	assert_int_equal(poll(&(struct pollfd){ scene.client, POLLIN }, 1, PATIENCE_SECONDS * 1000),
			 1);
	assert_int_equal(read(scene.client, bytes, sizeof(bytes)), sizeof(reply));
	close(scene.client);
}

static void at_each_read(bool first_has_gone)
{
	char folder[] = "/tmp/link.XXXXXX", name[32], lock[40];

	assert_non_null(mkdtemp(folder));
	snprintf(name, sizeof(name), "%s/gw", folder);
	snprintf(lock, sizeof(lock), "%s.lock", name);
	for (u32 reads = 1; reads <= READS; reads++) {
		serve_two_clients(name, first_has_gone, true, reads);
		serve_two_clients(name, first_has_gone, false, reads);
	}
	unlink(lock);
	rmdir(folder);
}

static void a_client_that_comes_during_the_clearing_up_is_answered(void **state)
{
	at_each_read(true);
}

static void a_client_that_comes_during_a_request_is_answered(void **state)
{
	at_each_read(false);
}

/* It has work for its first two calls. The client speaks half a second after the third. */
static bool count_tick(void *context, double moved_at)
{
	u32 *ticks = context;

	if (++*ticks == 3 && !fork()) {
		usleep(500000);
		_exit(write(scene.client, greeting, 1) != 1);
	}
	return *ticks < 3;
}

static void an_idle_server_sleeps_until_the_next_request(void **state)
{
	struct link link = { .watch = -1, .path = "port", .tick = count_tick };
	size_t size = 1;
	u32 ticks = 0;
	int ends[2];
	u8 byte;

	assert_int_equal(pipe(ends), 0);
	scene = (typeof(scene)){ &link, ends[1], false, 0, seconds() + PATIENCE_SECONDS };
	link.fd = ends[0];
	link.context = &ticks;
	assert_int_equal(link_read(&link, &byte, &size, true), LINK_OKAY);
	wait(NULL);
	close(ends[0]);
	close(ends[1]);
	/* The request itself brings one more. */
	assert_in_range(ticks, 3, 4);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_client_that_comes_during_the_clearing_up_is_answered),
		TEST(a_client_that_comes_during_a_request_is_answered),
		TEST(an_idle_server_sleeps_until_the_next_request),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
