// SPDX-License-Identifier: GPL-2.0
/*
 * How often a checklist's sectors are tried. The policy is that of the FD-235HF's datasheet:
 * four revolutions, then a recalibration and four more. A stepper stops a little short of its
 * mark, so in the second half of each four, a read comes to the track from the other side.
 */
#include "lib/advice.h"
#include "lib/trace.h"
#include "track/channel.h"

/* These count the revolutions in which the disk was at fault. */
#define RECALIBRATE_AFTER 4
#define TURN_BACK_AFTER 2
#define ATTEMPTS 8
#define LABEL_ATTEMPTS 4
#define BRIEF_ATTEMPTS 3

/* These count all revolutions, even those that the CPU spoils. */
#define TURNS 24
#define TURNS_BRIEF 9
/* A write needs more, as after a stall the rest of it waits for the next revolution. */
#define TURNS_WRITING 64
/* To give up on a sector that is half written is to lose it. */
#define TURNS_CUT_SHORT 128

#define SEEK_ERRORS 2
/* Revolutions in a row in which seams may cost a sector by chance. */
#define CUT_TURNS 3

static const char too_long[] = "a sector takes longer than an SPI transfer; " SHUGART_USE_GPIO;

/* Has a sector other data than before, with no second sector of that ID to explain it? */
static bool looks_changed(const struct shugart_checklist *list)
{
	return list->last.differs & ~list->found.twins;
}

/* If the speed has changed, seams that are aimed at gaps cut the same sectors on every turn. */
static int aim_seams_again(struct shugart_checklist *list)
{
	struct shugart_channel *channel = list->channel;

	list->cut_turns = 0;
	channel->last_gap_times.count = 0;
	shugart_index_doubt(channel->drive);
	return shugart_drive_time_rotation(channel->drive);
}

/*
 * Go to the track, and do one revolution with no retry and no message. Returns 0 even if sectors
 * are left to do, or SHUGART_WRONG_CYLINDER, SHUGART_DISTURBED, SHUGART_OTHER_DISK or an error.
 */
int shugart_seek_and_read(struct shugart_checklist *list)
{
	const struct shugart_track_map *track = list->track;
	struct shugart_channel *channel = list->channel;
	u8 size_code = shugart_track_size_code(track);
	int err;

	if (shugart_sector_timing(track->mode, size_code).span_ns >=
	    shugart_abilities(channel)->seamless_ns)
		return shugart_fail(channel->log, -EIO, too_long);
	shugart_drive_set_density(channel->drive, shugart_mode_is_high(track->mode));
	err = shugart_channel_seek(channel, track->position, track->head);
	if (!err && list->cut_turns >= CUT_TURNS)
		err = aim_seams_again(list);
	if (err)
		return err;

	list->last.differs = 0;
	err = shugart_read_revolution(list, size_code);
	/* A stall or a seam may have hidden a second sector with that ID, so look once more. */
	if (!err && looks_changed(list))
		err = shugart_read_revolution(list, size_code);
	if (!err && looks_changed(list))
		err = SHUGART_OTHER_DISK;
	/* A sector that only a stall spoiled is still read ahead, if another revolution is made. */
	list->todo.ahead &= list->last.seen & ~list->last.failed;

	if (err == SHUGART_WRONG_CYLINDER)
		shugart_position_lost(channel);
	return err;
}

/* Does the last revolution use up a try? If it rested sectors, it was part of the one before. */
static bool turn_failed(const struct shugart_checklist *list)
{
	return list->last.failed & shugart_pending(list) && !list->last.rested;
}

static const char *cause_of(const struct shugart_checklist *list, u64 sector, int err)
{
	if (err == SHUGART_WRONG_CYLINDER)
		return "the IDs are those of another cylinder";
	if (!(list->found.faulty & sector))
		return "the CPU keeps stalling";
	if (!list->last.seen)
		return list->found.saw_unexpected ? "the track has another format" :
						    "no sector IDs on the track";
	if (list->found.no_id & sector)
		return "its ID is not found";
	if (list->last.differs & sector)
		return "only another sector with the same ID can be read";
	if (!list->todo.read)
		return "it does not read back as written";
	return list->found.no_data & sector ? "no data mark" : "bad data CRC";
}

static int give_up(const struct shugart_checklist *list, int err)
{
	const u64 pending = shugart_pending(list), faulty = pending & list->found.faulty;
	const u32 slot = pending ? __ffs64(faulty ?: pending) : 0, count = hweight64(pending);
	const struct shugart_id id = list->track->sector[slot].id;
	struct shugart_channel *channel = list->channel;

	if (list->todo.read)
		channel->stats.read_errors += count;
	else
		channel->stats.write_errors += count;
	shugart_log(err, channel->log,
		    "cannot %s cylinder %u head %u sector %u: %s (%u failed on this track)\n",
		    list->todo.read ? "read" : "write", id.cylinder, list->track->head, id.number,
		    cause_of(list, BIT_ULL(slot), err), count);
	return SHUGART_BAD_SECTORS;
}

/* Say that @sectors, if there are any, are written without their old labels. */
void shugart_warn_of_lost_labels(const struct shugart_checklist *list, u64 sectors)
{
	if (sectors)
		shugart_log(warn, list->channel->log,
			    "the label or tags of cylinder %u head %u sector %u cannot be read, and are written as zeros (%u on this track)\n",
			    shugart_track_cylinder(list->track), list->track->head,
			    list->track->sector[__ffs64(sectors)].id.number,
			    (u32)hweight64(sectors));
}

/* A bad sector is mended by writing it, so stop waiting for its label. True if there was one. */
static bool give_up_labels(struct shugart_checklist *list)
{
	const u64 lost = list->todo.label & list->last.seen & list->last.failed &
			 ~list->last.differs;

	list->todo.label &= ~lost;
	shugart_warn_of_lost_labels(list, lost);
	return lost;
}

/* Reading again does less harm than writing again, so a sector must fail to verify twice. */
static void write_suspects_again(struct shugart_checklist *list, struct shugart_retries *retries)
{
	const u64 wrong = list->todo.verify & list->last.seen & list->last.failed &
			  ~list->last.differs;

	list->todo.verify &= ~(wrong & retries->suspect);
	list->todo.write |= wrong & retries->suspect;
	retries->suspect ^= wrong;
}

/*
 * Only a plain read comes to the track from the other side. A write would leave the edge of its
 * last try beside the new one, and on a 48 tpi disk every extra step is one more that could be
 * lost. A checklist for the whole track is preparing a write.
 */
static bool only_reads(const struct shugart_checklist *list)
{
	return !list->todo.write && !list->todo.verify && !list->written.sectors &&
	       list->scope == SHUGART_SCOPE_WANTED;
}

/* A revolution has failed by the disk's fault. Returns false if that was the last try. */
static bool prepare_retry(struct shugart_checklist *list)
{
	struct shugart_channel *channel = list->channel;

	if (++list->failed_turns >= ATTEMPTS && !list->written.cut_short)
		return false;
	if (list->failed_turns >= LABEL_ATTEMPTS && give_up_labels(list))
		list->failed_turns = 0;
	if (list->failed_turns == RECALIBRATE_AFTER)
		shugart_channel_count_steps(channel);
	else if (list->failed_turns % RECALIBRATE_AFTER == TURN_BACK_AFTER && only_reads(list))
		shugart_drive_step_past(channel->drive);
	channel->stats.retries++;
	trace_shugart_retry(channel->log->number, list->track->position, list->track->head,
			    list->failed_turns, shugart_pending(list));
	return true;
}

static u32 turns_allowed(const struct shugart_checklist *list)
{
	if (list->written.cut_short)
		return TURNS_CUT_SHORT;
	return list->written.sectors ? TURNS_WRITING : TURNS;
}

/*
 * On a track that starts anywhere, the seams of the first revolution cost some sectors. A second
 * revolution now takes less time than coming back for them later.
 */
static bool has_more_ahead(const struct shugart_checklist *list)
{
	return list->todo.ahead && list->turns == 1 &&
	       shugart_format_for(list->track->mode)->starts_anywhere;
}

/* Do one revolution, and decide whether to do another. Returns as shugart_job_step(). */
int shugart_retry_step(struct shugart_checklist *list, struct shugart_retries *retries)
{
	const u64 good_before = list->good;
	int err = shugart_seek_and_read(list);
	bool write_gets_on;

	if (err && err != SHUGART_DISTURBED && err != SHUGART_WRONG_CYLINDER)
		return err;
	write_suspects_again(list, retries);
	/* A look at the whole track is not done unless its revolution was finished. */
	if (!shugart_pending(list) && !(err && list->scope == SHUGART_SCOPE_WHOLE))
		return !err && has_more_ahead(list) ? SHUGART_AGAIN : 0;
	if (err == SHUGART_WRONG_CYLINDER && ++retries->seek_errors > SEEK_ERRORS)
		return give_up(list, err);

	write_gets_on = list->written.sectors && list->good & ~good_before;
	if (!err && turn_failed(list) && !write_gets_on && !prepare_retry(list))
		return give_up(list, err);
	retries->most_steps = max(retries->most_steps, turns_allowed(list));
	return ++retries->steps < retries->most_steps ? SHUGART_AGAIN : give_up(list, err);
}

/*
 * Give the sectors a few tries, with no other remedy and no message. After the first revolution,
 * go on only for the @needed ones. If @patient, sit out stalls for as long as a write does.
 * Returns as shugart_seek_and_read().
 */
int shugart_read_briefly(struct shugart_checklist *list, u64 needed, bool patient)
{
	const u32 last_turn = list->turns + (patient ? TURNS_WRITING : TURNS_BRIEF);
	int err;

	list->failed_turns = 0;
	do {
		err = shugart_seek_and_read(list);
		list->failed_turns += turn_failed(list);
	} while (!err && shugart_pending(list) & needed && list->failed_turns < BRIEF_ATTEMPTS &&
		 list->turns < last_turn);
	return err;
}

/* As shugart_read_briefly(), but if the IDs are another cylinder's, recalibrate and try again. */
int shugart_reread(struct shugart_checklist *list)
{
	u32 seek_errors = 0;
	int err;

	do {
		err = shugart_read_briefly(list, list->todo.read, false);
	} while (err == SHUGART_WRONG_CYLINDER && ++seek_errors <= SEEK_ERRORS);
	return err;
}
