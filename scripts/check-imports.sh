#!/usr/bin/env bash
# Fails if a public package depends, on either backend, on a module that allowed-modules.sh refuses.
set -euo pipefail
cd "$(dirname "$0")/.."

public=$(scripts/public-packages.sh)

for tags in '' purego; do
	xargs go list -tags "$tags" -deps -f '{{with .Module}}{{.Path}}{{end}}' <<<"$public" | sort -u | scripts/allowed-modules.sh
done
