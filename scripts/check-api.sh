#!/usr/bin/env bash
# Fails if a public package has changed, on either backend, in a way that could break a program
# written against a release. The releases are the commits that name the files in the folder below.
# Installs the pinned apidiff into bin/ if it is not there.
set -euo pipefail
cd "$(dirname "$0")/.."

releases=cmd/kindred/testdata/releases
version=v0.0.0-20261211212107-2c960c75c82f

apidiff=$PWD/bin/apidiff-$version/apidiff
[[ -x $apidiff ]] || GOBIN=$(dirname "$apidiff") go install "golang.org/x/exp/cmd/apidiff@$version"

# A fixed path lets the build cache keep the releases' packages.
work=$PWD/build/releases
rm -rf "$work"
trap 'rm -rf "$work"' EXIT

status=0
for file in "$releases"/*.txt; do
	release=$(basename "$file" .txt)
	if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
		echo "kindred: this clone lacks release $release; if it is shallow, run: git fetch --unshallow" >&2
		exit 1
	fi
	mkdir -p "$work/$release"
	git archive "$release" | tar -x -C "$work/$release"
	public=$(cd "$work/$release" && "$OLDPWD/scripts/public-packages.sh")

	for backend in openblas purego; do
		echo "api: $release, $backend"
		export GOFLAGS="-trimpath -tags=${backend#openblas}"
		for package in $public; do
			(cd "$work/$release" && "$apidiff" -w "$work/old" "$package")
			# apidiff exits with 0 whatever it finds.
			if ! changes=$("$apidiff" -incompatible "$work/old" "$package" 2>&1) || [[ -n $changes ]]; then
				printf 'kindred: %s breaks release %s:\n%s\n' "$package" "$release" "$changes" >&2
				status=1
			fi
		done
	done
done
exit $status
