# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Assertions, and TAP output.
# A case is a function that runs under "set -e" on a fresh board. It also fails
# if the driver broke a datasheet's rule or the kernel logged a warning.

CASE=0
FAILED=0

die() {
	echo "$*" >&2
	exit 1
}

is() {
	[[ $1 == "$2" ]] || die "line ${BASH_LINENO[0]}: got '$1', expected '$2'"
}

holds() {
	(($1)) || die "line ${BASH_LINENO[0]}: $1 does not hold"
}

fails() {
	! "$@" || die "line ${BASH_LINENO[0]}: '$*' should have failed"
}

# says TEXT COMMAND...: whatever the command's status.
says() {
	local output
	output=$("${@:2}" 2>&1) || true
	[[ $output == *"$1"* ]] || die "line ${BASH_LINENO[0]}: no '$1' in: $output"
}

# exits STATUS COMMAND...: its output is left in "out".
exits() {
	local status=0
	"${@:2}" >out 2>&1 || status=$?
	[[ $status == "$1" ]] || die "line ${BASH_LINENO[0]}: exit status $status: $(cat out)"
}

# Emulated milliseconds.
now() {
	local seconds
	read -r seconds _ </proc/uptime
	echo $((10#${seconds/./} * 10))
}

# promptly SECONDS COMMAND...
promptly() {
	local began
	began=$(now)
	"${@:2}"
	holds "$(now) - $began < $1 * 1000"
}

# logged COUNT PATTERN
logged() {
	[[ $(dmesg | grep -cE "$2") == "$1" ]] ||
		die "line ${BASH_LINENO[0]}: expected $1 log lines with '$2'"
}

# check NAME COMMAND...: one case. SHARD=I/N runs every Nth, and ONLY is a pattern.
check() {
	local shard=${SHARD:-0/1} began status
	[[ $1 =~ ${ONLY:-} ]] || return 0
	((SEEN++ % ${shard#*/} == ${shard%/*})) || return 0
	reset_board
	began=$(now)
	(
		set -eo pipefail
		cd /tmp/case
		"${@:2}"
		board_is_sound
	) >/tmp/output 2>&1
	status=$?
	sed -n 's/^note: /# /p' /tmp/output
	if ((status == 0)); then
		echo "ok $((++CASE)) $1 # $(($(now) - began)) ms emulated"
		return
	fi
	{ tail -n 20 /tmp/output && dmesg | tail -n 60; } | sed 's/^/# /'
	echo "not ok $((++CASE)) $1"
	FAILED=1
}

# full NAME COMMAND...: a case that only "make test-full" runs.
full() {
	[[ -z ${FULL:-} ]] || check "$@"
}

finish() {
	reset_board
	echo "1..$CASE"
	exit "$FAILED"
}
