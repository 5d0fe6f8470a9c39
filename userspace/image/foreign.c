// SPDX-License-Identifier: GPL-2.0
/* Kinds of file that we do not read. To take one for a raw image would give nonsense. */
#include "image/kind.h"
#include "image/unpack/unpack.h"

#define MAGIC(text) .magic = (text), .length = sizeof(text) - 1

#define ANEX86_HEADER 4096
#define JV3_ENTRIES 2901
#define JV3_UNUSED 0xff

struct signature {
	const char *title, *magic;
	u8 length, offset;
};

static const struct signature images[] = {
	{ "an IPF or CT Raw file", MAGIC("CAPS\0\0\0\x0c") },
	{ "a Pasti STX file", MAGIC("RSY\0") },
	{ "a WOZ file", MAGIC("WOZ1\xff") },
	{ "a WOZ file", MAGIC("WOZ2\xff") },
	{ "a MOOF file", MAGIC("MOOF\xff") },
	{ "an Applesauce A2R file", MAGIC("A2R2\xff") },
	{ "an Applesauce A2R file", MAGIC("A2R3\xff") },
	{ "an Apple 2IMG file", MAGIC("2IMG") },
	{ "a CopyQM file", MAGIC("CQ\x14") },
	{ "an ApriDisk file", MAGIC("ACT Apricot disk image") },
	{ "a Compaq QRST file", MAGIC("QRST") },
	{ "a LibDsk LDBS file", MAGIC("LBS\1") },
	{ "a YAZE YDSK file", MAGIC("<CPM_Disk>") },
	{ "an FDI file", MAGIC("Formatted Disk Image file") },
	{ "a Spectrum FDI file", MAGIC("FDI\0") },
	{ "a Spectrum FDI file", MAGIC("FDI\1") },
	{ "a Spectrum SCL file", MAGIC("SINCLAIR") },
	{ "a Spectrum UDI file", MAGIC("UDI!") },
	{ "a SAM Coupe SAD file", MAGIC("Aley's disk backup") },
	{ "a Commodore G64 file", MAGIC("GCR-15") },
	{ "a Commodore P64 file", MAGIC("P64-15") },
	{ "an Amiga DMS file", MAGIC("DMS!") },
	{ "an Amiga extended ADF file", MAGIC("UAE--ADF") },
	{ "an Amiga extended ADF file", MAGIC("UAE-1ADF") },
	{ "an Atari ATX file", MAGIC("AT8X") },
	{ "an Atari STW file", MAGIC("STW\0") },
	{ "a MAME MFI file", MAGIC("MAMEFLOPPYIMAGE") },
	{ "a MAME MFI file", MAGIC("MESSFLOPPYIMAGE") },
	{ "a MAME CHD file", MAGIC("MComprHD") },
	{ "an HxC MFM file", MAGIC("HXCMFM") },
	{ "an HxC stream file", MAGIC("HxC_Stream_Image") },
	{ "an 86Box 86F file", MAGIC("86BF") },
	{ "a PCE PSI file", MAGIC("PSI \0\0") },
	{ "a PCE PRI file", MAGIC("PRI \0\0") },
	{ "a PCE PFI file", MAGIC("PFI \0\0") },
	{ "a DiscFerret file", MAGIC("DFE2") },
	{ "a DiscFerret file", MAGIC("DFER") },
	{ "a FluxEngine file", MAGIC("SQLite format 3") },
	{ "a PC-98 NFD file", MAGIC("T98FDDIMAGE") },
	{ "a Virtual98 FDD file", MAGIC("VFD1.0") },
	{ "an X68000 DIM file", MAGIC("DIFC HEADER"), 0xab },
	{ "a Thomson SAP file", MAGIC("SYSTEME D'ARCHIVAGE"), 1 },
	{ "an Oric DSK file", MAGIC("MFM_DISK") },
	{ "an Oric DSK file", MAGIC("ORICDISK") },
	{ "an Ensoniq EDE file", MAGIC("\r\nEPS") },
	{},
};

/* Such a file was sometimes written straight to a disk, so a raw image may start like one. */
static const struct signature archives[] = {
	{ "a gzip file", MAGIC("\x1f\x8b\x08") },
	{ "a zip archive", MAGIC("PK\3\4") },
	{ "an xz file", MAGIC("\3757zXZ") },
	{ "a bzip2 file", MAGIC("1AY&SY"), 4 },
	{ "a Zstandard file", MAGIC("\x28\xb5\x2f\xfd") },
	{ "a 7-Zip archive", MAGIC("7z\xbc\xaf") },
	{ "a RAR archive", MAGIC("Rar!\x1a") },
	{ "an LHA archive", MAGIC("-lh5-"), 2 },
	{ "a StuffIt archive", MAGIC("SIT!") },
	{ "a StuffIt archive", MAGIC("StuffIt (c)") },
	{ "a BinHex file", MAGIC("(This file must be converted with BinHex") },
	{},
};

static const char *match(const struct input *input, const struct signature *signature)
{
	for (; signature->title; signature++)
		if (!memcmp(input->head + signature->offset, signature->magic, signature->length))
			break;
	return signature->title;
}

/* A JV3 file starts with a table of sectors, whose sizes add up to the rest of the file. */
static bool is_jv3(const struct input *input)
{
	static const u16 sizes[] = { 256, 128, 1024, 512 };
	u64 size = 3 * JV3_ENTRIES + 1;
	u32 used = 0;

	for (const u8 *entry = input->head; entry < input->head + 3 * JV3_ENTRIES; entry += 3) {
		if (entry[0] == JV3_UNUSED)
			continue;
		if (entry[0] >= IMAGE_CYLINDERS)
			return false;
		size += sizes[entry[2] % 4];
		used++;
	}
	return used && used < JV3_ENTRIES && size == input->size;
}

/* Kinds with little or no signature are known by a header whose numbers fit the file. */
static const char *by_structure(const struct input *input)
{
	const u8 *head = input->head;
	u16 sector = get_unaligned_le16(head + 4);

	if (input_has(input, 0, "\x96\x02") && (sector == 128 || sector == 256 || sector == 512))
		return "an Atari ATR file";
	if (macbinary_data_size(input))
		return "a MacBinary file with no DiskCopy 4.2 file in it";
	if (has_suffix(input->path, ".dart") && !raw_size_is_known(input))
		return "an Apple DART file";
	if (get_unaligned_le32(head + 8) == ANEX86_HEADER &&
	    (u64)get_unaligned_le32(head + 12) + ANEX86_HEADER == input->size)
		return "an Anex86 FDI file";
	if (head[0] == 0xaa && head[1] >= 0x58 && head[1] <= 0x5a && sector == 512)
		return "an IBM SaveDskF file";
	if (input_has(input, 0, "dk") && !((input->size - get_unaligned_le16(head + 2)) % 4608) &&
	    head[4] == 0x10)
		return "a Dragon VDK file";
	if (input_has(input, 0, "\x5a\xa5") && !raw_size_is_known(input))
		return "a TransCopy file";
	if (input_has(input, 0, "BB") && has_suffix(input->path, ".dim"))
		return "a FastCopy DIM file";
	return is_jv3(input) ? "a TRS-80 JV3 file" : NULL;
}

/* Fails if the file has a header that a raw image would not. */
int refuse_foreign_header(struct input *input)
{
	const char *title = match(input, images) ?: by_structure(input);

	if (title && !raw_has_filesystem(input))
		return fail("it is %s, a kind that shugartctl does not read", title);
	title = match(input, archives);
	if (title && !raw_size_is_known(input))
		return fail("it is %s; unpack it first", title);
	if (title)
		warning("%s starts like %s, but has a disk's size, and is taken as a raw image",
			input->path, title);
	return 0;
}

static const char *by_disk(const struct input *input)
{
	const u64 size = input->size;

	/* These disks are known by size alone, so a stated or named format of that size wins. */
	if (raw_size_is_known(input))
		return NULL;
	if (size == 143360 || size == 232960)
		return "an Apple II GCR disk";
	if (size == 174848 || size == 175531 || size == 196608 || size == 197376)
		return "a Commodore 1541 disk (D64)";
	if (size == 349696 || size == 351062)
		return "a Commodore 1571 disk (D71)";
	return NULL;
}

/* Fails if the file is a raw image of a disk whose format we do not know. */
int refuse_foreign_disk(struct input *input)
{
	const char *title = by_disk(input);

	return title ? fail("it seems to be an image of %s, a kind that shugartctl does not read; if it is not, use --format",
			    title) :
		       0;
}
