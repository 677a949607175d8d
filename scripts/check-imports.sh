#!/usr/bin/env bash
# Fails if a public package depends, on either backend, on any module but this
# one, gonum, netlib and golang.org/x.
set -euo pipefail
cd "$(dirname "$0")/.."

allowed="^($(go list -m)|gonum\.org/v1/(gonum|netlib)|golang\.org/x/.*)$"
public=$(go list -f '{{if ne .Name "main"}}{{.ImportPath}}{{end}}' ./... | grep -Ev '/internal(/|$)')

for tags in '' purego; do
	modules=$(xargs go list -tags "$tags" -deps -f '{{with .Module}}{{.Path}}{{end}}' <<<"$public" | sort -u)
	if grep -Ev "$allowed" <<<"$modules"; then
		echo "kindred: the public packages must not depend on the modules above" >&2
		exit 1
	fi
done
