# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What happens to files that are there already, and to unfinished ones.
# Uses the helpers of images.sh. There is no drive, so a read that gets as far as that says so.

NO_DRIVE=(--device /dev/null)

# spares FILE ARGUMENT...: the command would write that file.
spares() {
	small_files
	echo precious >"$1"
	exits 2 shugartctl "${@:2}"
	says "$1 exists; --force" cat out
	is "$(<"$1") $(find . -name '*.unfinished*')" "precious "
}

force_replaces() {
	small_files
	echo old | tee b.img b.svg b.img.partial b.img.resume
	says "not a Shugart drive" shugartctl read --force "${NO_DRIVE[@]}" b.img
	is "$(cat b.* | xargs)" "old old old old"
	exits 0 shugartctl convert --force a.scp b.img
	cmp a.img b.img
	exits 0 shugartctl analyze -F --svg b.svg a.scp
	xmllint --noout b.svg
}

keeps_mode_and_owner() {
	small_files
	echo old >b.img
	chmod 640 b.img
	((EUID)) || chown 1234:5678 b.img
	local before
	before=$(stat -c '%a %u %g' b.img)
	shugartctl convert --force a.imd b.img
	is "$(stat -c '%a %u %g' b.img)" "$before"
	(umask 027 && shugartctl convert a.imd c.img)
	is "$(stat -c %a c.img)" 640
}

keeps_symbolic_links() {
	small_files
	mkdir links store
	ln -s ../store/b.img links/b.img
	ln -s links/b.img b.img
	says "b.img exists" shugartctl convert a.imd b.img
	shugartctl convert --force a.imd b.img
	cmp a.img store/b.img
	echo old >store/b.img
	shugartctl convert --force a.imd b.img
	cmp a.img store/b.img
	is "$(readlink b.img links/b.img | xargs) $(echo store/*)" "links/b.img ../store/b.img store/b.img"
	ln -s loop.img loop.img
	says "levels of symbolic links" shugartctl convert --force a.imd loop.img
}

keeps_hard_links() {
	small_files
	cp a.scp b.img
	ln b.img c.img
	shugartctl convert --force a.imd b.img
	test b.img -ef c.img
	cmp a.img c.img
	is "$(echo b.*)" b.img
}

input_is_never_the_output() {
	small_files
	cp a.scp original
	ln -s a.scp b.scp
	says "one of the inputs" shugartctl convert --force a.imd a.scp b.scp
	says "to be analysed" shugartctl analyze --force --svg b.scp a.scp
	cmp a.scp original
	ln -s a.imd a.imd.resume
	says "same file" shugartctl read --force --resume "${NO_DRIVE[@]}" a.imd
}

# resumes_over FILE: b.SUFFIX.resume lacks the second sector, and FILE is what that run left.
resumes_over() {
	local name=${1%.partial}
	head -c 720K /dev/urandom >whole.img
	cp whole.img zeroed.img
	dd if=/dev/zero of=zeroed.img seek=1 count=1 conv=notrunc status=none
	shugartctl convert zeroed.img a.imd
	# The record of a sector of zeros becomes that of one with a CRC error.
	poke a.imd 582 '\0006'
	cp a.imd "$name.resume"
	exits 1 shugartctl convert a.imd "$name"
	[[ $name == "$1" ]] || mv "$name" "$1"
	says "not a Shugart drive" shugartctl read --resume "${NO_DRIVE[@]}" "$name"
	says "add --resume" shugartctl read "${NO_DRIVE[@]}" "$name"

	shugartctl convert whole.img "better.${name#*.}"
	cp "better.${name#*.}" "$1"
	says "$1 exists" shugartctl read --resume "${NO_DRIVE[@]}" "$name"
	echo precious >"$1"
	says "$1 exists" shugartctl read --resume "${NO_DRIVE[@]}" "$name"
	[[ $name == "$1" ]] || mv "$1" "$name"
	says "$name exists" shugartctl read --resume "${NO_DRIVE[@]}" "$name"
}

# signal_leaves_nothing SIGNAL ARGUMENT...: the command stops at its first warning, as the pipe is full.
signal_leaves_nothing() {
	local status=0
	small_files
	poke a.scp 12 oops
	mkfifo pipe
	exec 3<>pipe
	dd if=/dev/zero of=pipe oflag=nonblock status=none 2>/dev/null || true
	env --default-signal shugartctl "${@:2}" 2>pipe &
	until compgen -G '*.unfinished*'; do
		kill -0 $! || die "it has ended by itself"
		sleep 0.02
	done
	kill "-$1" $!
	wait $! || status=$?
	is "$(kill -l $status) $(find . -name 'b.*')" "$1 "
}

flawed_input_exits_1() {
	truncate -s 400K a.img
	shugartctl convert --format mac-400 a.img a.dc42
	exits 0 shugartctl analyze a.dc42
	poke a.dc42 84 x
	exits 1 shugartctl analyze a.dc42
	exits 1 shugartctl analyze --json a.dc42
	small_files
	shugartctl convert a.imd a.edsk
	truncate -s -4864 a.edsk
	exits 1 shugartctl analyze a.edsk
	exits 1 shugartctl convert a.imd a.edsk b.imd
}

check "convert spares a file" spares b.scp convert a.scp b.scp
check "so does a merge" spares b.img convert a.scp a.imd b.img
check "so does a picture" spares b.scp analyze --svg b.scp a.scp
check "so does a picture of a disk, before that turns" spares b.svg analyze "${NO_DRIVE[@]}" --svg b.svg
for file in b.img b.img.partial b.imd b.scp; do
	check "read spares $file, before the disk turns" spares $file read "${NO_DRIVE[@]}" "${file%.partial}"
done
check "so does --resume with no run to go on from" spares b.imd read --resume "${NO_DRIVE[@]}" b.imd
check "--force replaces a file" force_replaces
check "a replaced file keeps its mode and owner" keeps_mode_and_owner
check "a symbolic link stays one" keeps_symbolic_links
check "a hard link stays one" keeps_hard_links
check "an input is never the output" input_is_never_the_output
for file in b.img.partial b.dc42.partial b.imd b.edsk; do
	check "--resume replaces only its own $file" resumes_over $file
done
for signal in INT TERM HUP PIPE; do
	check "SIG$signal leaves no unfinished file" signal_leaves_nothing $signal convert a.scp b.img
done
check "nor an unfinished picture" signal_leaves_nothing INT analyze --svg b.svg a.scp
check "a flawed input exits with 1" flawed_input_exits_1
