#!/bin/sh
# Makes sure that a working julia exists. Debian's last is bullseye's 1.5.3, which bookworm can run.
set -eu

# shellcheck disable=SC2016 # The variable is Julia's.
can_throw() {
    { julia --startup-file=no -e 'f(x) = error("$x"); try f(1) catch; end'; } >/dev/null 2>&1
}

give_up() {
    echo "There is no working julia, and $1. To install one, run:" >&2
    echo "    curl -fsSL https://install.julialang.org | sh" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo -n "$@"; fi
}

if can_throw; then
    exit 0
fi
# shellcheck source=scripts/as-root.sh
. "$(dirname "$0")/as-root.sh"
can_install || give_up "packages cannot be installed from here"
# shellcheck source=/dev/null
release=$(. /etc/os-release && [ "$ID" = debian ] && echo "${VERSION_CODENAME:-}") ||
    give_up "this system is not Debian"
# shellcheck disable=SC2016 # The field is apt's.
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $release" |
    head -n 1)
[ -n "$mirror" ] || give_up "apt has no source for this release"

# A source list and a lists folder of our own leave the system's as they are. The system's release
# is listed too, so that bullseye supplies only what that lacks.
private=$(mktemp -d)
trap 'as_root rm -rf "$private"' EXIT
chmod 755 "$private"
cd "$private"
mkdir -p lists/partial
for suite in "$release" bullseye; do
    echo "deb $mirror $suite main"
done | uniq >sources.list

private_apt_get() {
    apt_get -o Dir::Etc::SourceList="$private/sources.list" -o Dir::Etc::SourceParts=- \
        -o Dir::State::Lists="$private/lists" -o Dir::Cache::pkgcache= \
        -o Dir::Cache::srcpkgcache= "$@"
}

{ private_apt_get update && private_apt_get install --no-remove julia; } ||
    give_up "bullseye's package did not install"

# libunwind 1.6 changed a structure that this Julia fills in, so that every exception crashes it.
# Bullseye's goes into Julia's own folder, which no other program searches.
if ! can_throw; then
    mkdir unwind
    as_root chown _apt unwind
    (cd unwind && private_apt_get download libunwind8/bullseye) ||
        give_up "bullseye's libunwind could not be fetched"
    dpkg-deb --extract unwind/libunwind8_*.deb files
    folder=$(dirname "$(dpkg --listfiles libjulia1 | grep '/julia/sys\.so$')")
    as_root install -m 644 files/usr/lib/*/libunwind.so.8 "$folder"
    can_throw || give_up "the one on the PATH still fails"
fi
