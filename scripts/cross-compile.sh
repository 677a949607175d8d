#!/usr/bin/env bash
# Compiles and links the pure-Go build for the other supported platforms. Optimizing it would only take longer.
set -euo pipefail
cd "$(dirname "$0")/.."

for platform in linux/arm64 darwin/arm64 windows/amd64; do
	echo "build: $platform"
	CGO_ENABLED=0 GOOS=${platform%/*} GOARCH=${platform#*/} go build -gcflags='all=-N -l -dwarf=false' ./...
done
