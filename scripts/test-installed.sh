#!/usr/bin/env bash
# Installs the last commit from `cargo package`'s output and by `cargo install --git`, deletes both
# sources, and runs each binary from a path with spaces, with a read-only home and a cache folder.
set -euo pipefail
cd "$(dirname "$0")/.."
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT

git clone -q . "$scratch/checkout"
(cd "$scratch/checkout" && cargo package -q --workspace --locked --no-verify --target-dir "$scratch/packed")
for crate in aqm-cosim aqm-model; do
    mkdir -p "$scratch/crate/$crate"
    tar -xf "$scratch/packed/package/$crate"-*.crate -C "$scratch/crate/$crate" --strip-components 1
done
# The packed model stands in for the published one.
cargo install -q --path "$scratch/crate/aqm-cosim" --root "$scratch/from package" \
    --config "patch.crates-io.aqm-model.path='$scratch/crate/aqm-model'"
cargo install -q --locked --git "file://$scratch/checkout" --root "$scratch/from git"
rm -rf "$scratch/checkout" "$scratch/crate"

mkdir -m 555 "$scratch/home"
as_user=(env HOME="$scratch/home" AQM_COSIM_CACHE="$scratch/the cache")
# Root writes anywhere unless it gives that up.
((EUID != 0)) || as_user+=(setpriv --bounding-set -dac_override --inh-caps -dac_override)
if "${as_user[@]}" touch "$scratch/home/probe" 2>/dev/null; then
    echo "could not make a read-only home" >&2
    exit 1
fi
for root in "$scratch/from package" "$scratch/from git"; do
    mkdir "$root/empty folder"
    for line in "run laq-table1" "verify --aqm red,laq" "synth --aqm red"; do
        echo "${root##*/}: aqm-cosim $line"
        # shellcheck disable=SC2086 # The line is several words.
        (cd "$root/empty folder" && "${as_user[@]}" "$root/bin/aqm-cosim" $line | tail -n 1)
    done
done
