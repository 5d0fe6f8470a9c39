// SPDX-License-Identifier: GPL-2.0
/* What can happen to an output between its opening and its commit. */
#include <glob.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "unit.h"
#include "common/process.h"

static char folder[PATH_MAX] = "/tmp/shugart-output-XXXXXX";
static bool lacks_flags;

/* This takes the place of the C library's, to play a filesystem such as NFS. */
int renameat2(int oldfd, const char *old, int newfd, const char *new, unsigned int flags)
{
	errno = EINVAL;
	return lacks_flags ? -1 : (int)syscall(SYS_renameat2, oldfd, old, newfd, new, flags);
}

static int enter_folder(void **state)
{
	return !mkdtemp(folder) || chdir(folder);
}

static int leave_folder(void **state)
{
	return rmdir(folder);
}

static int put(const char *text)
{
	DEFINE_OUTPUT(output);

	assert_int_equal(output_open(&output, "a", false), 0);
	fputs(text, output.file);
	return output_commit(&output);
}

/* The folder has just the file "a", which is then removed. */
static void expect_only(const char *text)
{
	FILE *file = fopen("a", "re");
	char line[16];
	glob_t found;

	assert_non_null(file);
	assert_string_equal(fgets(line, sizeof(line), file), text);
	fclose(file);
	unlink("a");
	assert_int_equal(glob("*", 0, NULL, &found), GLOB_NOMATCH);
}

static void a_file_that_appears_meanwhile_is_spared(void **state)
{
	for (u32 round = 0; round < 2; round++) {
		DEFINE_OUTPUT(slow);

		lacks_flags = round;
		assert_int_equal(output_open(&slow, "a", false), 0);
		fputs("slow", slow.file);
		assert_int_equal(put("quick"), 0);
		assert_int_equal(output_commit(&slow), -1);
		assert_contains(failure(), "a exists");
		output_close(&slow);
		expect_only("quick");
	}
}

static void interrupt_twice(void)
{
	DEFINE_OUTPUT(first);
	DEFINE_OUTPUT(second);

	catch_interrupts();
	if (output_open(&first, "b", false) || output_open(&second, "c", false))
		return;
	raise(SIGINT);
	if (interrupted() && !put("goes on"))
		raise(SIGINT);
}

static void a_second_interrupt_leaves_no_unfinished_file(void **state)
{
	const pid_t child = fork();
	int status;

	if (!child) {
		interrupt_twice();
		_exit(0);
	}
	assert_int_equal(waitpid(child, &status, 0), child);
	assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT);
	expect_only("goes on");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_file_that_appears_meanwhile_is_spared),
		TEST(a_second_interrupt_leaves_no_unfinished_file),
	};

	return cmocka_run_group_tests(tests, enter_folder, leave_folder);
}
