# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Assertions, and TAP output.
# A case is a function that runs under "set -e" in an empty directory of WORK.
# The runner defines before_case, after_case, diagnose and how_to_repeat.

CASE=0
FAILED=0
SKIPPED=77 # the exit status of a case that cannot be run here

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

# Milliseconds, which in the VM and on the rig are emulated.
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

# eventually SECONDS COMMAND...
eventually() {
	local end=$(($(now) + $1 * 1000))
	until "${@:2}"; do
		(($(now) < end)) || die "line ${BASH_LINENO[0]}: not within $1 s: ${*:2}"
		sleep 0.1
	done
}

# in_linux COMMAND...: marks a case that the rig cannot run.
in_linux() { "$@"; }

# belongs_here COMMAND...: REST=1 chooses the cases that the rig leaves out.
belongs_here() {
	if [[ " $* " == *" in_linux "* ]]; then
		[[ -z ${RIG:-} ]]
	else
		[[ -z ${REST:-} ]]
	fi
}

# check NAME COMMAND...: one case. SHARD=I/N runs every Nth, and ONLY is a pattern.
check() {
	local shard=${SHARD:-0/1} began status
	[[ $1 =~ ${ONLY:-} ]] && belongs_here "${@:2}" || return 0
	((SEEN++ % ${shard#*/} == ${shard%/*})) || return 0
	export CASE_NAME=$1
	before_case
	rm -rf "$WORK/case"
	mkdir -m 777 "$WORK/case"
	began=$(now)
	(
		set -eo pipefail
		cd "$WORK/case"
		"${@:2}"
		after_case
	) >"$WORK/output" 2>&1
	status=$?
	sed -n 's/^note: /# /p' "$WORK/output"
	if ((status == 0)); then
		echo "ok $((++CASE)) $1 # $(($(now) - began)) ms"
		return
	fi
	if ((status == SKIPPED)); then
		skip "$1" "$(tail -n 1 "$WORK/output")"
		return
	fi
	{ tail -n 20 "$WORK/output" && diagnose; } | sed 's/^/# /'
	echo "# To run it alone: $(how_to_repeat "^${1//[^[:alnum:] :,-]/.}\$")"
	echo "not ok $((++CASE)) $1"
	FAILED=1
}

# full NAME COMMAND...: a case that only "make test-full" runs.
full() {
	[[ -z ${FULL:-} ]] || check "$@"
}

skip() {
	echo "ok $((++CASE)) $1 # SKIP $2"
}

finish() {
	before_case
	echo "1..$CASE"
	exit "$FAILED"
}
