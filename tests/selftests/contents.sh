# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The files on a disk in the drive: ls, extract and mount -t shugart. daemon.sh has automount.

# shellcheck source=tests/selftests/volumes.sh
. "$(dirname "${BASH_SOURCE[0]}")/volumes.sh"

# volume_in_drive KIND [SIMDISK OPTION]...
volume_in_drive() {
	random_file LETTER.DOC 21760
	random_file SUMS.WK1 5248
	volume "$1" 0.img LETTER.DOC SUMS.WK1
	pc_drive "$(format_of "$1")" "${@:2}"
}

extracts() {
	volume_in_drive "$1"
	says 21 grep LETTER <(shugartctl ls)
	promptly 15 shugartctl extract x
	cmp LETTER.DOC "$(find_file x LETTER)"
	is "$(get_sim drive0/gates)" 0
}

ls_reads_only_the_directory() {
	volume_in_drive fat --bad-crc $((40 * 512))
	promptly 5 exits 0 shugartctl ls
	says "2 files, 27008 bytes" cat out
	is "$(stat_of read_errors)" 0
}

names_the_hurt_file() {
	local hurt="hurt: cylinder 1 head 0 sector 5: the file /LETTER.DOC, bytes 3584 to 4095"
	volume_in_drive fat --bad-crc $((40 * 512))
	exits 1 shugartctl extract x
	cmp SUMS.WK1 x/SUMS.WK1
	cmp -n 3584 LETTER.DOC x/LETTER.DOC.damaged
	exits 1 shugartctl "$@"
	says "$hurt" cat out
}

an_eject_is_no_damage() {
	volume_in_drive fat
	shugartctl ls
	(sleep 0.9 && eject) &
	exits 2 shugartctl extract x
	wait $!
	is "$(find x -name '*.damaged')" ''
}

# What is damaged gives an error, and the rest its bytes.
fuse_serves_a_damaged_disk() {
	volume_in_drive dfs --bad-crc $((10 * 256))
	mount -t shugart -o uid=1000,umask=077 /dev/fd0 /mnt
	trap 'umount /mnt' EXIT
	as_user cmp /mnt/SUMS SUMS.WK1
	says "Input/output error" cat /mnt/LETTER
	dd if=/mnt/LETTER bs=4096 skip=1 status=none | cmp - LETTER.DOC 0 4096
	is "$(stat -c %u:%a /mnt/SUMS)" 1000:400
	says "Read-only file system" touch /mnt/NEW
	says "mounted, or another program" shugartctl serve
}

fuse_says_that_entries_are_lost() {
	touch FILE{1..20}.TXT
	volume fat a.img FILE*.TXT
	FORMAT=pc-1440 BAD=$((20 * 512)) mkimage checkpoint a.img a.bad
	mount -t shugart a.bad /mnt
	trap 'umount /mnt' EXIT
	says "Input/output error" ls /mnt
	is "$(cd /mnt && echo * | wc -w)" 15
}

# FAT drops the dots at the end of a name, and refuses a space there.
extracts_onto_fat() {
	local name names=(A A. 'B ' ... 'C?')
	for name in "${names[@]}"; do echo "[$name]" >"$name"; done
	volume hfs a.img "${names[@]}"
	fat_disk 0 pc-1440
	pc_drive
	mount -t vfat /dev/fd0 /mnt
	trap 'umount /mnt' EXIT
	shugartctl extract --force a.img /mnt/x
	is "$(find /mnt/x -type f ! -name '._*' -exec cat {} + | sort)" "$(cat "${names[@]}" | sort)"
}

mount_says_why_not() {
	pc_drive pc-720
	exits 32 mount -t shugart /dev/fd0 /mnt
	says "/dev/fd0: it has no filesystem that Shugart reads" cat out
}

mtools_opens_dos_1() {
	volume_in_drive dos1
	says "LETTER   DOC" mdir a:
	mtype a:LETTER.DOC | cmp - LETTER.DOC
}

check "extract: a FAT disk" extracts fat
for kind in ofs hfs adfs-l dfs-2 kaypro d81; do
	full "extract: $kind" extracts $kind
done
check "ls reads only the directory" ls_reads_only_the_directory
check "verify names the hurt file" names_the_hurt_file verify
full "so does read" names_the_hurt_file read a.img
full "so does a read of flux" names_the_hurt_file read a.scp
full "so does analyze" names_the_hurt_file analyze
check "an eject during extract is no damage" an_eject_is_no_damage
check "FUSE serves a damaged disk" in_linux fuse_serves_a_damaged_disk
check "FUSE says that a directory has lost entries" in_linux fuse_says_that_entries_are_lost
check "extract keeps every name apart on a FAT target" in_linux extracts_onto_fat
check "mount says why it cannot" in_linux mount_says_why_not
check "mdir opens a DOS 1 disk" mtools_opens_dos_1
