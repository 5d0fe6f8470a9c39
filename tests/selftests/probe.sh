# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shugart-probe on image files, sound and spoiled. daemon.sh has it on disks, under udev.

probe() { /usr/libexec/shugart/shugart-probe "$@"; }

# poke OFFSET BYTES: into 0.img, with printf's escapes.
poke() { printf %b "$2" | dd of=0.img bs=1 seek="$1" conv=notrunc status=none; }

# finds TYPE LABEL ENCODED_LABEL: and prints nothing else.
finds() {
	is "$(probe 0.img)" "$(printf '%s\n' "ID_FS_TYPE=$1" ID_FS_USAGE=filesystem "ID_FS_LABEL_ENC=$3" "ID_FS_LABEL=$2")"
}

finds_nothing() {
	is "$(probe 0.img 2>/dev/null | cut -d= -f1)" SHUGART_PROBLEM
}

probes_amiga() {
	local root=$((880 * 512))
	affs_image 0 ffs 1760 High
	finds affs High High
	affs_image 0 ofs 880 $'\'\xe4\n/\\\x85$ '
	finds affs "'ä_/\\_\$" '\x27ä\x0a\x2f\x5c\x85\x24\x20'
	# The longest length there is, with the checksum mended in a word that has no use.
	affs_image 0 ofs 880 123456789012345678901234567890
	poke $((root + 432)) '\xff'
	finds affs '' ''
	poke $((root + 464)) '\x1f'
	finds affs 123456789012345678901234567890 123456789012345678901234567890
	poke 3 '\x08'
	finds_nothing
	poke 3 '\x00'
	truncate -s $root 0.img
	finds_nothing
	# A block of zeros adds up to 0 too.
	truncate -s 901120 0.img
	finds_nothing
}

probes_mac() {
	hfs_image 0 800 123456789012345678901234567
	poke 1060 '\xff'
	finds hfs 123456789012345678901234567 123456789012345678901234567
	poke 1060 '\x06\x80\x00\n\xca"\xde'
	finds hfs 'Ä___"ﬁ' 'Ä\x00\x0a\xca\x22ﬁ'
	poke 1060 '\x00'
	finds hfs '' ''
	poke 1148 H+
	finds_nothing
	poke 1024 '\xd2\xd7'
	finds mfs '' ''
	poke 1047 '\x01'
	finds_nothing
	: >0.img
	finds_nothing
}

check "probe: AmigaDOS" probes_amiga
check "probe: HFS and MFS" probes_mac
