// SPDX-License-Identifier: GPL-2.0
/* Writes a SuperCard Pro file a revolution at a time, as a drive or another file gives them. */
#include <fcntl.h>
#include <unistd.h>

#include "image/kinds/scp.h"

static u32 scp_sum(const void *bytes, size_t size)
{
	const u8 *byte = bytes;
	u32 sum = 0;

	/* A sum that fits in 16 bits lets a vector take twice as many bytes. */
	for (; size >= 256; size -= 256, byte += 256) {
		u16 part = 0;

		for (u32 i = 0; i < 256; i++)
			part += byte[i];
		sum += part;
	}
	while (size--)
		sum += *byte++;
	return sum;
}

u32 scp_sum_from(FILE *file, u32 offset)
{
	u8 buffer[65536];
	u32 sum = 0;
	size_t size;

	fseeko(file, offset, SEEK_SET);
	while ((size = fread(buffer, 1, sizeof(buffer), file)))
		sum += scp_sum(buffer, size);
	return sum;
}

void scp_create(struct scp_writer *writer, FILE *file, u8 revolutions, u8 flags)
{
	*writer = (struct scp_writer){
		.file = file,
		.header = {
			.magic = { 'S', 'C', 'P' },
			.version = SCP_VERSION,
			.disk_type = SCP_OTHER_DISK,
			.revolutions = revolutions,
			.first = U8_MAX,
			.flags = flags | SCP_INDEXED | SCP_FOREIGN,
		},
		.size = sizeof(writer->header),
		.whole_size = sizeof(writer->header),
	};
}

static void put(struct scp_writer *writer, u32 offset, const void *bytes, size_t size)
{
	fseeko(writer->file, offset, SEEK_SET);
	fwrite(bytes, 1, size, writer->file);
	writer->sum += scp_sum(bytes, size);
}

static int append(struct scp_writer *writer, const void *bytes, size_t size)
{
	if (size > U32_MAX - writer->size)
		return fail("an SCP file holds at most 4 GiB");
	put(writer, writer->size, bytes, size);
	writer->size += size;
	return ferror(writer->file) ? fail("%m") : 0;
}

/* Turn flux into the file's words, and return how many. Rounding errors do not add up. */
static u32 to_words(struct shugart_flux flux, u16 *words)
{
	u64 ns = SCP_TICK_NS / 2, written = 0;
	u32 count = 0;

	for (u32 i = 0; i < flux.count; i++) {
		u32 ticks;

		ns += flux.ns[i];
		ticks = ns / SCP_TICK_NS - written;
		if (unlikely(flux.ns[i] == SHUGART_NO_PULSE || !(ticks % 65536)))
			continue;
		written = ns / SCP_TICK_NS;
		for (; unlikely(ticks > U16_MAX); ticks -= 65536)
			words[count++] = 0;
		words[count++] = htobe16(ticks);
	}
	return count;
}

static u32 track_header_size(const struct scp_writer *writer)
{
	return offsetof(struct scp_track, turn) +
	       writer->header.revolutions * sizeof(struct scp_turn);
}

/* A track enters the table only once all of it is in the file. */
static int end_track(struct scp_writer *writer, u32 entry)
{
	struct scp_header *header = &writer->header;

	memcpy(writer->track.magic, "TRK", sizeof(writer->track.magic));
	writer->track.number = entry;
	put(writer, writer->whole_size, &writer->track, track_header_size(writer));
	if (fflush(writer->file) || ferror(writer->file))
		return fail("%m");
	header->track[entry] = htole32(writer->whole_size);
	header->first = min_t(u8, header->first, entry);
	header->last = max_t(u8, header->last, entry);
	if (entry / 2 > SHUGART_WIDE_CYLINDERS)
		header->flags |= SCP_96_TPI;
	writer->whole_size = writer->size;
	writer->turns = 0;
	return 0;
}

/* Call this for each of the file's revolutions in turn, and then for the next track's. */
int scp_write_turn(struct scp_writer *writer, u32 cylinder, u32 head, const struct turn *turn)
{
	u16 *words __auto_free = must_calloc(turn->flux.count, sizeof(*words));
	struct scp_track *track = &writer->track;
	const u32 entry = cylinder * 2 + head, count = to_words(turn->flux, words);

	if (entry >= SCP_TRACKS)
		return fail("an SCP file ends at cylinder %d", SCP_TRACKS / 2 - 1);
	if (!writer->turns) {
		memset(track, 0, sizeof(*track));
		if (append(writer, track, track_header_size(writer)))
			return -1;
	}
	track->turn[writer->turns++] =
		(struct scp_turn){ htole32(turn->period_ns / SCP_TICK_NS), htole32(count),
				   htole32(writer->size - writer->whole_size) };
	if (append(writer, words, count * sizeof(*words)))
		return -1;
	return writer->turns == writer->header.revolutions ? end_track(writer, entry) : 0;
}

/* Make the whole tracks outlast a power cut, as a file with no checksum. It works on a full disk. */
int scp_save(struct scp_writer *writer)
{
	const int fd = fileno(writer->file);

	if (ftruncate(fd, writer->whole_size) || fdatasync(fd) ||
	    pwrite(fd, &writer->header, sizeof(writer->header), 0) != sizeof(writer->header) ||
	    fdatasync(fd))
		return fail("%m");
	return 0;
}

/* Where the last of the tracks starts that scp_save() has left in the file; 0 if there is none. */
static u32 find_last_track(int fd, struct scp_header *header)
{
	u32 last = 0;

	if (pread(fd, header, sizeof(*header), 0) != sizeof(*header))
		return 0;
	for (u32 entry = 0; entry < SCP_TRACKS; entry++)
		last = max(last, le32toh(header->track[entry]));
	return last;
}

/* Was the file cut short before it had a whole track? One that cannot be opened may not have been. */
bool scp_file_is_empty(const char *path)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	struct scp_header header;
	bool is_empty;

	if (fd < 0)
		return false;
	errno = 0;
	is_empty = !find_last_track(fd, &header) && !errno;
	close(fd);
	return is_empty;
}

/* Have a new writer go on from the tracks that scp_save() has left in its file, if there are any. */
int scp_resume(struct scp_writer *writer)
{
	const struct scp_turn *turn = &writer->track.turn[writer->header.revolutions - 1];
	const int fd = fileno(writer->file);
	struct scp_header header;
	const u32 last = find_last_track(fd, &header);

	if (!last)
		return scp_save(writer);
	if (header.revolutions != writer->header.revolutions ||
	    pread(fd, &writer->track, track_header_size(writer), last) != track_header_size(writer))
		return fail("it is not a file that can be added to");
	writer->header = header;
	writer->header.checksum = 0;
	writer->size = last + le32toh(turn->offset) + 2 * le32toh(turn->count);
	writer->whole_size = writer->size;
	if (scp_save(writer))
		return -1;
	writer->sum = scp_sum_from(writer->file, sizeof(header));
	return ferror(writer->file) ? fail("%m") : 0;
}

int scp_finish(struct scp_writer *writer)
{
	struct scp_header *header = &writer->header;

	header->checksum = htole32(writer->sum + scp_sum(header->track, sizeof(header->track)));
	put(writer, 0, header, sizeof(*header));
	return ferror(writer->file) ? fail("%m") : 0;
}

static int put_footer(struct scp_writer *writer, const struct image *image)
{
	const size_t length = strnlen(image->comment, U16_MAX);
	const __le16 stored_length = htole16(length);
	struct tm created = image->created;
	struct scp_footer footer = {
		.comment = htole32(writer->size),
		.modified = htole64(time(NULL)),
		.revision = SCP_VERSION,
		.magic = { 'F', 'P', 'C', 'S' },
	};

	if (image->comment[length])
		warning("an SCP file holds only the comment's first %d bytes", U16_MAX);
	created.tm_isdst = -1;
	footer.created = created.tm_mday ? htole64(mktime(&created)) : footer.modified;
	/* The versions are in the footer, if there is one. */
	writer->header.version = 0;
	writer->header.flags |= SCP_FOOTER;
	return append(writer, &stored_length, sizeof(stored_length)) ?:
		       append(writer, image->comment, length)	     ?:
		       append(writer, "", 1)			     ?:
		       append(writer, &footer, sizeof(footer));
}

/* Every track needs the same number of revolutions, so one with fewer has them repeated. */
static int put_track(struct scp_writer *writer, struct flux_source *flux, u32 cylinder, u32 head,
		     u16 *ns)
{
	int turns = flux->select(flux, cylinder, head);
	struct turn turn;

	for (u32 i = 0; turns > 0 && i < writer->header.revolutions; i++) {
		if (flux->read(flux, i % turns, ns, &turn) ||
		    scp_write_turn(writer, cylinder, head, &turn))
			return fail("cylinder %u head %u: %s", cylinder, head, failure());
		if (!flux->indexed)
			writer->header.flags &= ~SCP_INDEXED;
		if (!shugart_period_is_360(turn.period_ns))
			writer->header.flags &= ~SCP_360_RPM;
	}
	return turns;
}

int scp_write(FILE *file, struct flux_source *flux, const struct image *image)
{
	u16 *ns __auto_free = must_calloc(TURN_FLUX_MAX, sizeof(*ns));
	struct scp_writer writer;
	u32 most = 0, repeated = 0;

	image_for_each_track(image, track)
		most = max(most, flux->ideal ? 1 : track->turns);
	scp_create(&writer, file, most, SCP_360_RPM);
	image_for_each(image, cylinder, head) {
		int turns = put_track(&writer, flux, cylinder, head, ns);

		if (turns < 0)
			return -1;
		repeated += turns && turns < most;
	}
	if (repeated)
		warning("%u tracks have fewer than the others' %u revolutions, so in an SCP file theirs are repeated",
			repeated, most);
	if (image->comment && put_footer(&writer, image))
		return -1;
	return scp_finish(&writer);
}
