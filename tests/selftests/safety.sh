# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Errors that name their cause, and writes that never go astray.

no_disk() {
	drive 0 "$@"
	bind
	promptly 3 says "No medium found" dd if=/dev/fd0 count=1
	logged 1 'fd0: no disk'
	fdtool /dev/fd0 wn
	sleep 0.1 # the block layer polls once more after a close
	is "$(($(get_sim outputs) & ~(1 << 21)))" 0
}

protected_disk() {
	drive 0 teac-fd235hf
	fat_disk 0 pc-1440
	insert 0
	event "protect 1"
	bind
	says EROFS fdtool /dev/fd0 w
	logged 1 'write-protected'
	fdtool /dev/fd0 wn
	fails dd if=/dev/zero of=/dev/fd0 count=1 oflag=direct,nonblock
	says "read-only" mount -t vfat /dev/fd0 /mnt
	cmp /mnt/FILE.BIN 0.bin
	is "$(get_sim drive0/gates)" 0
}

blank() {
	drive 0 "$1"
	blank_disk 0 pc-1440
	insert 0
	bind
	promptly 5 says "Input/output error" dd if=/dev/fd0 count=1
	fails dd if=/dev/zero of=/dev/fd0 count=1 oflag=direct
	logged 1 'fd0|I/O error'
	logged 1 'the disk is blank'
	is "$(get_sim drive0/gates)" 0
}

# Linux adds no "I/O error" of its own to the driver's line for each failed read.
bad_sector_is_logged_once() {
	pc_drive pc-1440 --bad-crc $((40 * 512))
	reads 0 36 4
	promptly 4 fails reads 0 40 1
	fails reads 0 38 6
	reads 0 41 13
	logged 2 'fd0|I/O error'
	logged 2 'cannot read cylinder 1 head 0 sector 5: bad data CRC'
	holds "$(stat_of longest_irq_off_ns) <= 15000000"
}

# BusyBox's dd has a buffer from malloc(), and goes back to the page cache if that is refused.
unaligned_buffers() {
	pc_drive 80x2x31x128,fm --bad-crc 2048
	busybox dd if=/dev/fd0 of=got bs=512 count=4 iflag=direct
	cmp -n 2048 got 0.img
	random_file new 9216
	busybox dd if=new of=/dev/fd0 bs=9216 count=1 oflag=direct
	dd if=new of=0.img bs=9216 count=1 conv=notrunc
	busybox dd if=/dev/fd0 of=got bs=9216 count=1 iflag=direct
	cmp -n 9216 got new
	intact 0
}

swap_while_mounted() {
	drive 0 teac-fd235hf
	fat_disk 0 pc-1440
	fat_disk 1 pc-720
	insert 0
	bind
	mount -t vfat /dev/fd0 /mnt
	cp 1.bin /mnt/NEW.BIN
	insert 1
	umount /mnt
	intact 1
	mount -t vfat -o ro /dev/fd0 /mnt
	cmp /mnt/FILE.BIN 1.bin
}

# An event that came after the mount would have Linux 6.1 drop the dirty inodes.
insertion_is_reported_before_the_mount() {
	drive 0 teac-fd235hf
	fat_disk 0 pc-1440
	bind
	fails mount -t vfat /dev/fd0 /mnt
	insert 0
	mount -t vfat /dev/fd0 /mnt
	cp 0.bin /mnt/NEW.BIN
	fdtool /dev/fd0 r
	umount /mnt
	decode 0
	mcopy -i 0.now ::NEW.BIN - | cmp - 0.bin
}

lost_step_during_a_format() {
	drive 0 teac-fd235hf
	blank_disk 0 3x2x18x512
	insert 0
	bind
	random_file 0.img 55296
	shugartctl write --format 3x2x18x512 0.img &
	until (($(get_sim drive0/gates) > 2)); do sleep 0.05; done
	event "lose-steps 1"
	wait $!
	intact 0
}

unbind_while_mounted() {
	drive 0 teac-fd235hf
	fat_disk 0 pc-1440
	insert 0
	bind
	mount -t vfat /dev/fd0 /mnt
	exec 3</dev/fd0
	cp 0.bin /mnt/NEW.BIN
	sync &
	sleep 0.1
	echo shugart >/sys/bus/platform/drivers/shugart/unbind
	wait
	is "$(get_sim outputs)" 0
	exec 3<&-
	umount /mnt
	echo shugart >/sys/bus/platform/drivers/shugart/bind
	mount -t vfat -o ro /dev/fd0 /mnt
	cmp /mnt/FILE.BIN 0.bin
}

suspends() {
	pc_drive
	at_track_0
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	echo devices >/sys/power/pm_test
	echo freeze >/sys/power/state
	is "$(get_sim outputs)" 0
	writes 0 40 1
	intact 0
}

check "no disk gives ENOMEDIUM" needing pin34 no_disk teac-fd235hf
check "no disk gives ENOMEDIUM without pin 34" no_disk tandon-40 datasheet
check "a protected disk gives EROFS and mounts read-only" protected_disk
check "a blank disk gives EIO" blank teac-fd235hf
full "a blank disk gives EIO in both densities" blank teac-fd55gfr
full "a bad sector is logged once for each read" bad_sector_is_logged_once
full "direct I/O takes unaligned buffers" unaligned_buffers
check "dirty pages never reach the next disk" swap_under_dirty_pages pc-1440 teac-fd235hf
check "a mount never writes to the next disk" swap_while_mounted
check "an insertion is reported before the mount" insertion_is_reported_before_the_mount
full "a lost step does not format a cylinder twice" lost_step_during_a_format
check "unbinding while mounted releases every line" unbind_while_mounted
check "suspend releases every line" suspends
