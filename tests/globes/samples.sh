#!/bin/sh
# Compiles and runs each block of docs/globes.md that is tagged `c globes`.
# Usage: samples.sh SCRATCH_FOLDER COMPILER_ARGUMENT...
set -eu
scratch=$1
shift
rm -f "$scratch"/sample-*
awk -v scratch="$scratch" '
    /^```/ { file = $0 == "```c globes" ? scratch "/sample-" NR ".c" : ""; next }
    file { print > file }
' "$(dirname "$0")/../../docs/globes.md"
for sample in "$scratch"/sample-*.c; do
    ${CC:-cc} "$sample" -o "${sample%.c}" "$@"
    "${sample%.c}"
done
