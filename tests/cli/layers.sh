# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The check of the layers that "make lint" makes.

# breaks_in TREE FILE TEXT MESSAGE: with that text added to a copy of the file, the check fails.
breaks_in() {
	cp -r "$TOP/$1" .
	"$TOP/tests/layers" "$1"
	echo "$3" >>"$1/$2"
	exits 1 "$TOP/tests/layers" "$1"
	says "$4" cat out
}

breaks() { breaks_in kernel "$@"; }

check "an include that goes up the layers fails" breaks track/read/revolution.c '#include "media/media.h"' \
	"track/ may not use media/"
check "so does a call" breaks drive/seek.c '	shugart_medium_lost(medium);' "drive/ may not use media/"
check "so does a call of an inline function" breaks codec/vote.c '	shugart_track_all(track);' \
	"codec/ may not use format/"
check "so does one that skips to a layer that is not allowed" breaks block/cache.c \
	'	shugart_map_bytes(map);' "block/ may not use format/"
check "so does another layer's private header" breaks media/io.c '#include "drive/state.h"' "private"
check "so does a circle of calls" breaks track/read/revolution.c '	shugart_job_step(channel, job);' "loop"

check "in userspace, an include that goes up the layers fails" breaks_in userspace flux/join.c \
	'#include "scan/scan.h"' "flux/ may not use scan/"
check "a device may not call the user interface" breaks_in userspace device/read-disk.c \
	'	progress_show(&progress);' "device/ may not use ui/"
check "the server may not call an image, though its header shows one" breaks_in userspace \
	shugartctl/serve/drive.c '	source_read(source);' "serve/ may not use image/"
check "a filesystem may not read an image file itself" breaks_in userspace fs/fat.c \
	'	input_has(input, 0, "x");' "fs/ may not use image/"
check "a command may not include a private header" breaks_in userspace shugartctl/cmd/read.c \
	'#include "device/private.h"' "private"
check "the scanner may not include one format's header" breaks_in userspace scan/search.c \
	'#include "format/ibm/decode.h"' "through its table"
check "files of userspace may not call each other in a circle" breaks_in userspace scan/match.c \
	'	scan_expect(scanner, from);' "loop"
check "a new folder of userspace needs a place in the layers" breaks_in userspace stray.c \
	'int stray;' "not in any layer"
