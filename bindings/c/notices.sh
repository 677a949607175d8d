#!/usr/bin/env bash
# Usage: notices.sh TAGS [ARCHIVE...]
#
# Prints the licences of others' code in the library: Go's, its modules', and those of the system's static archives.
set -euo pipefail
cd "$(dirname "$0")/../.."
tags=$1
shift

# Usage: section TITLE FILE
section() { printf '\n\n======== %s ========\n\n%s\n' "$1" "$(<"$2")"; }

echo "The kindred library is built with the following software, under these terms."
echo "Portions are copyright The FreeType Project (www.freetype.org), and are used under the FreeType License."

goroot=$(go env GOROOT)
if [[ -f $goroot/LICENSE ]]; then
	section "Go" "$goroot/LICENSE"
else # some distributions move it
	printf '\nGo is copyright The Go Authors, under the terms at https://go.dev/LICENSE\n'
fi

go list -deps -tags "$tags" -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./bindings/c |
	sort -u | while read -r module version folder; do
	folder=${folder:-vendor/$module} # go names none for a vendored module
	files=$(cd "$folder" && find . -name testdata -prune -o -type f ! -name '*.go' -print |
		grep -iE 'licen[sc]e|/(copying|notice|patents)[^/]*$' | sort) || echo "kindred: $module has no licence file" >&2
	while read -r file; do
		[[ -z $file ]] || section "$module $version: ${file#./}" "$folder/$file"
	done <<<"$files"
done

[[ $# -gt 0 ]] || exit 0
mapfile -t archives < <(realpath "$@")
packages=$(dpkg-query --search "${archives[@]}" 2>/dev/null | cut -d : -f 1 | sort -u) ||
	echo "kindred: before passing the library on, add the licences of $*" >&2
printf '\n\nLinked from the system: %s\n' "${*##*/}"
for package in $packages; do
	copyright=/usr/share/doc/$package/copyright
	[[ -f $copyright ]] || { echo "kindred: before passing the library on, add the licence of $package" >&2 && continue; }
	section "$package" "$copyright"
done
for package in $packages; do # Debian's notices refer to the longer licences
	grep -ohsE '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "/usr/share/doc/$package/copyright" || true
done | xargs -r realpath -qe | sort -u | while read -r file; do section "$file" "$file"; done || true
