#!/bin/sh
# Makes sure that a command or a file exists, by installing Debian packages where that is allowed.
# Usage: need.sh COMMAND_OR_PATH PACKAGE...
set -eu
wanted=$1
shift
if command -v "$wanted" >/dev/null 2>&1 || [ -e "$wanted" ]; then
    exit 0
fi
# shellcheck source=scripts/as-root.sh
. "$(dirname "$0")/as-root.sh"
if ! can_install; then
    echo "$wanted is missing. On Debian or Ubuntu, run: sudo apt-get install $*" >&2
    exit 1
fi
apt_get install "$@" 2>/dev/null || { apt_get update && apt_get install "$@"; }
