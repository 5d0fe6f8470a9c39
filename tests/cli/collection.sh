# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The index of an archive's folders, which needs no drive. tests/selftests/archive.sh has the rest.

# stored_folder NAME: as version 1 of the record has it. Later releases must still open this.
stored_folder() {
	mkdir -p "box/$1/files"
	echo text >"box/$1/files/LETTER.DOC.damaged"
	printf '5\t1987-03-01 09:30\tLETTER.DOC.damaged\t5 of its bytes are in bad sectors\n' >"box/$1/files.txt"
	cat >"box/$1/record.json" <<-'END'
		{ "record_version": 1, "disk": 1, "reading": 1, "date": "2027-01-01T11:46:25Z", "version": "0.1.0",
		  "drive": { "device": "/dev/fd0", "profile": "generic", "engine": "spi", "period_ns": 199997596 },
		  "write_protected": false, "filesystem": "FAT", "label": "WORK", "problem": null, "files": 1,
		  "damaged_files": 1, "unknown_tracks": 0, "file": "disk.imd", "format": "pc-1440", "note": null,
		  "good": 2879, "recovered": 0, "bad": 1, "missing": 0,
		  "bad_sectors": [ { "cylinder": 1, "head": 0, "sector": 5 } ],
		  "hurt": [ { "cylinder": 1, "head": 0, "sector": 5, "what": "the file", "path": "LETTER.DOC",
		              "offset": 0, "length": 5 } ],
		  "warnings": [] }
	END
	(cd "box/$1" && sha256sum files/* files.txt record.json >SHA256SUMS)
}

indexes_stored_folders() {
	stored_folder 0001
	stored_folder 0007
	stored_folder 0007/reading-2
	exits 0 shugartctl archive --index box
	is "$(wc -l <box/disks.csv) $(wc -l <box/SHA256SUMS)" "3 9"
	says '7,"0007/reading-2/","damaged","2027-01-01T11:46:25Z","pc-1440","FAT","WORK","1","1","2879","1","0","disk.imd"' \
		cat box/disks.csv
	says "Cylinder 1 head 0 sector 5: the file <bdi>LETTER.DOC</bdi>" cat box/index.html
	(cd box && sha256sum --quiet --strict -c SHA256SUMS)
}

a_spoiled_record_costs_its_own_row() {
	stored_folder 0001
	stored_folder 0002
	truncate -s 100 box/0001/record.json
	says "0001/record.json cannot be read" shugartctl archive --index box
	is "$(cut -d, -f3 box/disks.csv | xargs)" "health unrecorded damaged"
}

check "collection: stored folders are indexed" indexes_stored_folders
check "collection: a spoiled record costs its own row" a_spoiled_record_costs_its_own_row
