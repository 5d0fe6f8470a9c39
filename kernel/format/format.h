/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A format turns flux into sectors and back. It is one table of operations, and a
 * track's mode says which table applies. Nothing here does I/O or allocates.
 */
#ifndef SHUGART_FORMAT_FORMAT_H
#define SHUGART_FORMAT_FORMAT_H

#include "codec/density.h"
#include "codec/encoder.h"
#include "codec/recovery.h"
#include "format/track-map.h"
#include "lib/outcome.h"

#define SHUGART_TRIGGER_WORDS 12
/* The intervals before its start that hold an ID's preamble. */
#define SHUGART_PREAMBLE_FLUX 128
/* More intervals than a header has, and so more than a bridge over a part of one. */
#define SHUGART_BRIDGE_FLUX 256
#define SHUGART_WRONG_SIZE "a sector holds 128 to 1024 bytes"

/* A sector's ID, read from a field that passed its check. */
struct shugart_header {
	struct shugart_id id;
	u32 cell_ns; /* as measured on that field */
	s32 phase; /* of the PLL, where the data field follows with no mark of its own */
	u32 place; /* where tracks start anywhere: sectors of one place lie alike on all of them */
	struct shugart_label label; /* as much of it as that field has */
};

/* How long the parts of a sector take to pass the head, at the nominal rate. */
struct shugart_timing {
	u32 header_ns; /* from the start of the sector to the end of its ID */
	u32 span_ns; /* from its start to the end of its data */

	/* From the end of the ID. */
	u32 data_start_ns;
	u32 data_end_ns;
	u32 likely_end_ns; /* allowing for a drive that rewrote the data within tolerance */
	u32 latest_end_ns; /* allowing for anything that can still be decoded */
	s32 seam_ns; /* the best moment to be blind; set if the format @starts_anywhere */
	u32 mark_limit_ns; /* a later data mark is another sector's; set if the format has @search */

	u32 write_ns; /* of encode_sector()'s flux */
	u32 header_needs_ns; /* how much of a header, up to its end, a reader cannot do without */
	u32 min_gap_ns; /* between sectors; 0 if there can be none, so no write starts there */
	u32 index_mark_ns; /* with the gap after it; 0 if the format has none */
};

/* Watches pulses as they come, to end a capture just after an ID. */
struct shugart_trigger {
	bool eager; /* set before it is armed: the least sign of one is enough */
	bool fired; /* there has been a sign of one */
	u32 state[SHUGART_TRIGGER_WORDS]; /* the format's own */
};

/* What followed a sector's ID. */
struct shugart_sector_flux {
	struct shugart_mode mode;
	struct shugart_flux flux;
	u32 missed_ns; /* between the ID and @flux */
	u32 size;
	struct shugart_header header; /* as find_header() gave it */
};

struct shugart_decoded {
	bool found; /* the payload has a reading, which may be wrong */
	bool checksum_ok;
	bool good; /* and nothing else speaks against the data */
	bool lost_pulses; /* it has failed as it would if pulses had gone missing */
	bool bad_trailer; /* the format's own machines would refuse it for that */
	bool holds_marks; /* the data has marks among its bytes, so another sector may lie in it */
	u8 flags; /* SHUGART_SECTOR_* for its mark */
	u32 margin, violations, end; /* as in struct shugart_field */
	struct shugart_label label;
};

/* What joins the flux on either side of a seam. */
struct shugart_bridge {
	u32 count, interval_ns; /* so many intervals of one length */
	u32 skip; /* take the place of so many after the seam */
};

/* What follows a preamble: an ID, a data field or noise. Positions count intervals. */
struct shugart_found_field {
	u32 start;
	bool stray; /* it has a mark, but does not read plainly as an ID */
	bool doubtful; /* it is neither a plain ID nor a data field, so recovery is worth a try */
	bool has_id; /* and so @id and @end are set */
	struct shugart_id id;
	u32 end;
};

/**
 * struct shugart_search_ops - what a whole capture can be searched for, given a strong CRC
 * @has_mode: does @flux have an ID that reads plainly in just this @mode?
 * @other_mode: the mode in which the same controller may have written other sectors of a track
 * @next_field: look from *@cursor up to interval @last for a preamble, move past it, and read
 *	what follows as an ID. A doubtful one goes through recovery, unless @attempt is NULL.
 *	Returns false if there is no more.
 * @match_id: look within @reach intervals for an @id that is expected but does not decode.
 *	Returns the interval after it, or 0.
 */
struct shugart_search_ops {
	bool (*has_mode)(struct shugart_decoder *decoder, struct shugart_flux flux,
			 struct shugart_mode mode);
	struct shugart_mode (*other_mode)(struct shugart_mode mode);
	bool (*next_field)(struct shugart_recovery *recovery, struct shugart_attempt *attempt,
			   struct shugart_mode mode, struct shugart_flux flux, u32 last,
			   u32 *cursor, struct shugart_found_field *found);
	u32 (*match_id)(struct shugart_mode mode, struct shugart_id id, struct shugart_flux flux,
			u32 reach);
};

/**
 * struct shugart_format - the operations of one way to record sectors
 * @modes: the rates and encodings that it has, the likeliest first
 * @mode_count: how many
 * @label_size: how many bytes of a label are the user's, and must outlast a write
 * @speed_up_percent: by which a data field may be written faster, if it would not fit
 * @label_in_data: they are in the data field, and not in the ID's
 * @starts_anywhere: its machines ignore the index, so no track says where the next one's
 *	sectors lie
 * @blind_to_losses: two missing pulses may break no rule and keep the checksum
 * @data_sum: the checksum of a sector's data. NULL unless @blind_to_losses.
 * @search: NULL if the checksums are too weak to trust an ID that had to be recovered
 * @check_sector: gives NULL if a sector can have this ID and these flags, or else why not.
 *	May be NULL.
 * @timing: describe a sector of @size bytes
 * @recognise: if @flux has an ID of this format, find its @mode
 * @find_header: look from *@cursor on for a sound ID, and move past it
 * @bridge_seam: if a seam has cut a header that can be made whole by taking its label for zeros,
 *	give the @bridge that does so. @before has up to SHUGART_BRIDGE_FLUX intervals. NULL if
 *	the format has gaps for seams.
 * @arm_trigger: prepare a trigger for @watch
 * @arm_data_trigger: the same, to end a capture after a data field. NULL if the gaps
 *	are long enough for the time alone to do.
 * @watch: a capture's watch function, whose context is that trigger
 * @decode_sector: decode once and plainly, as any other controller could. Returns
 *	0, SHUGART_NO_MARK or SHUGART_FLUX_ENDS.
 * @recover_sector: try every method that is safe with this format's checksum.
 *	Returns the one that succeeded, or SHUGART_STEP_NONE.
 * @prepare_track: give the sectors of a new track, which are in numerical order, their
 *	customary order and labels, for a disk with so many @heads. May be NULL.
 * @lay_out: give each sector the angle that a newly formatted track has it at.
 *	Returns 0, or -ENOSPC if they do not fit in @period_ns.
 * @encode_track: encode the track's sectors in the order of the list, each at its
 *	angle from the start of the flux, with gaps around them to make up
 *	@length_ns. Returns the number of intervals, or -ENOSPC.
 * @encode_sector: encode a sector's data, to replace the old behind its ID. Returns
 *	likewise. NULL if the format's sectors cannot be written one by one.
 */
struct shugart_format {
	const struct shugart_mode *modes;
	u32 mode_count;
	u8 label_size;
	u8 speed_up_percent;
	bool label_in_data;
	bool starts_anywhere;
	bool blind_to_losses;

	u32 (*data_sum)(const u8 *data, u32 size);
	const struct shugart_search_ops *search;
	const char *(*check_sector)(struct shugart_id id, u8 flags);
	struct shugart_timing (*timing)(struct shugart_mode mode, u32 size);
	bool (*recognise)(struct shugart_decoder *decoder, struct shugart_flux flux,
			  struct shugart_mode *mode);
	bool (*find_header)(struct shugart_decoder *decoder, struct shugart_mode mode,
			    struct shugart_flux flux, u32 *cursor, struct shugart_header *header);
	bool (*bridge_seam)(struct shugart_mode mode, struct shugart_flux before,
			    struct shugart_flux after, struct shugart_bridge *bridge);
	void (*arm_trigger)(struct shugart_trigger *trigger, struct shugart_mode mode);
	void (*arm_data_trigger)(struct shugart_trigger *trigger, struct shugart_mode mode);
	bool (*watch)(void *trigger, u32 interval);
	int (*decode_sector)(struct shugart_decoder *decoder,
			     const struct shugart_sector_flux *from, u8 *payload,
			     struct shugart_decoded *decoded);
	enum shugart_step (*recover_sector)(struct shugart_recovery *recovery,
					    struct shugart_attempt *attempt,
					    const struct shugart_sector_flux *from, u8 *payload,
					    struct shugart_decoded *decoded);
	void (*prepare_track)(struct shugart_track_map *track, u32 heads, u32 period_ns);
	int (*lay_out)(struct shugart_track_map *track, u32 period_ns);
	int (*encode_track)(struct shugart_encoder *encoder, const struct shugart_track_map *track,
			    const u8 *data, u32 length_ns);
	int (*encode_sector)(struct shugart_encoder *encoder, const struct shugart_sector *sector,
			     const u8 *payload);
};

/* What some flux of unknown kind holds. */
struct shugart_sight {
	struct shugart_mode mode;
	struct shugart_id id; /* the first */
	enum shugart_density density; /* known even if there is no ID */
};

extern const struct shugart_format shugart_ibm_format, shugart_amiga_format, shugart_mac_format;
/* Ends with NULL. */
extern const struct shugart_format *const shugart_formats[];

const struct shugart_format *shugart_format_for(struct shugart_mode mode);
bool shugart_recognise(struct shugart_decoder *decoder, struct shugart_flux flux, u32 period_ns,
		       struct shugart_sight *sight);
const char *shugart_check_capacity(struct shugart_mode mode, u32 sectors, u32 bytes);
const char *shugart_check_id(struct shugart_mode mode, struct shugart_id id, u8 flags);

static inline struct shugart_timing shugart_sector_timing(struct shugart_mode mode, u8 size_code)
{
	u32 size = shugart_sector_bytes(min_t(u8, size_code, SHUGART_MAX_SIZE_CODE));

	return shugart_format_for(mode)->timing(mode, size);
}

#endif
