# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Images in gzip and zip files, and on standard input and output. Uses the helpers of images.sh.

gzipped() {
	small_files
	gzip a.imd a.scp
	exits 0 shugartctl convert a.imd.gz b.img
	cmp a.img b.img
	mv a.scp.gz download
	exits 0 shugartctl convert download c.img
	cmp a.img c.img
}

# Nothing but its suffix makes that image an Amiga's.
adz() {
	head -c 880K /dev/urandom >a.adf
	gzip <a.adf >GAME.ADZ
	says "(amiga-880)" shugartctl convert GAME.ADZ b.adf
	cmp a.adf b.adf
}

zip_with_other_files() {
	small_files
	mkdir -p disk __MACOSX/disk
	mv a.imd 'disk/A Game.IMD'
	echo text | tee README.TXT loader.bin >'__MACOSX/disk/._A Game.IMD'
	zip -qr a.zip README.TXT loader.bin __MACOSX disk
	exits 0 shugartctl convert a.zip b.img
	cmp a.img b.img
	zip -q none.zip README.TXT
	says "none of the files in it" shugartctl convert none.zip c.img
}

zip_with_two_disks() {
	small_files
	imd 1 1
	zip -q a.zip a.imd a.scp
	exits 2 shugartctl convert a.zip b.img
	says "--disk chooses one: 1 is a.imd, 2 is a.scp" cat out
	exits 2 shugartctl convert --disk 3 a.zip b.img
	exits 0 shugartctl convert --disk 2 a.zip b.img
	cmp a.img b.img
}

zipped_streams() {
	small_files
	mkdir dump
	mkimage kryoflux a.imd dump/track
	zip -qr a.zip dump
	rm -r dump
	exits 0 shugartctl convert a.zip b.img
	cmp a.img b.img
}

# damaged SUFFIX: one bit of a sector is wrong, or the end is gone.
damaged() {
	head -c 180K /dev/urandom | tr x y >a.img
	zip -q a.zip a.img
	gzip <a.img >a.gz
	head -c -2000 "a.$1" >"short.$1"
	poke "a.$1" 5000 x
	exits 2 shugartctl convert "a.$1" b.imd
	says "cannot be unpacked" cat out
	exits 2 shugartctl convert "short.$1" b.imd
	fails test -e b.imd
}

with_a_password() {
	small_files
	zip -q -P secret a.zip a.imd
	exits 2 shugartctl convert a.zip b.img
	says "Passphrase" cat out
}

too_large() {
	head -c 32M /dev/zero | gzip >part.gz
	for _ in {1..33}; do cat part.gz; done >a.gz
	says "more than 1 GiB" shugartctl convert a.gz b.img
}

archive_on_a_disk() {
	gzip <"$TOP/LICENSE" >a.img
	exits 2 shugartctl convert a.img a.imd
	says "unpacked: no known format" cat out
	truncate -s 720K a.img
	shugartctl convert a.img a.imd
	shugartctl convert a.imd b.img
	cmp a.img b.img
}

standard_streams() {
	small_files
	gzip <a.imd | shugartctl convert --kind scp - - 2>out | shugartctl convert - - >b.img
	says "36 of 36" cat out
	cmp a.img b.img
	fails test -e ./-
	says empty shugartctl convert - c.img </dev/null
	exits 2 sh -c 'shugartctl convert a.imd - >/dev/full'
	says "No space left" cat out
}

check "an input may be gzipped" gzipped
check "an .adz is a gzipped .adf" adz
check "an image is found among a zip file's others" zip_with_other_files
check "--disk chooses among a zip file's images" zip_with_two_disks
check "a set of streams may be zipped" zipped_streams
check "a damaged gzip file is refused" damaged gz
check "a damaged zip file is refused" damaged zip
check "a zip file with a password is refused" with_a_password
full "a file that unpacks to too much is refused" too_large
check "an archive that fills a disk is that disk's image" archive_on_a_disk
check "- is standard input and output" standard_streams
