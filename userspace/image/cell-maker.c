// SPDX-License-Identifier: GPL-2.0
/* Turns one revolution of a track's flux into cells, without losing a sector on the way. */
#include "flux/cells.h"

#define BIN_NS 50
#define BINS 200
#define SHORTEST_NS 1300 /* of any recording; less is noise */
#define PEAK_SHARE 40 /* the shortest intervals are at least one in this many */
#define SAMPLE_STEP 11 /* intervals; a prime, so as not to keep step with the data */
#define PULL_IN_CELLS 8000
#define GAIN 40
#define IDEAL_GAIN 255
#define PADDING_CELLS 12

struct cell_maker {
	struct flux_source *flux, *ideal;
	const struct image *image;
	bool padded; /* the file will add cells at the index */
	u32 usual_cell_ns, usual_period_ns; /* for blank tracks */
	u32 remade, first_remade;
	bool flawless; /* the flux that the last cells were made of */

	struct flux_source replay; /* of @cells */
	const struct cells *cells;
	struct flux_decoder *decoder;
	struct shugart_runs runs;
	u16 ns[TURN_FLUX_MAX];
};

/* May two neighbouring cells of the encoding's own both have a pulse? */
static bool is_doubled(struct shugart_mode mode)
{
	return mode.encoding == SHUGART_FM || mode.encoding == SHUGART_MAC;
}

/* Of one of our cells, on a track in @mode. */
u32 cells_length_ns(struct shugart_mode mode)
{
	return shugart_cell_ns(mode) >> is_doubled(mode);
}

/* From a sector's ID to the end of its data. */
static u32 reach_ns(const struct sector *sector)
{
	return mode_is_ibm(sector->mode) ?
		       shugart_bytes_ns(sector->mode, sector_bytes(sector) + 48) :
		       shugart_sector_timing(sector->mode, sector->size_code).span_ns;
}

/* For a track that came from flux. */
bool track_crosses_index(const struct track *track)
{
	for (const struct sector *sector = track->sector; sector < track->sector + track->count;
	     sector++)
		if (sector_is_good(sector) && sector->at_ns + reach_ns(sector) > track->period_ns)
			return true;
	return false;
}

/* The mean of the shortest intervals that are common; 0 if there are none. */
static u32 shortest_ns(struct shugart_flux flux)
{
	u32 histogram[BINS] = {};

	for (u32 i = 0; i < flux.count; i += SAMPLE_STEP)
		histogram[min(flux.ns[i] / BIN_NS, BINS - 1)] += SAMPLE_STEP;
	for (u32 low = SHORTEST_NS / BIN_NS; low < BINS * 2 / 3; low++) {
		u64 count = 0, sum = 0;

		if (histogram[low] * PEAK_SHARE * 4 < flux.count)
			continue;
		for (u32 bin = low; bin <= low + low / 4; bin++) {
			count += histogram[bin];
			sum += (u64)histogram[bin] * (bin * BIN_NS + BIN_NS / 2);
		}
		if (count * PEAK_SHARE >= flux.count)
			return sum / count;
	}
	return 0;
}

/* Of the nominal length and those at the other of 300 and 360 rpm, the nearest. */
static u32 nearest_cell_ns(u32 nominal_ns, u32 measured_ns)
{
	if (measured_ns * 11 < nominal_ns * 10)
		return nominal_ns * 300 / 360;
	return measured_ns * 10 > nominal_ns * 11 ? nominal_ns * 360 / 300 : nominal_ns;
}

/* Is every pulse from @first on legal, and within a quarter of a cell of its place? */
static bool is_flawless(const struct shugart_runs *runs, u32 first, u32 scale)
{
	u8 shortest = U8_MAX, longest = 0, worst = 0;

	for (size_t i = first; i < runs->count; i++) {
		shortest = min(shortest, runs->cells[i]);
		longest = max(longest, runs->cells[i]);
		worst = max_t(u8, worst, abs(runs->error[i]));
	}
	return shortest * scale >= 2 && longest * scale <= 4 && worst <= 64;
}

/* Each cell of the PLL's makes @scale of ours. */
static void separate(struct cell_maker *maker, struct shugart_flux flux, struct shugart_pll pll,
		     u32 scale, struct cells *cells)
{
	struct shugart_runs *runs = &maker->runs;
	struct shugart_pll trial = pll;
	u32 count = 0, earliest = 1;

	/* Let it find the speed first. */
	shugart_separate(&trial, flux, PULL_IN_CELLS, runs);
	pll.freq = trial.freq;
	memset(cells->bits, 0, DIV_ROUND_UP(cells->count, 8));
	maker->flawless = true;
	for (; flux.count; flux = shugart_flux_from(flux, runs->count)) {
		shugart_separate(&pll, flux, U32_MAX, runs);
		/* The index may have cut the first interval. */
		maker->flawless &= is_flawless(runs, !count, scale);
		for (u32 i = 0, end = runs->count; i < end; i++) {
			count = min(count + runs->cells[i] * scale, (u32)CELLS_MAX);
			if (unlikely(count < earliest || flux.ns[i] == SHUGART_NO_PULSE))
				continue;
			cells->bits[(count - 1) / 8] |= BIT((count - 1) % 8);
			earliest = count + 2;
		}
	}
	cells->count = count;
}

static bool is_all_doubled(const struct track *track)
{
	for (u32 i = 0; i < track->count; i++)
		if (!is_doubled(track->sector[i].mode))
			return false;
	return track->count;
}

static int make_from(struct cell_maker *maker, struct flux_source *flux, u32 revolution,
		     const struct track *track, struct cells *cells)
{
	const u32 scale = is_all_doubled(track) ? 2 : 1;
	u32 pll_ns = maker->usual_cell_ns, length_ns;
	struct turn turn;

	if (flux->read(flux, revolution, maker->ns, &turn))
		return -1;
	length_ns = shugart_flux_ns(turn.flux.ns, turn.flux.count);
	if (flux->indexed && turn.period_ns && length_ns > turn.period_ns + turn.period_ns / 1000) {
		turn.flux.count = shugart_flux_within(turn.flux, turn.period_ns);
		length_ns = turn.period_ns;
	}

	cells->recorded = track->count || track->unknown_format;
	cells->cell_ns = track->count ? cells_length_ns(track->mode) : pll_ns;
	if (flux->ideal)
		pll_ns = cells->cell_ns;
	else if (track->count && track->mode.encoding == SHUGART_MAC)
		pll_ns = shortest_ns(turn.flux) / 2 ?: cells->cell_ns; /* at any speed */
	else if (track->count)
		pll_ns = nearest_cell_ns(cells->cell_ns, shortest_ns(turn.flux) / 2);
	else if (track->unknown_format)
		pll_ns = shortest_ns(turn.flux) / 2 ?: pll_ns;
	separate(maker, turn.flux,
		 (struct shugart_pll){ U32_MAX / (pll_ns * scale), 0,
				       flux->ideal ? IDEAL_GAIN : GAIN },
		 scale, cells);
	if (track->unknown_format && cells->count)
		cells->cell_ns = clamp(length_ns / cells->count, pll_ns / 2, 2 * pll_ns);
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
	for (const struct sector *own = track->sector; own < track->sector + track->count; own++) {
		bool found = false;

		for (const struct sector *other = again->sector;
		     other < again->sector + again->count; other++)
			found |= !other->recovered && sectors_are_equal(own, other) &&
				 !labels_differ(own, other);
		kept += found;
		/* One revolution by itself would pass a disputed sector off as good. */
		disputed |= own->flags & SECTOR_DISPUTED;
	}
	track_free(again);
	return !disputed && kept == track_count_good(track);
}

/* Cells of flawless flux have whatever was read from that, which spares decoding them. */
static bool surely_keeps_sectors(const struct cell_maker *maker, const struct track *track)
{
	for (u32 i = 0; i < track->count; i++)
		if (track->sector[i].recovered)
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

/* @image has the sectors that are in @flux. */
struct cell_maker *cell_maker_create(struct flux_source *flux, const struct image *image,
				     bool padded)
{
	struct cell_maker *maker = must_calloc(1, sizeof(*maker));
	struct shugart_mode usual = { 250, SHUGART_MFM };

	image_for_each(image, cylinder, head)
		if (image->track[cylinder][head]->count)
			usual = image->track[cylinder][head]->mode;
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
	flux_decoder_destroy(maker->decoder);
	flux_source_free(maker->ideal);
	free(maker);
}
