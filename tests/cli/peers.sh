# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Each kind of file against other people's programs: Greaseweazle, libdsk, MAME and dmktools.

gw() { "$TOP/tests/gw" convert "$@"; }

# sample FORMAT: a.img, with noise, text and runs in it; and a.imd.
sample() {
	local size
	size=$(simdisk size "$1")
	{
		head -c $((size / 2)) /dev/urandom
		cat "$TOP/LICENSE" "$TOP"/docs/*.md
		head -c 5000 /dev/zero | tr '\0' '\345'
	} >a.img
	truncate -s "$size" a.img
	shugartctl convert --format "$1" a.img a.imd
}

# we_read FILE FORMAT: it has a.img's data, and we find its format unaided.
we_read() {
	exits 0 shugartctl convert "$1" b.img
	says "($2)" cat out
	cmp a.img b.img
}

# from_gw FORMAT THEIRS FILE
from_gw() {
	sample "$1"
	gw --format "$2" a.img "$3"
	we_read "${3%%::*}" "$1"
}

# gw_reads FILE THEIRS
gw_reads() {
	gw --format "$2" "$1" c.img
	cmp a.img c.img
}

# to_gw FORMAT THEIRS FILE [KIND]
to_gw() {
	sample "$1"
	shugartctl convert ${4:+--kind "$4"} a.imd "$3"
	gw_reads "$3" "$2"
}

# flux_goes_through KIND FILE: an Amiga's disk, with the flux that it came with.
flux_goes_through() {
	head -c 901120 /dev/urandom >a.adf
	gw --tracks c=0-3 a.adf "$1"
	shugartctl convert "${1%%::*}" "$2"
	gw --tracks c=0-3 "$2" b.adf
	cmp -n $((8 * 5632)) a.adf b.adf
}

# both_ways FORMAT THEIRS SUFFIX FILE: for the formats that ImageDisk cannot hold.
both_ways() {
	head -c "$(simdisk size "$1")" /dev/urandom >"a.$3"
	gw --format "$2" "a.$3" "theirs.$4"
	exits 0 shugartctl convert "theirs.${4%%::*}" "b.$3"
	says "($1)" cat out
	cmp "a.$3" "b.$3"
	shugartctl convert --format "$1" "a.$3" "ours.${4%%::*}"
	gw --format "$2" "ours.${4%%::*}" "c.$3"
	cmp "a.$3" "c.$3"
}

# diskcopy_through_mame FORMAT: MAME makes flux of it, and works out the checksums anew.
diskcopy_through_mame() {
	head -c "$(simdisk size "$1")" /dev/urandom >a.img
	LABELS=1 FORMAT=$1 mkimage diskcopy a.img a.dc42
	floptool flopconvert dc42 dc42 a.dc42 b.dc42
	cmp -i 64 a.dc42 b.dc42
	exits 0 shugartctl convert b.dc42 b.img
	cmp a.img b.img
}

# Greaseweazle drops tags, but checks the sums that cover them.
tags_to_gw() {
	head -c 409600 /dev/urandom >a.img
	LABELS=1 FORMAT=mac-400 mkimage diskcopy a.img a.dc42
	shugartctl convert a.dc42 a.scp
	gw_reads a.scp mac.400
}

# from_libdsk FORMAT THEIRS TYPE
from_libdsk() {
	sample "$1"
	dsktrans -itype raw -otype "$3" -format "$2" a.img made
	we_read made "$1"
}

# libdsk_reads FILE THEIRS TYPE
libdsk_reads() {
	dsktrans -itype "$3" -otype raw -format "$2" "$1" c.img
	cmp a.img c.img
}

# to_libdsk FORMAT THEIRS KIND
to_libdsk() {
	sample "$1"
	shugartctl convert --kind "$3" a.imd made
	libdsk_reads made "$2" "$3"
}

# mame_reads FILE TYPE RAW_TYPE
mame_reads() {
	floptool flopconvert "$2" "$3" "$1" c.img
	cmp a.img c.img
}

# to_mame FORMAT KIND TYPE RAW_TYPE
to_mame() {
	sample "$1"
	shugartctl convert --kind "$2" a.imd "made.$3"
	mame_reads "made.$3" "$3" "$4"
}

d81_from_gw() {
	sample commodore-1581
	cp a.img a.d81
	gw a.d81 made.imd
	we_read made.imd commodore-1581
}

dmk_from_dmktools() {
	sample pc-720
	dsk2dmk a.img a.dmk
	we_read a.dmk pc-720
}

# confirmed FORMAT KIND FILE READER ARGUMENT...: no packaged program writes such a file, so ours does.
confirmed() {
	sample "$1"
	mkimage "$2" a.imd "${3%00.0.raw}"
	we_read "$3" "$1"
	"$4" "$3" "${@:5}"
}

for pair in pc-1440:ibm.1440 pc-1200:ibm.1200 dfs-100:acorn.dfs.ss atari-880:atarist.880; do
	set -- "${pair%:*}" "${pair#*:}"
	check "$1 as HFE 1, from Greaseweazle" from_gw "$@" a.hfe
	check "$1 as HFE 3, from Greaseweazle" from_gw "$@" a.hfe::version=3
	check "$1 as HFE 1, to Greaseweazle" to_gw "$@" a.hfe
	check "$1 as HFE 3, to Greaseweazle" to_gw "$@" a.hfe hfe3
done
check "KryoFlux streams from Greaseweazle" from_gw pc-360 ibm.360 track00.0.raw
check "MSA from Greaseweazle" from_gw atari-880 atarist.880 a.msa
check "extended DSK to Greaseweazle" to_gw pc-720 ibm.720 a.edsk
check "plain DSK to Greaseweazle" to_gw pc-360 ibm.360 a.edsk dsk
check "11 sectors as SCP, to Greaseweazle" to_gw atari-440 atarist.440 a.scp
for pair in 8inch-sssd:dec.rx01 osborne-100:occ1.sd osborne-200:occ1.dd tandy-158:coco.decb \
	tandy-360:coco.os9.40ds trdos-640:zx.trdos.ds80 akai-800:akai.800 akai-1600:akai.1600 \
	ensoniq-440:ensoniq.mirage ensoniq-800:ensoniq.800 ensoniq-1600:ensoniq.1600; do
	check "${pair%:*} is Greaseweazle's ${pair#*:}" from_gw "${pair%:*}" "${pair#*:}" a.hfe
done
check "commodore-1581 is Greaseweazle's" d81_from_gw
check "amiga-880 as SCP, with Greaseweazle" both_ways amiga-880 amiga.amigados adf scp
check "amiga-880 as HFE, with Greaseweazle" both_ways amiga-880 amiga.amigados adf hfe
check "amiga-1760 as HFE, with Greaseweazle" both_ways amiga-1760 amiga.amigados_hd adf hfe
check "mac-800 as SCP, with Greaseweazle" both_ways mac-800 mac.800 img scp
check "mac-400 as SCP, with Greaseweazle" both_ways mac-400 mac.400 img scp
check "mac-400 as HFE, with Greaseweazle" both_ways mac-400 mac.400 img hfe::version=3:bitrate=378
check "sectors with tags, to Greaseweazle" tags_to_gw
check "MAME agrees on DiskCopy of 400K, with tags" diskcopy_through_mame mac-400
check "MAME agrees on DiskCopy of 800K, with tags" diskcopy_through_mame mac-800
check "an Amiga's flux goes from SCP to HFE" flux_goes_through a.scp b.hfe
check "an Amiga's flux goes from HFE to SCP" flux_goes_through a.hfe::version=3 b.scp
check "an Amiga's flux goes from KryoFlux to SCP" flux_goes_through track00.0.raw b.scp

for pair in amstrad-data:cpcdata amstrad-system:cpcsys pc-1440:pcw1440 dfs-100:bbc100; do
	set -- "${pair%:*}" "${pair#*:}"
	for kind in dsk edsk; do
		check "$1 as $kind, from libdsk" from_libdsk "$@" $kind
		check "$1 as $kind, to libdsk" to_libdsk "$@" $kind
	done
	check "$1 as Teledisk, from libdsk" from_libdsk "$@" tele
done

check "HFE to MAME" to_mame pc-720 hfe1 hfe pc
check "extended DSK to MAME" to_mame pc-360 edsk dsk pc
check "kaypro-200 is MAME's" to_mame kaypro-200 imd imd kaypro2
check "tandy-88 is MAME's" to_mame tandy-88 imd imd jv1
check "DMK from dmktools" dmk_from_dmktools

check "libdsk agrees on compressed Teledisk" confirmed pc-720 td0-lzhuf a.td0 libdsk_reads ibm720 tele
check "MAME agrees on compressed Teledisk" confirmed pc-720 td0-lzhuf a.td0 mame_reads td0 pc
check "Greaseweazle agrees on Teledisk" confirmed dfs-100 td0 a.td0 gw_reads acorn.dfs.ss
check "Greaseweazle agrees on D88" confirmed pc98-1232 d88 a.d88 gw_reads pc98.2hd
check "MAME agrees on a one-sided D88" confirmed pc-180 d88-one-sided a.d88 mame_reads d88 pc
check "Greaseweazle agrees on DMK in FM" confirmed dfs-100 dmk a.dmk gw_reads acorn.dfs.ss
check "Greaseweazle agrees on MSA" confirmed atari-800 msa a.msa gw_reads atarist.800
check "Greaseweazle agrees on KryoFlux" confirmed pc-180 kryoflux track00.0.raw gw_reads ibm.180
