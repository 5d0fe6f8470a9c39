// SPDX-License-Identifier: GPL-2.0
/* repeat IN OUT N: a large SCP file, with N copies of the flux for each track of IN. */
#include <err.h>

#include "image/kinds/scp.h"

int main(int argc, char **argv)
{
	static u16 ns[TURN_FLUX_MAX];
	static struct input input;
	static struct image image;
	struct flux_source *flux;
	struct scp_writer writer;
	FILE *in, *out;
	u8 copies;

	if (argc != 4)
		errx(2, "usage: repeat IN OUT N");
	copies = strtoul(argv[3], NULL, 10);
	in = fopen(argv[1], "rb");
	out = fopen(argv[2], "wb");
	flux = in && !input_begin(&input, in, argv[1]) ? scp_kind.open_flux(&input, &image) : NULL;
	if (!flux || !out)
		errx(2, "cannot open the files");

	scp_create(&writer, out, copies, 0);
	for (u32 entry = 0; entry < SCP_TRACKS; entry++) {
		struct turn turn;

		if (flux->select(flux, entry / 2, entry % 2) <= 0)
			continue;
		if (flux->read(flux, 0, ns, &turn))
			errx(2, "%s", failure());
		for (u32 i = 0; i < copies; i++)
			if (scp_write_turn(&writer, entry / 2, entry % 2, &turn))
				errx(2, "%s", failure());
	}
	return scp_finish(&writer) || fclose(out);
}
