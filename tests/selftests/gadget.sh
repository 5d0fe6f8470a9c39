# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Starts the USB drive, and plugs it into the VM's own USB stack, which plays the PC.

PC=/dev/sda
# shellcheck disable=SC2034
PC_SYSFS=/sys/block/sda

journal_says() { [[ $(journalctl -q -u shugart-usb@fd0 --since "@$STARTED_AT") == *"$1"* ]]; }
cable_is_out() { echo "$1" >/sys/bus/usb/devices/1-0:1.0/usb1-port1/disable; }
pc_size_is() { [[ $(blockdev --getsz $PC 2>&1) == "$1" ]]; }
pc_sees() { eventually 20 pc_size_is "$1"; }
pc_sees_none() { [[ $(blockdev --getsz $PC 2>&1) == *"No medium"* ]]; }

# start_gadget [OPTION ["MODEL STRAP..."]]: with automount on, which must not get the disks.
start_gadget() {
	systemctl stop shugartd
	systemctl reset-failed
	STARTED_AT=$EPOCHREALTIME
	printf '%s\n' '[fd0]' 'automount = yes' >/etc/shugart.conf
	mkdir -p /etc/default
	echo "OPTIONS=${1:-}" >/etc/default/shugart-usb-fd0
	modprobe -a dummy_hcd usb-storage sd_mod
	drive 0 "${2:-teac-fd235hf}"
	eject
	bind
	eventually 10 systemctl -q is-active shugartd
	trap 'umount /mnt 2>/dev/null || true; systemctl stop shugart-usb@fd0' EXIT
	systemctl start shugart-usb@fd0 || die "$(journalctl -q -u shugart-usb@fd0)"
	eventually 10 test -b $PC
}
