#!/bin/sh
# Makes sure that julia exists. Debian's last is bullseye's 1.5.3, which also runs on bookworm.
set -eu
if command -v julia >/dev/null 2>&1; then
    exit 0
fi
# shellcheck source=scripts/as-root.sh
. "$(dirname "$0")/as-root.sh"

give_up() {
    echo "julia is missing, and $1. To install it, run:" >&2
    echo "    curl -fsSL https://install.julialang.org | sh" >&2
    exit 1
}

can_install || give_up "packages cannot be installed from here"
# shellcheck source=/dev/null
release=$(. /etc/os-release && [ "$ID" = debian ] && echo "${VERSION_CODENAME:-}") ||
    give_up "this system is not Debian"
# shellcheck disable=SC2016 # The fields are apt's.
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $release" |
    head -n 1)
[ -n "$mirror" ] || give_up "apt has no source for this release"

# A source list and a lists folder of our own leave the system's as they are. The system's release
# is listed too, so that bullseye supplies only what that lacks.
private=$(mktemp -d)
trap 'rm -rf "$private" 2>/dev/null || sudo -n rm -rf "$private"' EXIT
chmod 755 "$private"
mkdir -p "$private/lists/partial"
for suite in "$release" bullseye; do
    echo "deb $mirror $suite main"
done | uniq >"$private/sources.list"

private_apt_get() {
    apt_get -o Dir::Etc::SourceList="$private/sources.list" -o Dir::Etc::SourceParts=- \
        -o Dir::State::Lists="$private/lists" -o Dir::Cache::pkgcache= \
        -o Dir::Cache::srcpkgcache= "$@"
}

{ private_apt_get update && private_apt_get install --no-remove julia; } ||
    give_up "bullseye's package did not install"
