// SPDX-License-Identifier: GPL-2.0
/* A folder in which commands are run and logged, and which is packed into one file. */
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shugartctl/ui/ui.h"

#define LOG_NAME "log.txt"
#define INNER_FOLDER "shugart-report"

static int open_log(struct transcript *transcript)
{
	char path[PATH_MAX + sizeof(INNER_FOLDER "/" LOG_NAME) + 1];

	snprintf(path, sizeof(path), "%s/" INNER_FOLDER, transcript->folder);
	if (mkdir(path, 0777))
		return fail("%s: %m", path);
	transcript->folder_fd = open(path, O_DIRECTORY | O_CLOEXEC);
	snprintf(path, sizeof(path), "%s/" INNER_FOLDER "/" LOG_NAME, transcript->folder);
	transcript->log = transcript->folder_fd < 0 ? NULL : fopen(path, "we");
	return transcript->log ? 0 : fail("%s: %m", path);
}

/* The folder is beside @archive, as captures of flux may be too large for /tmp. */
int transcript_begin(struct transcript *transcript, const char *archive, bool may_replace)
{
	*transcript = (struct transcript){};
	if (output_open(&transcript->output, archive, may_replace))
		return -1;
	snprintf(transcript->folder, sizeof(transcript->folder), "%s.parts-XXXXXX", archive);
	if (!mkdtemp(transcript->folder))
		describe_failure("%s: %m", transcript->folder);
	else if (open_log(transcript))
		folder_remove(transcript->folder);
	else
		return 0;
	output_close(&transcript->output);
	return -1;
}

static void show(struct transcript *transcript, const char *text, size_t size)
{
	fwrite(text, 1, size, stdout);
	fflush(stdout);
	fwrite(text, 1, size, transcript->log);
	fflush(transcript->log);
}

void transcript_say(struct transcript *transcript, const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	show(transcript, text, strlen(text));
}

/* Unlike a read, poll() is not restarted after a signal. */
static bool read_character(char *character)
{
	struct pollfd input = { STDIN_FILENO, POLLIN };

	return !interrupted() && poll(&input, 1, -1) > 0 && read(STDIN_FILENO, character, 1) == 1;
}

bool transcript_ask(struct transcript *transcript, const char *question, char answer[ANSWER_SIZE])
{
	char character = '\0';
	size_t length = 0;

	transcript_say(transcript, "\n%s\n> ", question);
	while (read_character(&character) && character != '\n')
		if (length + 1 < ANSWER_SIZE && (u8)character >= ' ')
			answer[length++] = character;
	answer[length] = '\0';
	fprintf(transcript->log, "%s\n", answer);
	return character == '\n';
}

/* Start a program in the transcript's folder, with no input. Returns the child, or -1. */
static pid_t start(const struct transcript *transcript, const char *program,
		   const char *const *words, int out, int errors)
{
	pid_t child = fork();

	if (child)
		return child;
	if (dup2(out, STDOUT_FILENO) >= 0 && dup2(errors, STDERR_FILENO) >= 0 &&
	    freopen("/dev/null", "r", stdin) && !fchdir(transcript->folder_fd))
		execvp(program, (char *const *)words);
	perror(program);
	_exit(STATUS_FAILED);
}

static int wait_for(pid_t child)
{
	int status;

	if (child < 0 || waitpid(child, &status, 0) < 0 || !WIFEXITED(status))
		return STATUS_FAILED;
	return WEXITSTATUS(status);
}

int transcript_run(struct transcript *transcript, const char *const *words)
{
	double began = seconds();
	int ends[2], status;
	char text[512];
	ssize_t size;
	pid_t child;

	transcript_say(transcript, "\n$");
	for (const char *const *word = words; *word; word++)
		transcript_say(transcript, " %s", *word);
	transcript_say(transcript, "\n");
	if (pipe2(ends, O_CLOEXEC)) {
		transcript_say(transcript, "cannot run it: %m\n");
		return STATUS_FAILED;
	}

	child = start(transcript, "/proc/self/exe", words, ends[1], ends[1]);
	close(ends[1]);
	while ((size = read(ends[0], text, sizeof(text))) > 0)
		show(transcript, text, size);
	close(ends[0]);
	status = wait_for(child);
	fprintf(transcript->log, "[exit status %d, after %.1f s]\n", status, seconds() - began);
	return status;
}

void transcript_collect(struct transcript *transcript, const char *file, const char *script)
{
	int fd = openat(transcript->folder_fd, file, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);

	if (fd < 0) {
		transcript_say(transcript, "%s: %m\n", file);
		return;
	}
	wait_for(start(transcript, "sh", (const char *[]){ "sh", "-c", script, NULL }, fd, fd));
	close(fd);
}

/* If the archive cannot be made, the folder stays. */
int transcript_pack(struct transcript *transcript)
{
	static const char *const tar[] = { "tar", "-czf", "-", "-C", "..", INNER_FOLDER, NULL };
	bool packed = !fclose(transcript->log) &&
		      !wait_for(start(transcript, *tar, tar, fileno(transcript->output.file),
				      STDERR_FILENO)) &&
		      !output_commit(&transcript->output);

	close(transcript->folder_fd);
	output_close(&transcript->output);
	if (!packed)
		return fail("cannot make %s; what belongs in it is in %s", transcript->output.path,
			    transcript->folder);
	folder_remove(transcript->folder);
	return 0;
}
