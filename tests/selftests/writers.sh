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
	fails dd if=/dev/zero bs=4k count=1 >&3
}

# with_an_early_eject COMMAND...: it copies "new", which is twelve tracks long, onto the disk.
with_an_early_eject() {
	pc_drive
	random_file new $((12 * 9216))
	at_track_0
	event "+700000 eject"
	fails "$@"
	holds "$(get_sim drive0/gates) > 0"
}

cat_new() { cat new >/dev/fd0; }

# The program has read all that it is to write, through the same file.
read_and_cat_new() {
	exec 3<>/dev/fd0
	head -c "$(wc -c <new)" <&3 >/dev/null
	event "+700000 eject"
	fdtool - w rewind <&3
	cat new >&3
}

second_pass_is_paced() {
	pc_drive
	random_file new $((12 * 9216))
	fails read_and_cat_new
	holds "$(get_sim drive0/gates) > 0"
}

failed_write_fails_a_later_one() {
	pc_drive pc-1440 --no-id 2048
	fails dd if=/dev/zero of=/dev/fd0 bs=4k count=27
	logged 1 'cannot write cylinder 0 head 0 sector 5'
}

# When the writer has finished, no more than five tracks are left, and none was written twice.
progress_follows_the_disk() {
	local before
	pc_drive
	at_track_0
	before=$(stat_of revolutions)
	random_file new $((12 * 9216))
	exec 3>/dev/fd0
	cat new >&3
	holds "$(get_sim drive0/gates) >= 7 * 18"
	exec 3>&-
	is "$(($(get_sim drive0/gates) - $(stat_of rewrites)))" $((12 * 18))
	# Under QEMU, a second core stalls the first, and each stall costs a revolution.
	holds "$(stat_of revolutions) - $before <= 12 * 2 + 2 || $(nproc) > 1"
	dd if=new of=0.img conv=notrunc
	intact 0
}

mounts_beside_a_writer() {
	fat_disk 0 pc-1440
	pc_drive
	exec 3<>/dev/fd0
	promptly 4 mount -t vfat /dev/fd0 /mnt
	cmp /mnt/FILE.BIN 0.bin
}

# A later user of the same disk is told of a lost write, and a user of the next disk is not.
errors_stay_with_their_disk() {
	pc_drive pc-1440 --no-id 2048
	disk 1 pc-1440
	dd if=/dev/zero of=/dev/fd0 bs=4k count=1
	fails dd if=/dev/null of=/dev/fd0 conv=fsync

	dd if=/dev/zero of=/dev/fd0 bs=4k count=1
	insert 1
	dd if=/dev/zero of=/dev/fd0 bs=4k count=1 conv=fsync

	exec 3<>/dev/fd0
	dd if=/dev/urandom bs=4k count=1 >&3
	insert 0
	exec 3>&-
	dd if=/dev/zero of=/dev/fd0 bs=4k seek=1 count=1 conv=fsync
}

check "a blank disk takes no write, but can be formatted" no_sectors blank_disk 0 pc-1440
full "a disk of an unknown format takes no write, but can be formatted" no_sectors disk 0 pc-1440 --foreign
check "SPI: an engine that cannot write says so at once" on_spi engine_cannot_write
check "a write after an eject fails" write_after_an_eject
check "an early eject fails dd" with_an_early_eject dd if=new of=/dev/fd0 bs=4k
full "an early eject fails a dd that makes a single write" with_an_early_eject dd if=new of=/dev/fd0 bs=1M
full "an early eject fails a dd that writes single blocks" with_an_early_eject dd if=new of=/dev/fd0
full "an early eject fails cp" with_an_early_eject cp new /dev/fd0
full "an early eject fails cat" with_an_early_eject cat_new
full "an early eject fails a program that has read the disk first" second_pass_is_paced
check "a write that fails makes a later one fail" failed_write_fails_a_later_one
check "a writer's progress follows the disk" progress_follows_the_disk
check "a writer does not hold up a mount" mounts_beside_a_writer
full "a lost write's error stays with its disk" errors_stay_with_their_disk
