// SPDX-License-Identifier: GPL-2.0
/*
 * Works out a disk's track layouts from the IDs seen on some of its tracks.
 * Some IDs are missed and some are strays, so everything goes by majority.
 */
#include "codec/census.h"

/* Sector numbers with more than this many missing between them are strays. */
#define MISSING_MAX 7
/* So are those that only one track in this many has. */
#define RARE 4

static void count(u16 *counter, u32 times)
{
	*counter = min_t(u32, *counter + times, U16_MAX);
}

void shugart_census_add(struct shugart_census *census, struct shugart_mode mode,
			struct shugart_id id)
{
	if (id.size_code > SHUGART_MAX_SIZE_CODE ||
	    (census->total && !shugart_mode_equal(census->mode, mode)))
		return;
	census->mode = mode;
	census->total++;
	count(&census->cylinders[id.cylinder], 1);
	count(&census->heads[id.head], 1);
	count(&census->numbers[id.size_code][id.number], 1);
}

static void add_counts(u16 *into, const u16 *from)
{
	u32 i;

	for (i = 0; i < 256; i++)
		count(&into[i], from[i]);
}

void shugart_census_merge(struct shugart_census *into, const struct shugart_census *from)
{
	u32 code;

	if (!from->total || (into->total && !shugart_mode_equal(into->mode, from->mode)))
		return;
	into->mode = from->mode;
	into->total += from->total;
	add_counts(into->cylinders, from->cylinders);
	add_counts(into->heads, from->heads);
	for (code = 0; code <= SHUGART_MAX_SIZE_CODE; code++)
		add_counts(into->numbers[code], from->numbers[code]);
}

static u8 commonest(const u16 *counts)
{
	u32 best = 0, i;

	for (i = 1; i < 256; i++)
		if (counts[i] > counts[best])
			best = i;
	return best;
}

u8 shugart_census_cylinder(const struct shugart_census *census)
{
	return commonest(census->cylinders);
}

/* The run of sector numbers, all of one size, that was seen most. */
static struct shugart_layout layout_of(const struct shugart_census *census)
{
	struct shugart_layout layout = {};
	u32 best = 0, code, number;

	for (code = 0; code <= SHUGART_MAX_SIZE_CODE; code++) {
		const u16 *counts = census->numbers[code];
		u32 rare = counts[commonest(counts)] / RARE;
		u32 first = 0, last = 0, seen = 0;

		for (number = 0; number < 256; number++) {
			if (counts[number] <= rare)
				continue;
			if (!seen || number - last - 1 > MISSING_MAX ||
			    number - first >= SHUGART_MAX_SECTORS) {
				first = number;
				seen = 0;
			}
			last = number;
			seen += counts[number];
			if (seen <= best)
				continue;
			best = seen;
			layout = (struct shugart_layout){ census->mode, last - first + 1, code,
							  first, commonest(census->heads) };
		}
	}
	return layout;
}

/* Could the two be one layout, with some IDs missed on each? */
static bool alike(const struct shugart_layout *a, const struct shugart_layout *b)
{
	return shugart_mode_equal(a->mode, b->mode) && a->size_code == b->size_code &&
	       a->first < b->first + b->sectors && b->first < a->first + a->sectors;
}

static void widen(struct shugart_layout *a, const struct shugart_layout *b)
{
	u32 end = max(a->first + a->sectors, b->first + b->sectors);

	a->first = min(a->first, b->first);
	a->sectors = end - a->first;
}

/**
 * shugart_census_geometry() - fill in a geometry's sides
 * @track0: cylinder 0 under head 0
 * @head0: other tracks under head 0; gains @track0 if that is like them
 * @head1: tracks under head 1
 * @geometry: all but its cylinders and stepping are set
 *
 * Return: false if there are no IDs.
 */
bool shugart_census_geometry(const struct shugart_census *track0, struct shugart_census *head0,
			     const struct shugart_census *head1, struct shugart_geometry *geometry)
{
	struct shugart_layout outer = layout_of(track0);
	struct shugart_layout lower = layout_of(head0);
	struct shugart_layout upper = layout_of(head1);
	bool swap;

	if (!lower.sectors || alike(&outer, &lower)) {
		shugart_census_merge(head0, track0);
		lower = layout_of(head0);
		outer = (struct shugart_layout){};
	}
	if (!lower.sectors && upper.sectors) {
		lower = upper;
		lower.head_id = 0;
	}
	/* What is in another density is left over from an earlier format. */
	if (shugart_mode_class(upper.mode) != shugart_mode_class(lower.mode))
		upper = (struct shugart_layout){};
	if (shugart_mode_class(outer.mode) != shugart_mode_class(lower.mode))
		outer = (struct shugart_layout){};
	if (alike(&lower, &upper)) {
		widen(&lower, &upper);
		widen(&upper, &lower);
	}

	swap = upper.sectors && !outer.sectors && lower.head_id == 1 && upper.head_id == 0;
	geometry->heads = upper.sectors ? 2 : 1;
	geometry->flags &= ~SHUGART_SWAP_SIDES;
	geometry->flags |= swap ? SHUGART_SWAP_SIDES : 0;
	geometry->side[swap] = lower;
	geometry->side[!swap] = upper;
	geometry->track0 = outer;
	return lower.sectors;
}
