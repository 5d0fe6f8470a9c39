// SPDX-License-Identifier: GPL-2.0
/* Chooses the revolution of each track that a file of cells gets, so that no sector is lost. */
#include "image/kind.h"

#define PADDING_CELLS 12
/* A data mark may be this many bytes from its usual place, and must not become weak. */
#define WEAK_MARGIN 8

struct cell_maker {
	struct flux_source *flux, *ideal;
	const struct image *image;
	bool padded; /* the file will add cells at the index */
	u32 usual_cell_ns, usual_period_ns; /* given to blank tracks */
	u32 remade, first_remade;
	bool flawless; /* the last cells were made of flawless flux */

	struct flux_source replay; /* of @cells */
	const struct cells *cells;
	struct flux_decoder *decoder;
	struct shugart_runs runs;
	u16 ns[TURN_FLUX_MAX];
};

/* From a sector's ID to the end of its data. */
static u32 reach_ns(const struct sector *sector)
{
	return mode_is_ibm(sector->mode) ?
		       shugart_bytes_ns(sector->mode, sector_bytes(sector) + 48) :
		       shugart_sector_timing(sector->mode, sector->size_code).span_ns;
}

/* Does a good sector lie across the index? @track must have come from flux. */
bool track_crosses_index(const struct track *track)
{
	track_for_each(track, sector)
		if (sector_is_good(sector) && sector->at_ns + reach_ns(sector) > track->period_ns)
			return true;
	return false;
}

static int make_from(struct cell_maker *maker, struct flux_source *flux, u32 revolution,
		     const struct track *track, struct cells *cells)
{
	struct turn turn;

	if (flux->read(flux, revolution, maker->ns, &turn))
		return -1;
	maker->flawless =
		cells_separate(cells, &maker->runs, flux, turn, track, maker->usual_cell_ns);
	return 0;
}

static int replay_cells(struct flux_source *source, u32 revolution, u16 *ns, struct turn *turn)
{
	const struct cell_maker *maker = container_of(source, struct cell_maker, replay);
	const struct cells *cells = maker->cells;
	struct cell_player player = { ns, (u64)cells->cell_ns << CELL_SHIFT };

	cells_play(&player, cells->bits, cells->count);
	if (maker->padded)
		cells_play(&player, (const u8[]){ 0x88, 0x08 }, PADDING_CELLS);
	return cells_close_circle(&player, turn);
}

/* Can each good sector of @track be read from @cells, with the same data? */
static bool keeps_sectors(struct cell_maker *maker, const struct cells *cells,
			  const struct track *track)
{
	struct track *again = must_calloc(1, sizeof(*again));
	bool disputed = false;
	u32 kept = 0;

	maker->cells = cells;
	if (track_count_good(track))
		flux_decode_track(maker->decoder, &maker->replay, 1, again);
	track_for_each(track, own) {
		bool found = false;

		track_for_each(again, other)
			found |= !other->recovered && sectors_are_equal(own, other) &&
				 !labels_differ(own, other);
		kept += found;
		/* One revolution by itself would pass a disputed sector off as good. */
		disputed |= own->flags & SECTOR_DISPUTED;
	}
	track_free(again);
	return !disputed && kept == track_count_good(track);
}

/* Cells made of flawless flux hold all that was read from it, so they need not be decoded. */
static bool surely_keeps_sectors(const struct cell_maker *maker, const struct track *track)
{
	track_for_each(track, sector)
		if (sector->recovered)
			return false;
	return maker->flawless && track->turns == 1 && !track_crosses_index(track);
}

static void make_blank(const struct cell_maker *maker, struct cells *cells)
{
	memset(cells->bits, 0, DIV_ROUND_UP(cells->count, 8));
	cells->recorded = false;
	cells->cell_ns = maker->usual_cell_ns;
	cells->count = maker->usual_period_ns / cells->cell_ns / 8 * 8;
	memset(cells->bits, 0x88, cells->count / 8);
}

/*
 * Take the first revolution that has every sector which the image has of the track, or
 * failing that, ideal flux. @cells must be all zeros, or as the last call left it.
 */
int cells_make(struct cell_maker *maker, u32 position, u32 head, struct cells *cells)
{
	const struct track *track = maker->image->track[position][head];
	int turns = track ? maker->flux->select(maker->flux, position, head) : 0;

	for (int i = 0; i < turns; i++) {
		if (make_from(maker, maker->flux, i, track, cells))
			return -1;
		if (!cells->count)
			turns = track->count ? turns : 0;
		else if (maker->flux->ideal || surely_keeps_sectors(maker, track) ||
			 keeps_sectors(maker, cells, track))
			return 0;
	}
	if (turns <= 0) {
		make_blank(maker, cells);
		return turns;
	}
	if (!maker->remade++)
		maker->first_remade = 2 * position + head;
	maker->ideal->select(maker->ideal, position, head);
	return make_from(maker, maker->ideal, 0, track, cells);
}

/* Is that moment of the track in no good sector, and in no sector's ID or marks? They may overlap. */
static bool is_free(const struct track *track, u32 ns)
{
	track_for_each(track, sector) {
		const u32 margin_ns = shugart_bytes_ns(sector->mode, WEAK_MARGIN);
		const u32 length_ns = sector_is_good(sector) ? reach_ns(sector) + 2 * margin_ns :
							       data_offset_ns(sector->mode);

		if (ns + margin_ns >= sector->at_ns && ns < sector->at_ns + length_ns)
			return false;
	}
	return true;
}

/* @bytes have eight of the track's @cells each. Those in a weak stretch of a sector become @mark. */
void cells_mark_weak(struct cell_maker *maker, u32 position, u32 head, const struct cells *cells,
		     u8 *bytes, u8 mark)
{
	const struct track *track = maker->image->track[position][head];
	const u32 step_ns = 8 * cells->cell_ns;
	DEFINE_IMAGE(image);
	struct track *placed = image_track(&image, 0, 0);

	if (!track || !track_has_weak(track))
		return;
	maker->cells = cells;
	flux_decode_track(maker->decoder, &maker->replay, 1, placed);
	track_for_each(track, own) {
		const struct sector *found = track_find(placed, own->id);
		const u32 byte_ns = shugart_bytes_ns(own->mode, 1);
		u32 data_ns, at, end;

		if (!sector_is_weak(own) || !found || sector_is_good(found))
			continue;
		data_ns = found->at_ns + data_offset_ns(own->mode);
		at = (data_ns + max_t(u32, own->weak_start, WEAK_MARGIN) * byte_ns) / step_ns;
		end = min((data_ns + own->weak_end * byte_ns) / step_ns, cells->count / 8);
		for (; at < end && is_free(placed, at * step_ns); at++)
			bytes[at] = mark;
	}
}

/* @image has the sectors that are in @flux. */
struct cell_maker *cell_maker_create(struct flux_source *flux, const struct image *image,
				     bool padded)
{
	struct cell_maker *maker = must_calloc(1, sizeof(*maker));
	const struct shugart_mode usual =
		image_last_mode(image, (struct shugart_mode){ 250, SHUGART_MFM });

	maker->usual_cell_ns = cells_length_ns(usual);
	maker->usual_period_ns = shugart_mode_period(usual);
	maker->flux = flux;
	maker->ideal = flux_of_image(image);
	maker->image = image;
	maker->padded = padded;
	maker->replay = (struct flux_source){ .read = replay_cells, .indexed = true };
	maker->decoder = flux_decoder_create();
	return maker;
}

void cell_maker_report(const struct cell_maker *maker, const char *title)
{
	if (!maker->flux->ideal)
		warning("%s holds one revolution of each track, and not its exact timing", title);
	if (maker->remade)
		warning("on %u tracks no one revolution has every sector, so they are made anew from their sectors, starting with cylinder %u head %u",
			maker->remade, maker->first_remade / 2, maker->first_remade % 2);
}

void cell_maker_destroy(struct cell_maker *maker)
{
	free(maker->decoder);
	flux_source_free(maker->ideal);
	free(maker);
}
