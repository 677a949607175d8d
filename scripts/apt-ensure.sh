#!/usr/bin/env bash
# Usage: apt-ensure.sh PACKAGE...
#
# Installs those of the Debian packages that are missing, and says so on stderr.
set -euo pipefail

missing=()
for package in "$@"; do
	[[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
if ((${#missing[@]})) && ! "$(dirname "$0")/apt-install.sh" "${missing[@]}" >&2; then
	echo "kindred: could not install Debian's ${missing[*]}" >&2
	exit 1
fi
