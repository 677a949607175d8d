#!/usr/bin/env bash
# Usage: dist.sh FOLDER [COMMIT]
#
# Writes the R source package of a commit, by default HEAD, into the folder. It has the Go code, with that of
# the modules it imports, so it needs no checkout and no network.
set -euo pipefail

folder=$(cd "${1:?name the folder}" && pwd)
commit=${2:-HEAD}
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

git archive "$commit" bindings/r | tar -x -C "$work"
mkdir "$work/bindings/r/tools" "$work/module"
git archive "$commit" -- . \
	':!benchmarks' ':!cmd' ':!docs' ':!bindings/r' ':!bindings/python' ':!*/testdata/*' ':!*_test.go' | tar -x -C "$work/module"

cd "$work/module"
export GOWORK=off CGO_ENABLED=1
go mod vendor

# Only the packages that the library imports on some system keep their code.
for system in {linux,darwin}/{amd64,arm64}; do
	for tags in "" purego; do
		GOOS=${system%/*} GOARCH=${system#*/} go list -mod=vendor -deps -tags "$tags" ./bindings/c
	done
done >"$work/imported"
grep -v '^#' vendor/modules.txt | grep -vxFf "$work/imported" | while read -r package; do
	rm -f "vendor/$package"/*.{go,s}
done
find vendor \( -name '*.pdf' -o -name '*.png' \) -delete

# go mod vendor copies files of licences, but not folders of them.
go list -mod=mod -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./bindings/c |
	sort -u | while read -r module source; do
	find "$source" -mindepth 1 -maxdepth 1 -type d -iname '*licenses' -exec cp -R {} "vendor/$module/" \;
done
chmod -R u+w vendor
tar -czf "$work/bindings/r/tools/module.tar.gz" .

cd "$folder"
R CMD build "$work/bindings/r"
