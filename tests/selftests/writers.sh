# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Programs that write through the page cache and never call fsync() still learn of a failure.

# nothing_is_taken CAUSE: by a program that opens the device to write, or to read and write.
nothing_is_taken() {
	head -c 4096 /dev/urandom >new
	fails dd if=new of=/dev/fd0
	logged 1 "$1"
	fails cp new /dev/fd0
	fails dd if=new of=/dev/fd0 oflag=nonblock
	fails bash -c 'cat new 1<>/dev/fd0'
	is "$(get_sim drive0/gates)" 0
}

# no_sectors COMMAND...: it makes a disk with none.
no_sectors() {
	drive 0 teac-fd235hf
	"$@"
	insert 0
	bind
	nothing_is_taken '(blank|unknown format).*shugartctl write'
	fdtool /dev/fd0 w format 0 0
}

engine_cannot_write() {
	set_sim spi_true_hz 250000000
	fat_disk 0 pc-1440
	pc_drive
	dmesg -c >/dev/null
	nothing_is_taken core_freq_min
	says read-only mount -t vfat /dev/fd0 /mnt
}

write_after_an_eject() {
	pc_drive
	exec 3>/dev/fd0
	eject
	fails head -c 512 /dev/zero >&3
}

# A later user of the same disk is told of a lost write, and a user of the next disk is not.
errors_stay_with_their_disk() {
	pc_drive pc-1440 --no-id 2048
	disk 1 pc-1440
	head -c 4096 /dev/zero >/dev/fd0
	fails dd if=/dev/null of=/dev/fd0 conv=fsync

	head -c 4096 /dev/zero >/dev/fd0
	insert 1
	dd if=/dev/zero of=/dev/fd0 bs=4k count=1 conv=fsync

	exec 3<>/dev/fd0
	head -c 4096 /dev/urandom >&3
	insert 0
	exec 3>&-
	dd if=/dev/zero of=/dev/fd0 bs=4k seek=1 count=1 conv=fsync
}

check "a blank disk takes no write, but can be formatted" no_sectors blank_disk 0 pc-1440
full "so it is with an unknown format" no_sectors disk 0 pc-1440 --foreign
check "SPI: an engine that cannot write says so at once" on_spi engine_cannot_write
check "a write after an eject fails" write_after_an_eject
check "a lost write's error stays with its disk" errors_stay_with_their_disk
