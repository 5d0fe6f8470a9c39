// SPDX-License-Identifier: GPL-2.0
/* repeat IN OUT N: a large SCP file, with N copies of each track's revolution. */
#include <err.h>

#include "image/scp.h"

int main(int argc, char **argv)
{
	static u16 ns[SCP_TURN_FLUX];
	struct turn turns[U8_MAX];
	struct scp_reader reader;
	struct scp_writer writer;
	u32 cylinder, head;
	FILE *in, *out;
	u8 copies;

	if (argc != 4)
		errx(2, "usage: repeat IN OUT N");
	copies = strtoul(argv[3], NULL, 10);
	in = fopen(argv[1], "rb");
	out = fopen(argv[2], "wb");
	if (!in || !out || scp_open(&reader, in))
		errx(2, "cannot open the files");

	scp_create(&writer, out, copies, 0);
	for (u32 entry = 0; entry < SCP_TRACKS; entry++) {
		if (!scp_place(&reader, entry, &cylinder, &head))
			continue;
		if (scp_read_turn(&reader, entry, 0, ns, turns))
			errx(2, "%s", failure());
		for (u32 i = 1; i < copies; i++)
			turns[i] = turns[0];
		if (scp_write_track(&writer, cylinder, head, turns))
			errx(2, "%s", failure());
	}
	return scp_finish(&writer) || fclose(out);
}
