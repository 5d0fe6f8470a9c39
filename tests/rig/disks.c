// SPDX-License-Identifier: GPL-2.0
/*
 * The disks, and what each should hold. They are files in memory, so that simdisk and mtools
 * can make and decode them as they do in the VM.
 */
#include <err.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "os/block.h"
#include "rig.h"

struct memory_file {
	const char *path;
	void *bytes;
};

static struct disk {
	struct memory_file image, surface;
	const char *format;
} disks[SIM_DISKS];

static struct memory_file create_file(size_t size)
{
	int fd = memfd_create("disk", 0);
	void *bytes = fd < 0 || ftruncate(fd, size) ?
			      MAP_FAILED :
			      mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	if (bytes == MAP_FAILED)
		err(2, "cannot make a file in memory");
	return (struct memory_file){ text("/dev/fd/%d", fd), bytes };
}

/* Returns what @command prints, less the last newline. Its status may be up to @worst. */
static const char *run(const char *command, int worst)
{
	FILE *pipe = popen(command, "r");
	char *output = NULL;
	size_t size = 0;
	bool silent;
	int status;

	if (!pipe)
		err(2, "%s", command);
	silent = getdelim(&output, &size, '\0', pipe) < 0;
	status = pclose(pipe);
	if (!WIFEXITED(status) || WEXITSTATUS(status) > worst)
		errx(2, "\"%s\" failed", command);
	return silent ? "" : strim(output);
}

void fill_at_random(void *bytes, u32 size)
{
	for (u8 *byte = bytes; size--; byte++)
		*byte = lrand48() >> 16;
}

/* What @disk should hold. It starts out random, and a case may change it before it makes the disk. */
u8 *image(u32 disk)
{
	struct memory_file *file = &disks[disk].image;

	if (!file->bytes) {
		*file = create_file(DISK_BYTES);
		fill_at_random(file->bytes, DISK_BYTES);
	}
	return file->bytes;
}

u32 format_bytes(const char *format)
{
	return strtoul(run(text("simdisk size %s", format), 0), NULL, 10);
}

u32 disk_bytes(u32 disk)
{
	return format_bytes(disks[disk].format);
}

/* The simulator has the disk from the first call on. */
const char *surface_path(u32 number)
{
	struct memory_file *surface = &disks[number].surface;

	if (!surface->bytes)
		*surface = create_file(sizeof(struct sim_surface));
	sim.disk[number] = surface->bytes;
	return surface->path;
}

static const char *prepare(u32 disk, const char *format)
{
	image(disk);
	disks[disk].format = format;
	return surface_path(disk);
}

void make_disk(u32 disk, const char *format)
{
	const char *surface = prepare(disk, format);

	run(text("simdisk make %s %s %s", format, surface, disks[disk].image.path), 0);
}

void blank_disk(u32 disk, const char *format)
{
	run(text("simdisk blank %s %s", format, prepare(disk, format)), 0);
}

/* Gives @disk's image a FAT filesystem with one file, and zeros in all that is free. */
void fat_image(u32 disk, const char *mformat_options, u32 file_bytes)
{
	struct memory_file file = create_file(file_bytes);
	const char *path;

	fill_at_random(file.bytes, file_bytes);
	image(disk);
	path = disks[disk].image.path;
	run(text("mformat -C -i %s -N %lx %s ::", path, lrand48(), mformat_options), 0);
	run(text("mcopy -i %s %s ::FILE.BIN", path, file.path), 0);
	holds(!truncate(path, DISK_BYTES));
}

void fat_disk(u32 disk, const char *format)
{
	fat_image(disk, text("-f %u", format_bytes(format) / 1024), 6000);
	make_disk(disk, format);
}

/*
 * Decodes the surface without the driver, into @now unless that is NULL. Returns the offset of
 * each bad sector, one to a line.
 */
const char *decode(u32 number, void *now)
{
	static struct memory_file decoded;
	const struct disk *disk = &disks[number];
	const char *bad;

	if (!decoded.bytes)
		decoded = create_file(DISK_BYTES);
	bad = run(text("simdisk read %s %s %s", disk->format, disk->surface.path, decoded.path), 1);
	if (now)
		memcpy(now, decoded.bytes, disk_bytes(number));
	return bad;
}

/* Is every sector as the image has it? */
bool is_intact(u32 disk)
{
	static u8 now[DISK_BYTES];
	const char *bad = decode(disk, now);

	if (*bad)
		warnx("disk %u has bad sectors at these bytes:\n%s", disk, bad);
	return !*bad && !memcmp(now, image(disk), disk_bytes(disk));
}

/* One of simdisk's listings of a track of disk 0. @format may be NULL for the disk's own. */
const char *list_track(const char *listing, const char *format, u32 track)
{
	return run(text("simdisk %s %s %s %u", listing, format ?: disks->format,
			disks->surface.path, track),
		   1);
}

/* Each sector of @track has the mark that it had @before, and is within @near_us of its place. */
void stayed(u32 track, const char *before, u32 near_us)
{
	const char *after = places(track);

	printf("before:\n%s\nafter:\n%s\n", before, after);
	holds(*before);
	while (*before || *after) {
		long was[3], now[3];

		for (u32 i = 0; i < ARRAY_SIZE(was); i++) {
			holds(*before && *after);
			was[i] = strtol(before, (char **)&before, i < 2 ? 10 : 16);
			now[i] = strtol(after, (char **)&after, i < 2 ? 10 : 16);
		}
		is(now[0], was[0]);
		holds(labs(now[1] - was[1]) <= near_us);
		is(now[2], was[2]);
	}
}
