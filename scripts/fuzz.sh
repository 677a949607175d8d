#!/usr/bin/env bash
# Usage: scripts/fuzz.sh SECONDS [PATTERN]
#
# Runs each fuzz target whose name matches PATTERN for that long, one at a time and
# under a memory cap, so that a runaway allocation fails the target and not the machine.
# Go saves a failing input in the package's testdata/fuzz, where go test then runs it.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:?usage: scripts/fuzz.sh SECONDS [PATTERN]}
pattern=${2:-.}
export CGO_ENABLED=0 # OpenBLAS reserves address space that would count against the cap

status=0
while IFS=: read -r file target; do
	echo "== $target"
	# Minimizing an input may otherwise take a minute of the time.
	GOMEMLIMIT=1GiB timeout $((seconds + 600)) go test "./$(dirname "$file")" -exec "prlimit --as=$((4 << 30))" \
		-run '^$' -fuzz "^$target\$" -fuzztime "${seconds}s" -fuzzminimizetime 20x -parallel 1 </dev/null || status=1
done < <(grep -ro --include='*_test.go' '^func Fuzz[[:alnum:]]*' . | sed 's/:func /:/' | grep -E ":.*($pattern)" | sort)
exit $status
