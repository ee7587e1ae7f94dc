#!/bin/sh
# Uses the Julia package from outside the checkout, offline and with a depot of its own, and tries
# each way in which it finds the library.
# Usage: julia.sh FOLDER_OF_THE_LIBRARY
set -eu
libraries=$(cd "$1" && pwd)
checkout=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

unset NUEXACT_LIBRARY LD_LIBRARY_PATH JULIA_LOAD_PATH JULIA_PROJECT
export JULIA_DEPOT_PATH="$work/depot:" JULIA_PKG_OFFLINE=true JULIA_PKG_SERVER=

# Without any registry, Pkg would download one.
mkdir -p depot/registries/Empty
cat >depot/registries/Empty/Registry.toml <<END
name = "Empty"
repo = "$work/depot/registries/Empty"
uuid = "00000000-0000-4000-8000-000000000000"
[packages]
END

cat >use.jl <<'END'
using NuExact
found = NuExact.library_path()
dirname(realpath(found)) == realpath(ARGS[1]) || error("the library in use is $found")
probabilities([0 1; 1 0], 0.3)[1, 2] ≈ sin(0.3)^2 || error("the probability is wrong")
END

run() {
    julia --startup-file=no --compile=min -O0 "$@"
}

refuses() {
    if run --project=moved/julia use.jl . >log 2>&1 || ! grep -q "$1" log; then
        echo "expected a failure that says \"$1\", but got:" >&2
        cat log >&2
        exit 1
    fi
}

run --project=consumer -e 'using Pkg; Pkg.develop(PackageSpec(path=ARGS[1]))' \
    "$checkout/bindings/julia" >log 2>&1 || { cat log >&2; exit 1; }
run --project=consumer use.jl "$libraries"

# The package is compiled by now, and must still heed the variable.
mkdir elsewhere
cp "$libraries/libnuexact.so" elsewhere
export NUEXACT_LIBRARY="$work/elsewhere/libnuexact.so"
run --project=consumer use.jl elsewhere

mkdir moved
cp -R "$checkout/bindings/julia" moved
NUEXACT_LIBRARY="$work/absent.so"
refuses "NUEXACT_LIBRARY must name"
unset NUEXACT_LIBRARY
(export LD_LIBRARY_PATH="$libraries" && run --project=moved/julia use.jl "$libraries")
# A library that is installed on this machine would rightly be found.
if ! /sbin/ldconfig -p | grep -q libnuexact; then
    refuses "Run .make."
fi
echo "Julia: a consumer outside the checkout works"
