#!/usr/bin/env bash
# Usage: apt-install.sh PACKAGE...
#
# Installs Debian packages without asking anything. Fails at once unless apt is
# there and the user is root or has passwordless sudo.
set -euo pipefail

command -v apt-get >/dev/null || exit 1
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
if [[ $(id -u) != 0 ]]; then
	sudo -n true 2>/dev/null || exit 1
	apt=(sudo -n "${apt[@]}")
fi

echo "kindred: installing $*"
"${apt[@]}" update || true # One unreachable source need not stop the installation.
"${apt[@]}" install -y --no-install-recommends "$@"
