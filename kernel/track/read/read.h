/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reading a track. A checklist says what is still to be done to each sector, and every
 * revolution ticks off what it can. Masks have a bit for each slot of the checklist's track.
 */
#ifndef SHUGART_TRACK_READ_READ_H
#define SHUGART_TRACK_READ_READ_H

#include "track/read/search.h"

#define SHUGART_FAILED_SECTORS 32
#define SHUGART_FAILED_FLUX 120000 /* a revolution */

/* Which IDs a revolution looks for. */
enum shugart_scope {
	SHUGART_SCOPE_WANTED, /* it ends once the wanted sectors have passed */
	SHUGART_SCOPE_WHOLE, /* it watches the whole track, and adds unexpected IDs to the map */
	SHUGART_SCOPE_SURVEY, /* it expects nothing, and adds every ID and reads its sector ahead */
};

struct shugart_todo {
	u64 read;
	u64 ahead; /* read once if it comes by, but never retry */
	u64 label; /* before it is written, read the label in its data field */
	u64 write; /* replace its data field; it then moves on to @verify */
	u64 verify; /* compare it with the buffer, using the plain decoder alone */
	u64 id_only; /* of those to read or verify: seeing the ID is enough */
};

/* What the last revolution showed. */
struct shugart_showing {
	u64 seen; /* its ID came by */
	u64 failed; /* it was wanted, and the disk and not the CPU is why it is not done */
	u64 hidden; /* it was wanted, and the CPU may be why its ID was not seen */
	u64 rested; /* it had failed, and was left alone so that hidden ones could be seen */
	u64 differs; /* it read well, but contradicts its checksum */
	bool finished; /* the revolution was not broken off */
	bool stalled, paused; /* as in struct shugart_id_search */
};

/* What all revolutions so far have shown. */
struct shugart_findings {
	u64 plain; /* has been read without recovery */
	u64 read_once; /* has been read, but not yet twice alike */
	u64 faulty; /* failed in the last revolution in which it was neither hidden nor rested */
	u64 no_id; /* its ID was not found, by the fault of the disk, and has not been since */
	u64 no_data; /* its ID had no data mark behind it */
	u64 twins; /* another sector has the same ID */
	bool loses_pulses; /* in a format that may not notice, so one reading is not enough */
	bool saw_unexpected; /* as in struct shugart_result */
	struct shugart_id unexpected;

	ktime_t id_at[SHUGART_MAX_SECTORS]; /* when each ID last ended */
	u32 id_delay_ns[SHUGART_MAX_SECTORS]; /* the most by which that may be too late */
	u32 data_end_ns[SHUGART_MAX_SECTORS]; /* after the ID; 0 if it has not been measured */
};

/* What has been done to the track with WRITE GATE open. */
struct shugart_written {
	u32 gates; /* times that it was opened */
	u64 sectors; /* that it was opened on */
	u64 cut_short; /* its last write was cut short, so it has neither old nor new data */
	bool overran; /* the gate was shut late, perhaps in the next sector */
};

struct shugart_checklist {
	struct shugart_channel *channel;
	struct shugart_track_map *track;
	u8 *data; /* of every sector, at its offset */
	struct shugart_checksums *checksums; /* are kept up to date */
	enum shugart_scope scope;
	bool any_mark; /* verify the data alone, and not its mark or label */

	struct shugart_todo todo;
	u64 good; /* read, verified, or written and read back */
	struct shugart_showing last;
	struct shugart_findings found;
	struct shugart_written written;

	u32 turns; /* revolutions so far */
	u32 failed_turns; /* those that count against the disk; a retry takes more care */
	u32 cut_turns; /* the last ones in a row in which a seam cost a sector */
};

/* How far the retries of a checklist have got. Starts zeroed. */
struct shugart_retries {
	u32 steps, most_steps;
	u32 seek_errors;
	u64 suspect; /* has failed to verify once since it was written */
};

struct shugart_failed_sector {
	u32 slot;
	struct shugart_sector_flux from; /* has no size unless it is from this revolution */
	struct shugart_attempt attempt;
};

/* The flux of sectors that failed, kept for recovery once the revolution is over. */
struct shugart_failed_sectors {
	const struct shugart_checklist *owner;
	u32 count, used;
	struct shugart_failed_sector sector[SHUGART_FAILED_SECTORS];
	u16 flux[SHUGART_FAILED_FLUX];
	struct shugart_recovery recovery;
};

/* check-sector.c */
void shugart_check_sector(struct shugart_checklist *list, u32 slot,
			  const struct shugart_sector_flux *from, bool stalled);
void shugart_recovery_begin(struct shugart_checklist *list);
void shugart_recover_sectors(struct shugart_checklist *list);

/* revolution.c */
int shugart_read_revolution(struct shugart_checklist *list, u8 size_code);

/* retry.c */
int shugart_seek_and_read(struct shugart_checklist *list);
int shugart_retry_step(struct shugart_checklist *list, struct shugart_retries *retries);
int shugart_read_briefly(struct shugart_checklist *list, u64 needed, bool patient);
int shugart_reread(struct shugart_checklist *list);
void shugart_warn_of_lost_labels(const struct shugart_checklist *list, u64 sectors);

/* survey.c */
int shugart_listen_once(struct shugart_channel *channel, struct shugart_sight *sight);
int shugart_listen_for(struct shugart_channel *channel, u32 ns, struct shugart_sight *sight);
int shugart_survey(struct shugart_checklist *list);

/* The sectors that must be done before the checklist is. */
static inline u64 shugart_pending(const struct shugart_checklist *list)
{
	return list->todo.read | list->todo.write | list->todo.verify;
}

static inline u8 *shugart_slot_data(const struct shugart_checklist *list, u32 slot)
{
	return list->data + list->track->sector[slot].offset;
}

#endif
