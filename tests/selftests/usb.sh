# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The USB drive, with Linux's own usb-storage as the PC, through dummy_hcd. It needs SYSTEMD=1.

# shellcheck source=tests/selftests/gadget.sh
. /tests/gadget.sh

# pc_reads BLOCK COUNT [DISK] and pc_writes BLOCK COUNT: as reads and writes do on the Pi.
pc_reads() {
	local range=(bs=$(($2 * 512)) skip=$(($1 * 512)) count=1 status=none)
	dd if=$PC of=got iflag=direct,skip_bytes "${range[@]}" &&
		dd if="${3:-0}.img" iflag=skip_bytes "${range[@]}" | cmp - got
}

pc_writes() {
	local range=(if=new bs=$(($2 * 512)) seek=$(($1 * 512)) conv=notrunc status=none)
	random_file new $(($2 * 512))
	dd of=$PC oflag=direct,seek_bytes "${range[@]}" && dd of=0.img oflag=seek_bytes "${range[@]}"
}

mounts_and_copies() {
	fat_disk 0 pc-1440
	start_gadget --write
	pc_sees_none
	insert 0
	pc_sees 2880
	is "$(<$PC_SYSFS/removable) $(blockdev --getro $PC)" "1 0"
	mount -t vfat $PC /mnt
	cmp /mnt/FILE.BIN 0.bin
	random_file NEW.BIN 30000
	cp NEW.BIN /mnt
	sync /mnt/NEW.BIN
	decode 0 && mtype -i 0.now ::NEW.BIN | cmp - NEW.BIN
	mkdir here
	fails mount -t shugart /dev/fd0 here
	umount /mnt
	eject
	eventually 5 pc_sees_none
	systemd-analyze security --threshold 30 shugart-usb@fd0 >/dev/null
}

is_read_only_by_default() {
	disk 0 pc-720
	start_gadget
	insert 0
	pc_sees 1440
	is "$(blockdev --getro $PC)" 1
	fails pc_writes 0 1
	pc_reads 1400 40
	is "$(get_sim drive0/gates)" 0
}

sees_each_disk() {
	disk 0 pc-360,double-step
	disk 1 pc-1200
	start_gadget --write "teac-fd55gfr I RY"
	insert 0
	pc_sees 720
	pc_writes 700 20
	intact 0
	eject
	event "insert 1"
	event "protect 1"
	pc_sees 2400
	is "$(blockdev --getro $PC)" 1
	pc_reads 2390 10 1
	blank_disk 0 pc-1200
	insert 0
	eventually 20 journal_says "with no sectors"
	fails pc_reads 0 1
}

# The PC is not told, and writes its dirty pages once the next disk is in.
nothing_reaches_the_next_disk() {
	fat_disk 0 pc-1440
	fat_disk 1 pc-1440
	start_gadget --write
	insert 0
	pc_sees 2880
	mount -t vfat $PC /mnt
	random_file /mnt/LATE.BIN 20000
	insert 1
	set_sim drive0/gates 0
	sleep 6
	pc_sees_none
	fails sync /mnt/LATE.BIN
	umount /mnt
	pc_sees 2880
	sync
	pc_reads 0 60 1
	is "$(get_sim drive0/gates)" 0
	intact 1
}

a_bad_sector_fails_alone() {
	disk 0 pc-1440 --bad-crc $((41 * 512))
	start_gadget
	insert 0
	pc_sees 2880
	fails pc_reads 30 20
	says "sector 41 " dmesg
	fails pc_reads 41 1
	pc_reads 36 5
	pc_reads 42 20
}

a_failed_write_is_reported() {
	disk 0 pc-1440 --no-id $((41 * 512))
	start_gadget --write
	insert 0
	pc_sees 2880
	random_file new 4096
	fails dd if=new of=$PC bs=4096 seek=5 conv=fsync
	says "Write error" dmesg
	pc_writes 100 4
}

# The driver refuses a filesystem of one side, as the disk would then be taken for one.
writes_again_after_a_refusal() {
	fat_disk 0 pc-720
	start_gadget --write
	insert 0
	pc_sees 1440
	mformat -C -i half.img -t 80 -h 1 -s 9 ::
	fails dd if=half.img of=$PC bs=4k count=8 conv=fsync
	sleep 1
	udevadm settle # it has the disk open meanwhile
	pc_sees 1440
	pc_writes 500 4
	intact 0
}

# Every sector is then old or new, and the PC knows that the write has failed.
the_cable_is_pulled_in_a_write() {
	local writer block
	disk 0 pc-1440
	start_gadget --write
	insert 0
	pc_sees 2880
	random_file new $((720 * 512))
	dd if=new of=$PC bs=64k conv=fsync &
	writer=$!
	sleep 7
	cable_is_out 1
	fails wait $writer
	sleep 12
	decode 0
	block=$({ cmp -l 0.now new || true; } | awk 'NR == 1 { print int(($1 - 1) / 512) }')
	holds "$block > 100 && $block < 720"
	cmp 0.now 0.img $((block * 512)) $((block * 512))
	cp 0.now 0.img
	cable_is_out 0
	pc_sees 2880
	pc_writes 600 20
	intact 0
}

# Linux would give up on this one command, and reset the device.
a_slow_write_is_not_cut_short() {
	disk 0 mac-800
	start_gadget --write
	insert 0
	pc_sees 1600
	pc_writes 1360 240
	intact 0
	logged 0 'reset high-speed'
}

does_not_start_on_a_mounted_disk() {
	fat_disk 0 pc-1440
	start_gadget
	systemctl stop shugart-usb@fd0
	[[ ! -e /sys/kernel/config/usb_gadget/shugart-fd0 ]]
	insert 0
	mount -t shugart /dev/fd0 /mnt
	fails systemctl start shugart-usb@fd0
	eventually 2 journal_says "the disk is mounted"
	[[ ! -e $PC ]]
}

check "usb: a PC mounts a disk and copies both ways" mounts_and_copies
full "usb: it is read-only by default" is_read_only_by_default
full "usb: the PC sees each disk's size and protection" sees_each_disk
check "usb: nothing reaches the next disk" nothing_reaches_the_next_disk
check "usb: a bad sector fails alone" a_bad_sector_fails_alone
full "usb: a failed write is reported" a_failed_write_is_reported
full "usb: the cable is pulled during a write" the_cable_is_pulled_in_a_write
full "usb: a slow write is not cut short" on_spi a_slow_write_is_not_cut_short
full "usb: it does not start on a mounted disk" does_not_start_on_a_mounted_disk
full "usb: a refused write does not stop the next" writes_again_after_a_refusal
