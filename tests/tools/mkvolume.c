// SPDX-License-Identifier: GPL-2.0
/*
 * mkvolume KIND FILE...: prints a raw image with those files, labelled WORK, of a filesystem that
 * no program of Debian's makes. It shares no code with userspace/fs/.
 *
 * On a Macintosh and in ProDOS, FILE.rsrc is a file's resource fork if it exists. The last file of
 * an ADFS disk is in the directory SUB. All are dated 7 March 1992, 20:26.
 */
#include <err.h>

#include "common/kernel.h"

#define FILES_MAX 8
#define FILE_MAX (300 << 10)
#define UNIX_TIME 699999960ULL

struct fork {
	u8 data[FILE_MAX];
	u32 size;
};

static struct {
	const char *name;
	struct fork data, resource;
} files[FILES_MAX];
static u32 count;
static u8 disk[819200];

static void put_le(u8 *at, u64 value, u32 bytes)
{
	for (u32 i = 0; i < bytes; i++)
		at[i] = value >> 8 * i;
}

static void put_be(u8 *at, u64 value, u32 bytes)
{
	for (u32 i = 0; i < bytes; i++)
		at[bytes - 1 - i] = value >> 8 * i;
}

static void put_text(u8 *at, const char *text, u32 room, u8 padding)
{
	memset(at, padding, room);
	memcpy(at, text, strnlen(text, room));
}

/* Each fork's blocks lie in falling order, so that a reader must follow the chain. */
static u32 put_mfs_fork(u8 *field, const struct fork *fork, u32 used)
{
	const u32 blocks = DIV_ROUND_UP(fork->size, 1024);

	for (size_t i = 0; i < blocks; i++) {
		const size_t index = used + blocks - 1 - i, next = i + 1 < blocks ? index + 1 : 1;
		u8 *pair = disk + 1088 + index * 3 / 2;

		put_be(pair, get_unaligned_be16(pair) | next << (index % 2 ? 0 : 4), 2);
		memcpy(disk + 8192 + index * 1024, fork->data + i * 1024, 1024);
	}
	put_be(field, blocks ? used + blocks + 1 : 0, 2);
	put_be(field + 2, fork->size, 4);
	put_be(field + 6, blocks * 1024ULL, 4);
	return used + blocks;
}

static u32 make_mfs(void)
{
	u8 *mdb = disk + 1024, *entry = disk + 2048;
	u32 used = 0;

	for (u32 i = 0; i < count; i++) {
		entry[0] = 0x80;
		put_text(entry + 2, "TEXTttxt", 8, 0);
		put_be(entry + 18, i + 1, 4);
		used = put_mfs_fork(entry + 22, &files[i].data, used);
		used = put_mfs_fork(entry + 32, &files[i].resource, used);
		put_be(entry + 46, UNIX_TIME + 2082844800, 4);
		entry[50] = strlen(files[i].name);
		put_text(entry + 51, files[i].name, entry[50], 0);
		entry += round_up(51 + entry[50], 2);
	}
	put_be(mdb, 0xd2d7, 2);
	put_be(mdb + 12, (u64)count << 48 | 4ULL << 32 | 12 << 16 | 391, 8);
	put_be(mdb + 20, 1024, 4);
	put_be(mdb + 28, 16, 2);
	put_text(mdb + 36, "\4WORK", 5, 0);
	memcpy(disk + 409600 - 1024, mdb, 64);
	return 409600;
}

static size_t prodos_used = 7;

static u32 put_prodos_block(const u8 *data)
{
	memcpy(disk + 512 * prodos_used, data, 512);
	return prodos_used++;
}

static u32 put_prodos_index(const u32 *numbers, u32 length)
{
	u8 index[512] = {};

	for (u32 i = 0; i < min(length, 256U); i++) {
		index[i] = numbers[i];
		index[256 + i] = numbers[i] >> 8;
	}
	return put_prodos_block(index);
}

/* Returns the storage type. A block of zeros is left out, but for the first. */
static u32 put_prodos_fork(const struct fork *fork, u8 *key, u8 *size)
{
	u32 numbers[FILE_MAX / 512], length = max(DIV_ROUND_UP(fork->size, 512), 1U), storage = 1;

	for (size_t i = 0; i < length; i++)
		numbers[i] = !i || memchr_inv(fork->data + 512 * i, 0, 512) ?
				     put_prodos_block(fork->data + 512 * i) :
				     0;
	for (; length > 1; length = DIV_ROUND_UP(length, 256), storage++)
		for (u32 i = 0; i < length; i += 256)
			numbers[i / 256] = put_prodos_index(numbers + i, length - i);
	put_le(key, numbers[0], 2);
	put_le(size, fork->size, 3);
	return storage;
}

static u32 make_prodos(void)
{
	u8 *entry = disk + 1028;

	for (size_t block = 2; block < 6; block++)
		put_le(disk + 512 * block, (block > 2 ? block - 1 : 0) | (block + 1) % 6 << 16, 4);
	put_text(entry, "\xf4WORK", 16, 0);
	put_le(entry + 0x1f, 39 | 13 << 8 | count << 16 | 6ULL << 32 | 1600ULL << 48, 8);
	for (u32 i = 0; i < count; i++) {
		u8 forks[512] = {};
		u32 storage = 5;

		entry += 39;
		if (files[i].resource.size) {
			forks[0] = put_prodos_fork(&files[i].data, forks + 1, forks + 5);
			forks[256] = put_prodos_fork(&files[i].resource, forks + 257, forks + 261);
			put_le(entry + 0x11, put_prodos_block(forks), 2);
		} else {
			storage = put_prodos_fork(&files[i].data, entry + 0x11, entry + 0x15);
		}
		entry[0] = storage << 4 | strlen(files[i].name);
		put_text(entry + 1, files[i].name, 15, 0);
		entry[0x10] = 6;
		put_le(entry + 0x1f, 0x2000, 2);
		put_le(entry + 0x21, 92 << 9 | 3 << 5 | 7 | 26 << 16 | 20 << 24, 4);
	}
	return 819200;
}

/* Where a sector of one side is, in an image whose tracks go by cylinder. */
static u8 *acorn_sector(size_t sector, u32 side, u32 sectors, u32 heads)
{
	return disk + 256 * ((sector / sectors * heads + side) * sectors + sector % sectors);
}

/* A name is cut at its dot. With two @heads, the last file is on side 1. */
static void put_dfs_side(u32 side, u32 heads, u32 first, u32 end)
{
	u8 *names = acorn_sector(0, side, 10, heads), *numbers = names + 256;
	u32 used = 2;

	put_text(names, "WORK", 8, 0);
	put_be(numbers + 5, (end - first) * 8 << 16 | 800, 3);
	for (u32 i = first; i < end; i++) {
		const struct fork *fork = &files[i].data;
		const size_t at = 8 * (size_t)(end - i);

		memset(names + at, ' ', 7);
		memcpy(names + at, files[i].name, strcspn(files[i].name, "."));
		names[at + 7] = '$';
		put_le(numbers + at, 0x1900 | 0x8023U << 16 | (u64)fork->size << 32, 6);
		put_be(numbers + at + 6, 0xcc00 | fork->size >> 16 << 12 | used, 2);
		for (u32 done = 0; done < fork->size; done += 256)
			memcpy(acorn_sector(used++, side, 10, heads), fork->data + done, 256);
	}
}

static u32 make_dfs(void)
{
	put_dfs_side(0, 1, 0, count);
	return 204800;
}

static u32 make_double_dfs(void)
{
	put_dfs_side(0, 2, 0, count - 1);
	put_dfs_side(1, 2, count - 1, count);
	return 409600;
}

/* @place stores some bytes, and returns their address. */
struct adfs {
	u32 directory_size;
	u32 (*place)(const u8 *data, u32 size);
};

static void put_adfs_entry(const struct adfs *adfs, u8 *directory, size_t index, const char *name,
			   const u8 *data, u32 size)
{
	const u64 time = (UNIX_TIME + 2208988800) * 100;
	const u32 attributes = strcmp(name, "SUB") ? 3 : 9;
	u8 *entry = directory + 5 + 26 * index;

	put_text(entry, name, 10, '\r');
	for (u32 i = 0; i < 10; i++) {
		entry[i] = entry[i] == '.' ? '/' : entry[i];
		entry[i] |= adfs->directory_size == 1280 ? (attributes >> i & 1) << 7 : 0;
	}
	put_le(entry + 10, 0xfffffd00 | time >> 32, 4);
	put_le(entry + 14, time, 4);
	put_le(entry + 18, size, 4);
	put_le(entry + 22, adfs->place(data, size), 3);
	entry[25] = adfs->directory_size == 1280 ? 0 : attributes;
}

static void put_adfs_tree(const struct adfs *adfs, u8 *root, const char *mark)
{
	u8 inner[2048] = {};

	for (u32 i = 0; i < 2; i++) {
		put_text((i ? root : inner) + 1, mark, 4, 0);
		put_text((i ? root : inner) + adfs->directory_size - 5, mark, 4, 0);
	}
	for (u32 i = 0; i < count; i++)
		put_adfs_entry(adfs, i + 1 < count ? root : inner, i + 1 < count ? i : 0,
			       files[i].name, files[i].data.data, files[i].data.size);
	put_adfs_entry(adfs, root, count - 1, "SUB", inner, adfs->directory_size);
}

/* The files begin just before the end of side 0, and continue on side 1. */
static u32 place_by_old_map(const u8 *data, u32 size)
{
	static u32 used = 1270;
	const u32 first = used;

	for (u32 done = 0; done < size; done += 256, used++)
		memcpy(acorn_sector(used % 1280, used / 1280, 16, 2), data + done, 256);
	return first;
}

static u32 make_old_adfs(void)
{
	put_le(disk + 0xfc, 2560, 3);
	put_adfs_tree(&(struct adfs){ 1280, place_by_old_map }, disk + 512, "Hugo");
	put_text(disk + 512 + 0x4d9, "WORK", 19, '\r');
	return 655360;
}

/* Each bit of the map stands for 128 bytes. Returns the fragment. */
static u8 *add_fragment(u32 id, u32 size)
{
	static size_t used;
	const size_t start = used, bits = round_up(max(size, 2048U), 1024) / 128;

	put_le(disk + 64 + start / 8, id, 2);
	used += bits;
	disk[64 + (used - 1) / 8] |= 0x80;
	return disk + 128 * start;
}

/* A long file is in two fragments, with another's between them. */
static u32 place_by_new_map(const u8 *data, u32 size)
{
	static u32 id = 2;
	const u32 first = min(size, 4096U);

	id += 2;
	memcpy(add_fragment(id, first), data, first);
	if (size > first) {
		add_fragment(id - 1, 2048);
		memcpy(add_fragment(id, size - first), data + first, size - first);
	}
	return id << 8;
}

static u32 make_new_adfs(void)
{
	static const u8 record[] = { 10,   5, 2, 2, 15, 7, 1, 0,    0, 1,
				     0x20, 5, 3, 2, 0,	0, 0, 0x80, 12 };

	memcpy(disk + 4, record, sizeof(record));
	put_text(disk + 26, "WORK", 10, ' ');
	add_fragment(2, 4096);
	put_adfs_tree(&(struct adfs){ 2048, place_by_new_map }, disk + 2048, "Nick");
	memcpy(disk + 1024, disk, 1024);
	return 819200;
}

static bool load(struct fork *fork, const char *name, const char *suffix)
{
	char path[256];
	FILE *file;

	snprintf(path, sizeof(path), "%s%s", name, suffix);
	file = fopen(path, "rb");
	if (!file)
		return false;
	fork->size = fread(fork->data, 1, FILE_MAX, file);
	return !fclose(file);
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		u32 (*make)(void);
	} kinds[] = {
		{ "mfs", make_mfs },	     { "prodos", make_prodos },
		{ "dfs", make_dfs },	     { "dfs-2", make_double_dfs },
		{ "adfs-l", make_old_adfs }, { "adfs-e", make_new_adfs },
	};

	for (; count + 2 < argc && count < FILES_MAX; count++) {
		files[count].name = argv[count + 2];
		if (!load(&files[count].data, files[count].name, ""))
			err(2, "%s", files[count].name);
		load(&files[count].resource, files[count].name, ".rsrc");
	}
	for (u32 i = 0; count && i < ARRAY_SIZE(kinds); i++)
		if (!strcmp(kinds[i].name, argv[1]))
			return fwrite(disk, kinds[i].make(), 1, stdout) != 1;
	errx(2, "usage: mkvolume mfs|prodos|dfs|dfs-2|adfs-l|adfs-e FILE...");
}
