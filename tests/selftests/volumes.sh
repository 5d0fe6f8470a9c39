# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A raw image of each filesystem, made by its usual tool where Debian has one.

# The kinds, each with its format and its type for udev.
# shellcheck disable=SC2034
declare -A VOLUMES=(
	[fat]="pc-1440 vfat" [dos1]="pc-160 vfat" [msx]="pc-720 vfat" [atari]="atari-800 vfat"
	[pc98]="pc98-1232 vfat" [ofs]="amiga-880 affs" [ffs]="amiga-880 affs" [hfs]="mac-800 hfs"
	[mfs]="mac-400 mfs" [prodos]="mac-800 prodos" [dfs]="dfs-200 dfs" [dfs-2]="dfs-400 dfs"
	[adfs-l]="adfs-640 adfs" [adfs-e]="adfs-800 adfs" [kaypro]="kaypro-200 cpm"
	[cpm8]="8inch-sssd cpm" [d81]="commodore-1581 cbmfs"
)

format_of() { echo "${VOLUMES[$1]% *}"; }

# overwrite FILE OFFSET: with the standard input.
overwrite() { dd of="$1" bs=4096 seek="$2" oflag=seek_bytes conv=notrunc status=none; }

repeat_byte() { head -c "$2" /dev/zero | tr '\0' "$1"; }

# fat_volume IMAGE "MFORMAT OPTION..." FILE...
fat_volume() {
	# shellcheck disable=SC2086
	mformat -C -i "$1" -v WORK $2 ::
	mcopy -m -i "$1" "${@:3}" ::
}

# cpm_volume IMAGE DEFINITION BYTES FILE...
cpm_volume() {
	repeat_byte '\345' "$3" >"$1"
	cpmcp -f "$2" -T raw "$1" "${@:4}" 0:
}

# volume KIND IMAGE FILE...: labelled WORK, if it can be. An Amiga's has only the first file.
volume() {
	local image=$2 file words=()
	rm -f "$image"
	case $1 in
	fat) fat_volume "$image" "-f 1440" "${@:3}" ;;
	pc98) fat_volume "$image" "-t 77 -h 2 -s 8 -S 3 -M 1024" "${@:3}" ;;
	dos1)
		fat_volume "$image" "-f 160" "${@:3}"
		{ printf '\xeb\x2f\x90' && repeat_byte '\0' 509; } | overwrite "$image" 0
		;;
	msx)
		fat_volume "$image" "-f 720" "${@:3}"
		repeat_byte '\0' 512 | overwrite "$image" 0
		;;
	atari)
		fat_volume "$image" "-t 80 -h 2 -s 10 -c 2 -L 5" "${@:3}"
		printf '\0\0NNNNNNabc' | overwrite "$image" 0
		repeat_byte N 482 | overwrite "$image" 30
		;;
	ofs | ffs) mkaffs "$1" 880 WORK "$3" >"$image" ;;
	hfs)
		repeat_byte '\0' 819200 >"$image"
		HOME=$PWD hformat -l WORK "$image" >/dev/null
		for file in "${@:3}"; do HOME=$PWD hcopy -r "$file" ":$file"; done
		;;
	kaypro) cpm_volume "$image" kpii 204800 "${@:3}" ;;
	cpm8) cpm_volume "$image" ibm-3740 256256 "${@:3}" ;;
	d81)
		for file in "${@:3}"; do words+=(-f "$file" -w "$file"); done
		cc1541 -q -n WORK "${words[@]}" "$image.d81"
		mv "$image.d81" "$image"
		;;
	*) mkvolume "$1" "${@:3}" >"$image" ;;
	esac
}

# find_file DIRECTORY NAME: the file that came from NAME, whatever the disk has made of that.
find_file() { find "$1" -type f -name "${2%.*}*" ! -name '*.inf' | head -n 1; }
