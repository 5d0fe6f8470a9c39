// SPDX-License-Identifier: GPL-2.0
/* MacBinary. Its first version has no signature, so the header must add up. */
#include "image/unpack/unpack.h"

#define NAME_LENGTH 1
#define NAME_LENGTH_MAX 63
#define FIRST_ZERO 74
#define SECOND_ZERO 82
#define DATA_SIZE 83
#define RESOURCE_SIZE 87
#define PADDING_MAX 1024 /* bytes that a file transfer may add */

/* The size of the data fork, which follows the header; 0 unless the file is whole MacBinary. */
u32 macbinary_data_size(const struct input *input)
{
	const u8 *head = input->head;
	const u64 data = get_unaligned_be32(head + DATA_SIZE);
	const u64 size = MACBINARY_BLOCK + data + get_unaligned_be32(head + RESOURCE_SIZE);

	if (head[0] || head[FIRST_ZERO] || head[SECOND_ZERO] || !head[NAME_LENGTH] ||
	    head[NAME_LENGTH] > NAME_LENGTH_MAX || input->size < size ||
	    input->size > size + MACBINARY_BLOCK + PADDING_MAX)
		return 0;
	return data;
}
