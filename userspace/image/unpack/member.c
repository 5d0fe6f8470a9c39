// SPDX-License-Identifier: GPL-2.0
/* Unpacks one file of a gzip or zip file, into a temporary file that has no name. */
#include "image/unpack/packed.h"

#define UNPACKED_MAX (1ULL << 30)
#define MEMBERS_MAX 256
#define CHUNK 65536

int input_add_member(struct input *input, const char *name, unpack_fn *unpack, void *packed)
{
	struct member *member;
	u8 buffer[CHUNK];
	int size;

	if (input->member_count == MEMBERS_MAX)
		return fail("it has more than %d streams", MEMBERS_MAX);
	input->members =
		must_reallocarray(input->members, input->member_count + 1, sizeof(*member));
	member = &input->members[input->member_count];
	member->file = tmpfile();
	if (!member->file)
		return fail("cannot make a temporary file: %m");
	member->name = must_strdup(name);
	input->member_count++;
	while ((size = unpack(packed, buffer, sizeof(buffer))) > 0) {
		input->unpacked += size;
		if (input->unpacked > UNPACKED_MAX)
			return fail("it unpacks to more than 1 GiB; unpack it first");
		if (fwrite(buffer, 1, size, member->file) != size || fflush(member->file))
			return fail("cannot write a temporary file: %m");
	}
	return size ? fail("it cannot be unpacked: %s", failure()) : 0;
}
