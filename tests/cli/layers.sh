# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The check of the module's layers that "make lint" makes.

# breaks FILE TEXT MESSAGE: with that text added to a copy of the file, the check fails.
breaks() {
	cp -r "$TOP/kernel" .
	"$TOP/tests/layers" kernel
	echo "$2" >>"kernel/$1"
	exits 1 "$TOP/tests/layers" kernel
	says "$3" cat out
}

check "an include that goes up the layers fails" breaks track/read/revolution.c '#include "media/media.h"' \
	"track/ may not use media/"
check "so does a call" breaks drive/seek.c '	shugart_medium_lost(medium);' "drive/ may not use media/"
check "so does a call of an inline function" breaks codec/vote.c '	shugart_track_all(track);' \
	"codec/ may not use format/"
check "so does one that skips to a layer that is not allowed" breaks block/cache.c \
	'	shugart_map_bytes(map);' "block/ may not use format/"
check "so does another layer's private header" breaks media/io.c '#include "drive/state.h"' "private"
check "so does a circle of calls" breaks track/read/revolution.c '	shugart_job_step(channel, job);' "loop"
