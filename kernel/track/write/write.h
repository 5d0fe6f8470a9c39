/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writing sectors: a data field behind its ID, a run of sectors with their IDs, or a whole
 * track. job.c chooses between the first and the others, and rewrite.c between those two.
 */
#ifndef SHUGART_TRACK_WRITE_WRITE_H
#define SHUGART_TRACK_WRITE_WRITE_H

#include "format/place.h"
#include "track/read/read.h"

/* For an engine whose start is uncertain, WRITE GATE opens within this of its time, or never. */
#define SHUGART_GATE_SLACK_NS (150 * NSEC_PER_USEC)
/* An engine that the CPU times wakes this early, and waits out the rest with interrupts off. */
#define SHUGART_WRITE_WAKE_NS (400 * NSEC_PER_USEC)

#define SHUGART_NO_ROOM "the sectors do not fit on a track in this drive"

/* How well the engine has lately kept time. */
struct shugart_emitter {
	u32 steady_ns; /* of pulses that were sent on time since the last stall */
	ktime_t steady_at; /* when the last of them was sent */
	u32 late_starts; /* times that a track was not ready to send when its time came */
};

/* The data fields that one revolution is ready to write. */
struct shugart_field_writes {
	u64 sectors; /* that have been encoded */
	struct shugart_mode mode; /* that they were encoded in */
	u32 start[SHUGART_MAX_SECTORS + 1]; /* of each one's flux in the controller's buffer */
	bool steady; /* the CPU kept time in rehearsal, and has done since */
};

/* A track as it turns. Its places are in the engine's time, which may run fast or slow. */
struct shugart_splicer {
	struct shugart_channel *channel;
	struct shugart_places places;
	struct shugart_track_map encoded;
	struct shugart_rotation rotation; /* its angles count from the index */
	s32 error_ppm; /* by which the engine's pulses come out too far apart */
};

/* One write that begins and ends in a gap. */
struct shugart_splice {
	struct shugart_run run;
	ktime_t at; /* when the run is to start, if the flux has its usual delay */
	u32 window_ns; /* within which the flux may start */
	u32 margin_ns; /* from WRITE GATE to the first sector, if the flux has no delay */
	u32 room_ns; /* for the sectors */
	u32 gate_ns; /* 0 to shut WRITE GATE as soon as they are sure to have ended */
	u32 spared; /* WRITE GATE is shut over the gap after so many of them; 0 for none */

	/* Results. */
	bool opened;
	bool overran; /* WRITE GATE shut late */
};

/* What writing some sectors in runs involves. */
struct shugart_run_plan {
	bool possible; /* every run has gaps wide enough for the engine */
	u64 neighbours; /* the sectors just before and after each run */
};

/* The tries at writing a job's runs or its whole track. */
struct shugart_write_tries {
	u32 count;
	u32 failures; /* those that did not read back */
	bool disk_at_fault; /* not all of those were down to stalls */
};

/* How a whole track is to be written over itself. */
struct shugart_in_place {
	/*
	 * The sectors that it is best to begin with. It becomes the one that the write began
	 * with, so that tries which are all cut short spoil the same one.
	 */
	u64 start_before;
	s32 shift_ns; /* by which to move them all */
	bool spares_gap; /* leave alone a gap that could hold a sector, as it has not been seen */
};

/* Where the sectors lay on the last track of one side that was replaced whole. */
struct shugart_pattern {
	struct shugart_mode mode;
	u32 position, count, bytes;
	u32 alike; /* tracks in a row that were seen to have them there */
	u32 angle_ns[SHUGART_MAX_SECTORS];
};

struct shugart_patterns {
	struct shugart_pattern of_head[2];
	u32 swept; /* so many positions from 0 on have been written in turn; 0 if one was skipped */
	bool disk_is_odd; /* a track has had an ID that its map lacks */
};

/* What a job that writes sectors with their IDs keeps from step to step. */
struct shugart_rewrite {
	struct shugart_track_map track; /* the request's sectors, and then any unexpected ones */
	u32 count, bytes; /* of @track, as far as its IDs are known to be this track's */
	bool surveyed; /* enough has been read to write */
	bool glanced; /* that was only a glance, and a pattern gave the other places */
	u64 skipped; /* unread sectors that the survey could do without, but had not given up */

	u64 located; /* sectors whose angles are known */
	ktime_t located_at;
	u32 home_ns[SHUGART_MAX_SECTORS]; /* each sector's angle before anything was written */
	u32 delay_ns[SHUGART_MAX_SECTORS]; /* the most by which its angle now may be too late */

	u64 dirty; /* still to be written: those asked for, and neighbours that were harmed */
	struct shugart_in_place in_place;
	bool holds_whole_track; /* every sector's data was in memory before the first write */
	bool anew; /* the sectors' places were not all known, so a whole track is laid out anew */
	bool cut_short; /* the last write was cut short, in a format that allows no gap */
};

/* emit.c */
struct shugart_encoder shugart_emit_encoder(struct shugart_channel *channel,
					    struct shugart_mode mode, u32 length_ns);
int shugart_emit(struct shugart_channel *channel, struct shugart_emission *emission);
bool shugart_emit_must_stop(void *drive);
int shugart_rehearse(struct shugart_channel *channel, struct shugart_mode mode, u32 write_ns,
		     u32 least_ns);
void shugart_note_sectors_written(struct shugart_checklist *list, u64 sectors);
void shugart_note_track_written(struct shugart_checklist *list);

/* data-field.c */
int shugart_fields_prepare(struct shugart_field_writes *writes,
			   const struct shugart_checklist *list);
bool shugart_field_is_ready(const struct shugart_field_writes *writes,
			    const struct shugart_id_search *search,
			    const struct shugart_checklist *list, u32 slot);
int shugart_write_field(struct shugart_field_writes *writes, struct shugart_id_search *search,
			struct shugart_checklist *list, u32 slot);

/* splice.c */
void shugart_splicer_init(struct shugart_splicer *splicer, struct shugart_channel *channel,
			  const struct shugart_track_map *track);
void shugart_splicer_add(struct shugart_splicer *splicer, const struct shugart_track_map *track,
			 u32 slot, u32 angle_ns, u32 length_ns);
void shugart_splice_take_sooner(const struct shugart_splicer *splicer,
				struct shugart_splice *splice, struct shugart_run run);
void shugart_splice_expect_gaps(const struct shugart_splicer *splicer,
				const struct shugart_splice *splice);
int shugart_splice(struct shugart_splicer *splicer, const u8 *data, struct shugart_splice *splice);

/* run.c */
struct shugart_run_plan shugart_plan_runs(const struct shugart_splicer *splicer, u64 sectors);
int shugart_write_runs(struct shugart_splicer *splicer, struct shugart_checklist *list, u64 sectors,
		       s32 shift_ns);

/* whole-track.c */
int shugart_write_track_anew(struct shugart_checklist *list);
int shugart_write_track_in_place(struct shugart_splicer *splicer, struct shugart_checklist *list,
				 struct shugart_in_place *how);
u64 shugart_usable_gaps(const struct shugart_splicer *splicer);

/* pattern.c */
void shugart_pattern_begin(const struct shugart_checklist *list);
void shugart_pattern_learn(const struct shugart_checklist *list, const u32 *angle_ns);
void shugart_pattern_move_on(const struct shugart_checklist *list);
bool shugart_pattern_applies(const struct shugart_checklist *list);
int shugart_pattern_glance(struct shugart_checklist *list);

/* pause.c */
void shugart_pause_expect(struct shugart_channel *channel, u32 open_ns);
s64 shugart_pause_wait(struct shugart_channel *channel);

/* read-back.c */
int shugart_read_back(struct shugart_checklist *list, u64 written, u64 kept, bool once);
int shugart_judge_write(struct shugart_job *job, int err);

/* locate.c */
void shugart_drop_added_ids(struct shugart_job *job);
int shugart_locate_sectors(struct shugart_job *job);
int shugart_locate_again(struct shugart_job *job);
bool shugart_places_are_timely(const struct shugart_job *job, struct shugart_run_plan plan);
void shugart_place_sectors(struct shugart_job *job, u64 sectors);

/* rewrite.c */
void shugart_rewrite_begin(struct shugart_job *job);
int shugart_rewrite_step(struct shugart_job *job);

/* format.c */
int shugart_seek_for_format(struct shugart_channel *channel, struct shugart_track_map *track);
int shugart_format_step(struct shugart_job *job);

#endif
