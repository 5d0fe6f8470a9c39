// SPDX-License-Identifier: GPL-2.0
/* Reads back a run of sectors or a track, and decides whether to write it again. */
#include "track/channel.h"

/* Writes that may fail to read back. More are allowed if a sector that was to stay is at stake. */
#define FAILURES 3
#define FAILURES_OF_NEIGHBOURS 5
/* Tries of any kind. More are allowed once WRITE GATE has opened, as giving up then loses data. */
#define TRIES 12
#define TRIES_ONCE_BEGUN 48

/**
 * shugart_read_back() - see what the disk has after a write
 * @list: gets the sectors that are as they should be as good
 * @written: sectors to verify with the plain decoder
 * @kept: sectors that were not written, and need only be as readable as they were
 * @once: one revolution is enough for @written, as the write is known to have failed
 *
 * Return: as shugart_seek_and_read(), or SHUGART_BAD_SECTORS.
 */
int shugart_read_back(struct shugart_checklist *list, u64 written, u64 kept, bool once)
{
	struct shugart_todo *todo = &list->todo;
	int err;

	if (!(written | kept))
		return 0;
	todo->verify = written | (kept & list->found.plain);
	todo->read = kept & ~todo->verify;
	list->good &= ~(written | kept);
	err = shugart_read_briefly(list, once ? kept : written | kept, !once);
	return !err && shugart_pending(list) ? SHUGART_BAD_SECTORS : err;
}

static const char *cause_of(const struct shugart_job *job, int err)
{
	struct shugart_drive *drive = job->list.channel->drive;

	if (shugart_drive_protected(drive))
		return "WRITE PROTECT has come on";
	if (err == SHUGART_NO_PULSES)
		return "WRITE DATA does not move: SPI transfers start late or fail, or the pin is not on its SPI function";
	if (job->tries.disk_at_fault && shugart_drive_pin2_is_open(drive) &&
	    shugart_drive_high_density(drive))
		return "it does not read back; is the disk worn or of double density, or does the drive need \"pin2 = low-is-high\"?";
	if (job->tries.disk_at_fault)
		return "it does not read back; is the disk worn, or of another density?";
	return "the CPU keeps stalling";
}

/* Turn what came of one try at writing into what shugart_job_step() returns. */
int shugart_judge_write(struct shugart_job *job, int err)
{
	const struct shugart_checklist *list = &job->list;
	struct shugart_channel *channel = list->channel;
	struct shugart_write_tries *tries = &job->tries;

	if (!err || err == SHUGART_OTHER_DISK || !shugart_is_outcome(err))
		return err;
	if (err == SHUGART_BAD_SECTORS || err == SHUGART_WRONG_CYLINDER) {
		tries->failures++;
		tries->disk_at_fault |= err == SHUGART_WRONG_CYLINDER || list->failed_turns;
		shugart_index_doubt(channel->drive);
	}
	if (++tries->count < (list->written.gates ? TRIES_ONCE_BEGUN : TRIES) &&
	    tries->failures < (job->result->lost ? FAILURES_OF_NEIGHBOURS : FAILURES))
		return SHUGART_AGAIN;

	channel->stats.write_errors++;
	shugart_log(err, channel->log, "cannot write cylinder %u head %u: %s\n",
		    shugart_track_cylinder(list->track), list->track->head, cause_of(job, err));
	/* A run or a track that does not read back fails as a whole. */
	if (tries->disk_at_fault)
		job->result->faulty = job->request->sectors;
	return SHUGART_BAD_SECTORS;
}
