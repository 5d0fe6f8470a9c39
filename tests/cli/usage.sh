# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The command lines, the manual's examples and links, and what is installed with the programs.

commands() { shugartctl --help | sed -n 's/^  \([a-z-]*\)  *[A-Z].*/\1/p'; }

# Each command and option is in the manual and is completed.
is_documented() {
	# shellcheck source=userspace/system/shugartctl.bash
	. "$TOP/userspace/system/shugartctl.bash"
	local command option manual
	manual=$(sed 's/\\-/-/g' "$TOP/userspace/man/shugartctl.1")
	holds "$(commands | wc -l) == 23"
	for command in $(commands); do
		says "Example:" shugartctl "$command" --help
		[[ $manual == *".B"?" $command"* || $manual == *".B $command"* ]] || die "$command"
		COMP_WORDS=(shugartctl "${command:0:4}") COMP_CWORD=1
		_shugartctl
		says "$command" echo "${COMPREPLY[@]}"
		COMP_WORDS=(shugartctl "$command" --) COMP_CWORD=2
		_shugartctl
		for option in $(shugartctl "$command" --help | grep -o '^  -., --[a-z]*' | cut -c7-); do
			says "$option" echo "$manual"
			says "$option" echo "${COMPREPLY[@]}"
		done
	done
}

mistakes_exit_2() {
	exits 2 shugartctl
	exits 2 shugartctl frobnicate
	exits 2 shugartctl convert one.img
	exits 2 shugartctl status --resume
	exits 2 shugartctl read --revolutions 0 a.scp
	exits 2 shugartctl read --revolutions 101 a.scp
	says "from 1 to 100" cat out
	exits 2 shugartctl format --format 80x2x99x512
	exits 2 shugartd --what
	exits 2 shugartd --config missing.conf
}

only_drives_are_opened() {
	echo precious >file
	exits 2 shugartctl format --device ./file
	says "not a Shugart drive" cat out
	is "$(shugartctl status --json --device /dev/null | jq -r .error)" "/dev/null: not a Shugart drive"
	is "$(cat file)" precious
}

# A Latin-1 letter, a surrogate and a number beyond Unicode, among characters that JSON escapes.
json_is_utf8_whatever_a_name_has() {
	local bad=$'\xef\xbf\xbd'
	shugartctl check-config --json $'"\\/\xc3\xa9\xe9.\xed\xa0\x80.\xf4\x90\x80\x80' >json || true
	is "$(cat json)" '{"error":"\"\\/'"é$bad.$bad$bad$bad.$bad$bad$bad$bad"': No such file or directory"}'
}

config_output_is_a_config() {
	printf '[fd0]\nmodel = teac-fd55fv\nstraps = XT, U2, HL\n[fd1]\nautomount = read-only\n' >a.conf
	shugartctl check-config a.conf >b.conf
	cmp <(grep -v '^#' b.conf) <(shugartctl check-config b.conf | grep -v '^#')
	is "$(shugartctl check-config --json a.conf | jq -c '[.fd0."head-load", .fd1.model]')" '["pin4",null]'
	shugartctl check-config "$TOP/userspace/system/shugart.conf"
	is "$(shugartctl profiles --json | jq '.models | length')" 6
}

installs_under_a_prefix() {
	MAKEFLAGS='' make -s -C "$TOP" install DESTDIR="$PWD/root" PREFIX=/opt/floppy
	says "tandon-40" root/opt/floppy/bin/shugartctl profiles
	says "ExecStart=/opt/floppy/sbin/shugartd" cat root/etc/systemd/system/shugartd.service
	test -e root/usr/src/shugart-*/dkms.conf
	echo "# mine" >root/etc/shugart.conf
	MAKEFLAGS='' make -s -C "$TOP" install DESTDIR="$PWD/root" PREFIX=/opt/floppy
	MAKEFLAGS='' make -s -C "$TOP" uninstall DESTDIR="$PWD/root" PREFIX=/opt/floppy
	is "$(find root -type f) $(cat root/etc/shugart.conf)" "root/etc/shugart.conf # mine"
}

PAGES=("$TOP"/{README,CHANGELOG}.md "$TOP"/docs/*.md)

# examples PAGE...: the arguments of each shugartctl command that is set off as code.
examples() { sed -En 's/ +[#&].*//; s/^    +(sudo )?shugartctl //p' "$@"; }

# The options before --help are checked as usual.
# shellcheck disable=SC2086
examples_are_understood() {
	local example
	examples "${PAGES[@]}" >list
	holds "$(wc -l <list) >= 30"
	while read -r example; do
		shugartctl $example --help >/dev/null
	done <list
}

# Those that need a drive get as far as opening it.
# shellcheck disable=SC2086
everyday_commands_run() {
	local example
	head -c 9216 /dev/urandom >seed.img
	shugartctl convert --format 1x2x9x512 seed.img first.scp
	cp first.scp second.scp
	truncate -s 720K disk.img game.img
	examples "$TOP/docs/everyday.md" >list
	while read -r example; do
		case $example in
		convert* | analyze*) shugartctl $example >/dev/null ;;
		read*) says "not a Shugart drive" shugartctl $example --force --device /dev/null ;;
		*) says "not a Shugart drive" shugartctl ${example//fd[0-3]//dev/null} --device /dev/null ;;
		esac
	done <list
	cmp seed.img rescued.img
	cmp seed.img merged.img
}

anchors() { sed -n 's/^#\+ //p' "$1" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9_\n-'; }

links_lead_somewhere() {
	local page link file
	for page in "${PAGES[@]}"; do
		while read -r link; do
			file=${link%%#*}
			file=${page%/*}/${file:-${page##*/}}
			[[ -e $file ]] || die "$page: no file for $link"
			[[ $link != *'#'* ]] || grep -qxF "${link#*#}" <(anchors "$file") ||
				die "$page: no heading for $link"
		done < <(grep -oP '\]\(\K(?!https?:)[^)]+' "$page")
	done
}

check "commands and options are documented" is_documented
check "docs: shugartctl understands every example" examples_are_understood
check "docs: the everyday commands run" everyday_commands_run
check "docs: every link leads somewhere" links_lead_somewhere
check "mistakes exit with 2" mistakes_exit_2
check "only drives are opened" only_drives_are_opened
check "JSON is UTF-8, whatever a name has" json_is_utf8_whatever_a_name_has
check "check-config prints a configuration" config_output_is_a_config
check "make install honours PREFIX and DESTDIR" installs_under_a_prefix
