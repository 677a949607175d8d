#!/usr/bin/env bash
# Uses HEAD as a new user would, outside the checkout: from a git URL and from the archive of
# `make dist`, on both backends. It installs the command and runs a fit, and runs the README's
# Go program in a new module by the README's commands.
set -euo pipefail
cd "$(dirname "$0")/.."

checkout=$PWD
module=$(go list -m)
version=$(git describe --tags --match 'v*' --exact-match 2>/dev/null || git rev-parse --short=7 HEAD)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Any attempt to fetch the module itself fails, before it reaches the network.
export GONOPROXY=$module GOVCS=$module:off GOWORK=off GOBIN=$work/bin

fail() {
	echo "kindred: $*" >&2
	exit 1
}

# Usage: expect TEXT COMMAND...
expect() {
	local output
	output=$("${@:2}") || fail "'${*:2}' failed"
	[[ $output == *"$1"* ]] || fail "'${*:2}' should print '$1', but printed: $output"
}

# Prints the blocks of one language from the README's section on Go.
readme() {
	sed -n '/^## From Go$/,/^## /p' "$work/kindred/README.md" | sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/p" | grep -v '^```'
}

check_command() {
	rm -rf bin study
	make -s -C kindred install BACKEND="$backend"
	expect "$version" bin/kindred version
	expect "backend: $backend" bin/kindred version
	bin/kindred simulate ho-s --seed 1 -o study >/dev/null
	expect '"tnr": 1' bin/kindred fit study/target.npz study/source*.npz -o study/model.json --truth study/truth.json --json --quiet
}

check_library() (
	rm -rf example
	mkdir example
	cd example
	readme go >main.go
	readme sh >commands.sh
	prints=$(sed -n 's/.*# prints: //p' commands.sh)
	expect "${prints:?the README does not say what its program prints}" bash -e commands.sh

	modules=$(go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}{{end}}{{end}}' . | sort -u)
	"$checkout/scripts/allowed-modules.sh" <<<"$modules"
	linked=purego
	if grep -q netlib <<<"$modules"; then linked=openblas; fi
	[[ $linked == "$backend" ]] || fail "the example was built with $linked, not $backend"
)

check() {
	for backend in openblas purego; do
		echo "release: $1, $backend"
		export GOFLAGS="-trimpath -buildvcs=auto -tags=${backend#openblas}"
		check_command
		check_library
	done
}

# Both copies are at one path, so that the second finds the first's packages in the build cache.
git clone --quiet "file://$checkout" kindred
check "git URL"

make -s -C kindred dist-source
tar -xzf kindred/build/kindred-*.tar.gz
rm -rf kindred
mv kindred-* kindred
check archive
