# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Several captures of one disk. Uses the helpers of images.sh, oddities.sh and kinds.sh.

# scratch FILE OFFSET LENGTH: noise for that many bytes of an SCP file's flux.
scratch() { head -c "$3" /dev/zero | tr '\0' '\001' | dd of="$1" bs=1 seek="$2" conv=notrunc status=none; }

# The second drive turns at 360 rpm. One capture has lost an ID, and the other some data.
each_has_what_the_other_lacks() {
	small_files
	shugartctl convert --format "$SMALL,rate=300" a.img b.scp
	scratch a.scp 9000 3000
	scratch b.scp 30000 400
	exits 1 shugartctl convert a.scp b.img
	exits 1 shugartctl convert --force b.scp b.img
	exits 0 shugartctl convert a.scp b.scp b.imd
	says "36 of 36 sectors" cat out
	cmp <(records a.imd) <(records b.imd)
}

# Twelve intervals of zeros keep their total time, and lose their rhythm.
smudge() { poke "$1" "$2" "$(printf '\\0000\\0120\\0000\\0360%.0s' {1..6})"; }

votes_are_pooled() {
	head -c 18432 /dev/zero >a.img
	local i
	for i in 1 2 3; do
		shugartctl convert --format "$SMALL" a.img $i.scp
		smudge $i.scp $((3000 + 1500 * i))
		exits 1 shugartctl convert --force $i.scp b.img
	done
	exits 0 shugartctl convert --force 1.scp 2.scp 3.scp b.img
	says "1 of them by recovery" cat out
	cmp a.img b.img
}

steps_differ() {
	imd 1 4 2 0 5 2 1 2 3
	mv a.imd narrow.imd
	STRIDE=2 imd 1 4 3 0 5 2 7 8 9
	exits 0 shugartctl convert a.imd narrow.imd b.imd
	imd 1 4
	cmp <(records a.imd) <(records b.imd)
}

another_disk_is_refused() {
	small_files
	mv a.scp other.scp
	small_files
	exits 2 shugartctl convert a.scp other.scp b.imd
	says "not of the same disk" cat out
	shugartctl convert --format 3x2x12x256 a.img other.imd
	exits 2 shugartctl convert a.scp other.imd b.imd
}

written_in_between() {
	small_files
	poke a.img 600 changed
	shugartctl convert --format "$SMALL" a.img later.imd
	exits 1 shugartctl convert a.scp later.imd a.imd b.imd
	says "bad: cylinder 0 head 0 sector 2" cat out
	says "35 of 36" cat out
}

padding_is_no_reading() {
	{ head -c 262 /dev/zero && bytes 1 144 && head -c 102136 /dev/urandom; } >whole.ssd
	head -c 1000 whole.ssd >short.ssd
	shugartctl convert whole.ssd whole.imd
	shugartctl convert short.ssd whole.imd b.img
	cmp whole.ssd b.img
}

last_capture_is_not_the_output() {
	small_files
	cp a.scp b.scp
	cp a.scp c.scp
	exits 2 shugartctl convert ./*.scp
	says "c.scp exists" cat out
	cmp a.scp c.scp
}

check "each capture has what the other lacks" each_has_what_the_other_lacks
check "captures vote together" votes_are_pooled
check "captures may be stepped differently" steps_differ
check "another disk is not merged" another_disk_is_refused
check "a sector that differs between captures is bad" written_in_between
check "a short image's padding gives way to a reading" padding_is_no_reading
check "the last capture is not taken for the output" last_capture_is_not_the_output
