/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of archive/ share. */
#ifndef SHUGARTCTL_ARCHIVE_PRIVATE_H
#define SHUGARTCTL_ARCHIVE_PRIVATE_H

#include <unistd.h>

#include "shugartctl/archive/archive.h"

/* In the collection. It has SUMS too. */
#define TABLE "disks.csv"
#define PAGE "index.html"
#define LOG "shugart.log"

/* In the folder of a reading. */
#define FLUX "flux.scp"
#define FLUX_AGAIN "flux-again.scp"
#define PARTIAL ".partial" /* after those names, until the folder is whole */
#define FILES "files"
#define LISTING "files.txt"
#define RECORD "record.json"
#define PICTURE "health.svg"
#define FINGERPRINT "sectors.txt"
#define SUMS "SHA256SUMS"

/* These are returned by value, so that a call can be an argument: path_in(a, b).text */
struct path {
	char text[PLACE_SIZE];
};

/* collection.c */
struct path path_in(const char *folder, const char *name);
struct path place_folder(struct place place);
struct path place_path(struct place place, const char *name);
int collection_lock(void);
int collection_list(struct place **latest);
FILE *file_create(const char *folder, const char *name);
int file_finish(FILE *file, const char *name);

static inline void close_lock(const int *fd)
{
	if (*fd >= 0)
		close(*fd);
}

/* Other programs that archive into the collection wait until the end of the block. */
#define LOCK_COLLECTION(name) \
	int name __attribute__((cleanup(close_lock), unused)) = collection_lock()

/* unfinished.c */
int unfinished_find(struct entry *entry);
int unfinished_publish(struct entry *entry);
void unfinished_leave(struct entry *entry);

/* fingerprint.c */
struct fingerprint {
	struct mark *marks; /* one for each good sector, in order */
	u32 count, telling; /* of all, and of those that are not filler */
	u32 sectors; /* that the disk has, bad ones too */
};

void fingerprint_take(struct fingerprint *fingerprint, const struct image *image);
void fingerprint_write(const struct fingerprint *fingerprint, FILE *file);
bool fingerprint_matches(const struct fingerprint *fingerprint, const char *path, u32 *count,
			 u32 *shared);
void fingerprint_free(struct fingerprint *fingerprint);

#define DEFINE_FINGERPRINT(name) \
	struct fingerprint name __attribute__((cleanup(fingerprint_free))) = {}

/* contents.c */
int contents_write(struct entry *entry);

/* choose-image.c */
int choose_image(struct entry *entry, struct flux_source *flux);

/* sums.c */
int sums_write(const char *folder);
void sums_gather(FILE *all, struct place place);

/* record.c */
struct json_object;

void record_write(struct entry *entry, FILE *file);
const char *record_text(struct json_object *record, const char *key);
u32 record_number(struct json_object *record, const char *key);
const char *record_health(struct json_object *record);

/* page.c */
extern const char page_top[] __attribute__((visibility("hidden")));

void page_begin(FILE *page);
void page_add(FILE *page, struct place place, struct json_object *record);

#endif
