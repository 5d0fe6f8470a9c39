# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The emulated figures of "make bench", with the generic profile, and on a 1.44M disk unless
# they say otherwise. The cases whose names start with "rig" have no target for their time.

# shellcheck source=tests/selftests/volumes.sh
. "$(dirname "${BASH_SOURCE[0]}")/volumes.sh"
# shellcheck source=tests/selftests/gadget.sh
. "$(dirname "${BASH_SOURCE[0]}")/gadget.sh"

# figure NAME EXPRESSION UNIT [LIMIT]
figure() { echo "note: figure|$1|$(awk "BEGIN { printf \"%.2f\", $2 }")|$3|${4:-}"; }

# timed NAME LIMIT COMMAND...: from a stopped motor.
timed() {
	local began
	sleep 4
	began=$(now)
	"${@:3}"
	figure "$1 (emulated${RIG:+, on the rig})" "($(now) - $began) / 1000" s "$2"
}

kernel_memory() { awk '/VmallocUsed|SUnreclaim/ { kb += $2 } END { print kb }' /proc/meminfo; }

# whole_read ENGINE LIMIT
whole_read() {
	pc_drive
	timed "$1: read" "$2" dd if=/dev/fd0 of=copy
	cmp copy 0.img
	figure "$1: revolutions per track read" "$(stat_of revolutions) / 160" ''
}

# whole_write ENGINE LIMIT
whole_write() {
	pc_drive
	random_file 0.img 1474560
	timed "$1: verified write" "$2" dd if=0.img of=/dev/fd0 bs=64k conv=fsync
	figure "$1: revolutions per track written" "$(stat_of revolutions) / 160" ''
	intact 0
}

# The page cache reads each page before it takes a part of one.
write_by_blocks() {
	pc_drive
	random_file 0.img 1474560
	timed "GPIO: verified write, 512 bytes at a time" '' dd if=0.img of=/dev/fd0 conv=fsync
	intact 0
}

# small_things ENGINE DMA_KB [MOUNT_LIMIT]: /proc/meminfo does not itemise DMA buffers.
small_things() {
	drive 0 teac-fd235hf
	fat_disk 0 pc-1440
	disk 0 pc-1440 --bad-crc 368640
	insert 0
	local before
	before=$(kernel_memory)
	bind
	figure "$1: memory for one drive" "($(kernel_memory) - $before + $2) / 1024" MiB 4
	timed "$1: mount" "${3:-}" mount -t vfat /dev/fd0 /mnt
	umount /mnt
	writes 0 100 36
	fails reads 0 720 1
	figure "$1: longest time with interrupts off (emulated)" "$(stat_of longest_irq_off_ns) / 1e6" ms 15
}

# opening NAME COMMAND...: the command makes a disk that is not a tidy FAT one.
opening() {
	"${@:2}"
	drive 0 teac-fd235hf
	insert 0
	bind
	timed "$1" 5 fdtool /dev/fd0 r
}

# The search for the end finds nothing beyond cylinder 34, and the sides disagree.
worst_disk() { disk 0 35x2x16x256 --scratch --to 20000; }

# Nothing but the end of its files could tell this from a copied image.
disowned_disk() {
	disk 0 pc-360
	rm 0.img
	mformat -C -f 180 -i 0.img ::
	random_file 0.bin 160000
	mcopy -i 0.img 0.bin ::FILE.BIN
	disk 0 pc-180 --over
}

# listing ENGINE KIND: a disk with twenty files, or an Amiga's with one.
listing() {
	local file
	for file in FILE{1..20}.DAT; do random_file "$file" 30000; done
	volume "$2" 0.img FILE*.DAT
	disk 0 "$(format_of "$2")"
	drive 0 teac-fd235hf
	insert 0
	bind
	timed "$1: ls, $2" 5 shugartctl ls
}

# archiving ENGINE: from the disk going in, full of files, to the word.
archiving() {
	local file
	for file in FILE{1..100}.DAT; do random_file "$file" 14300; done
	volume fat 0.img FILE*.DAT
	disk 0 pc-1440
	drive 0 teac-fd235hf
	eject
	bind
	start_until '^Put a disk in' shugartctl archive box
	timed "$1: archive a 1.44M disk" 105 insert_and_wait
	figure "$1: archive, peak memory" "$(awk '/VmHWM/ { print $2 }' "/proc/$SERVER/status") / 1000" MB 64
	cmp box/0001/disk.img 0.img
	(($# == 1)) || rebuild_page "$2"
}

insert_and_wait() {
	event "insert 0"
	until grep -q '^Take it out' server.log; do sleep 0.25; done
}

# rebuild_page DISKS: each is like the first, with its 100 files.
rebuild_page() {
	local folder
	for folder in $(seq -w 2 "$1" | sed 's,^,box/,'); do
		mkdir "$folder"
		ln box/0001/{record.json,files.txt,SHA256SUMS} "$folder"
	done
	timed "the page, the table and the sums of $1 disks" 2 shugartctl archive --index box
	is "$(grep -c '^<details' box/index.html)" "$1"
}

# usb_read ENGINE
usb_read() {
	disk 0 pc-1440
	start_gadget ''
	insert 0
	pc_sees 2880
	sleep 10
	timed "$1: read through USB" 40 dd if=$PC of=copy bs=64k
	cmp copy 0.img
}

# blank_to_written ENGINE LIMIT
blank_to_written() {
	drive 0 teac-fd235hf
	blank_disk 0 pc-1440
	insert 0
	bind
	random_file 0.img 1474560
	timed "$1: format, write and verify a blank disk" "$2" shugartctl write 0.img
	intact 0
}

# irqs_off NAME [LIMIT]
irqs_off() { figure "$1, longest time with interrupts off (emulated)" "$(stat_of longest_irq_off_ns) / 1e6" ms "${2:-}"; }

# foreign_read ENGINE FORMAT LIMIT IRQ_LIMIT: its tracks start anywhere, as a real disk's do.
foreign_read() {
	pc_drive "$2" --scatter
	timed "$1: read $2" "$3" dd if=/dev/fd0 of=copy
	cmp copy 0.img
	irqs_off "$1: read $2" "$4"
}

# whole_copy ENGINE FORMAT
whole_copy() {
	pc_drive "$2" --scatter
	timed "$1: shugartctl read of $2" '' shugartctl read copy.img
	cmp copy.img 0.img
}

# foreign_write ENGINE FORMAT LIMIT IRQ_LIMIT
foreign_write() {
	pc_drive "$2" --scatter --labels
	random_file 0.img "$(simdisk size "$2")"
	timed "$1: verified write of $2" "$3" dd if=0.img of=/dev/fd0 bs=64k conv=fsync
	irqs_off "$1: write $2" "$4"
	intact 0
}

idle_daemon() {
	fat_disk 0 pc-1440
	drive 0 teac-fd235hf
	insert 0
	bind
	sleep 20
	local daemon worker before
	daemon=$(pidof shugartd) worker=$(pidof shugart)
	mapfile -t before < <(cut -d' ' -f1 "/proc/$daemon/schedstat" "/proc/$worker/schedstat")
	sleep 100
	figure "idle daemon: CPU (emulated)" "($(cut -d' ' -f1 "/proc/$daemon/schedstat") - ${before[0]}) / 1e9" % 0.1
	figure "polling a drive: worker's CPU (emulated)" \
		"($(cut -d' ' -f1 "/proc/$worker/schedstat") - ${before[1]}) / 1e9" % 0.1
	figure "idle daemon: resident memory" "$(awk '/VmRSS/ { print $2 }' "/proc/$daemon/status") / 1024" MiB 5
}

check gpio-read whole_read GPIO 36
check gpio-read-small small_things GPIO 0 3
check gpio-write whole_write GPIO 72
check gpio-write-blocks write_by_blocks
check gpio-blank blank_to_written GPIO 75
check spi-read on_spi whole_read SPI 36.5
check spi-write on_spi whole_write SPI 85
check spi-blank on_spi blank_to_written SPI 85
check pi5-read on_pi5 whole_read "Pi 5's SPI" 40
check pi5-write on_pi5 whole_write "Pi 5's SPI" 85
check spi-small on_spi small_things SPI $((3 * 64))
check gpio-read-open opening "GPIO: open a 1.44M disk with no filesystem" disk 0 pc-1440
check gpio-read-open-worst opening "GPIO: open a scratched disk of 35 cylinders" worst_disk
check spi-open-worst on_spi opening "SPI: open a scratched disk of 35 cylinders" worst_disk
check gpio-read-open-scratched opening "GPIO: open a 720K disk with a long scratch" \
	disk 0 pc-720 --scratch --to 400000
check spi-open-scratched on_spi opening "SPI: open a 720K disk with a long scratch" \
	disk 0 pc-720 --scratch --to 400000
check spi-open-disowned on_spi opening "SPI: open a one-sided disk that once had two" disowned_disk
for kind in fat ffs hfs; do
	check gpio-read-ls-$kind listing GPIO $kind
	check spi-ls-$kind on_spi listing SPI $kind
done
check gpio-foreign-read-amiga foreign_read GPIO amiga-880 40 250
check gpio-foreign-read-mac foreign_read GPIO mac-800 40 32
check spi-foreign-read-amiga on_spi foreign_read SPI amiga-880 50 0
check spi-foreign-read-mac on_spi foreign_read SPI mac-800 45 0
check rig-copy whole_copy GPIO pc-1440
check gpio-foreign-write-amiga foreign_write GPIO amiga-880 130 250
check gpio-foreign-write-mac foreign_write GPIO mac-800 165 32
for format in amiga-880 mac-800; do
	check rig-gpio-copy-${format%-*} whole_copy GPIO $format
	check rig-spi-copy-${format%-*} on_spi whole_copy SPI $format
	check pi5-foreign-read-${format%-*} on_pi5 foreign_read "Pi 5's SPI" $format 40 0
	check rig-spi-write-${format%-*} on_spi foreign_write SPI $format '' 0
done
check daemon idle_daemon
check archive-gpio archiving GPIO 2000
check archive-spi on_spi archiving SPI
check usb-gpio usb_read GPIO
check usb-spi on_spi usb_read SPI
