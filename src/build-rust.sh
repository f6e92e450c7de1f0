#!/bin/sh
# Builds libippp.a in this folder, for the Rust target $1 or else for this machine.
#
# A release tarball carries its crates in rust/vendor.tar.xz. It is built
# offline, and with a cargo home of its own so that the user's stays untouched.
# CARGO_TARGET_DIR keeps the compiled crates from one build to the next.
set -e

scratch="$(pwd)/rust/scratch"
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch"
output=${CARGO_TARGET_DIR:-$scratch/target}
target=$1
set -- build --release --locked --jobs 2 --package ippp-r --manifest-path rust/Cargo.toml --target-dir "$output"

if [ -n "$target" ]; then
  set -- "$@" --target "$target"
  # Rtools has no libgcc_eh, which rustc asks for but does not use.
  : > "$scratch/libgcc_eh.a"
  export LIBRARY_PATH="$LIBRARY_PATH;$scratch"
fi

if [ -f rust/vendor.tar.xz ]; then
  # The tar of macOS reads xz by itself, and there is no xz command there.
  (cd "$scratch" && tar -xf ../vendor.tar.xz)
  export CARGO_HOME="$scratch/cargo"
  set -- "$@" --offline \
    --config 'source.crates-io.replace-with="vendored"' \
    --config 'source.vendored.directory="rust/scratch/vendor"'
fi

cargo "$@"
cp "$output/$target/release/libippp.a" .
