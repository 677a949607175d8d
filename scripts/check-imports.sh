#!/usr/bin/env bash
# Fails if a public package depends, on either backend, on a module that allowed-modules.sh refuses.
# Package study is exempt: it reads files and draws plots.
set -euo pipefail
cd "$(dirname "$0")/.."

public=$(scripts/public-packages.sh | grep -v '/study$')

for tags in '' purego; do
	xargs go list -tags "$tags" -deps -f '{{with .Module}}{{.Path}}{{end}}' <<<"$public" | sort -u | scripts/allowed-modules.sh
done
