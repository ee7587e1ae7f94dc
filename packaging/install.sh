#!/bin/sh
# Lays out an installed tree. Nothing in it names its own place, so it can be moved.
# Usage: install.sh CARGO_OUTPUT_FOLDER DESTINATION VERSION
set -eu
built=$1 destination=$2 version=$3
source=$(dirname "$0")/..

put() {
    folder=$destination/$1
    shift
    install -d "$folder"
    install -m 644 "$@" "$folder"
}

fill() {
    install -d "$(dirname "$destination/$2")"
    sed "s/@VERSION@/$version/" "$source/packaging/$1" >"$destination/$2"
    chmod 644 "$destination/$2"
}

# The wrappers are headers and source, which the user's own compiler builds.
for header in "$source"/include/*.h "$source"/bindings/cpp/*.hpp "$source"/bindings/globes/*.h; do
    if [ -e "$header" ]; then put include "$header"; fi
done
put lib "$built/libnuexact.a"
put share/doc/nuexact "$source/LICENSE"
fill nuexact.pc.in lib/pkgconfig/nuexact.pc
install -m 755 "$built/libnuexact.so" "$destination/lib/libnuexact.so.$version"
ln -sf "libnuexact.so.$version" "$destination/lib/libnuexact.so.1"
ln -sf libnuexact.so.1 "$destination/lib/libnuexact.so"
