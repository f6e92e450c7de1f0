# Shared by the scripts in this folder: installs what is missing, and builds the
# package into build/library, which leaves the user's own R library alone.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
export PATH="$PATH:$HOME/.cargo/bin"
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$PWD/build/target}"
export R_LIBS="$PWD/build/library${R_LIBS:+:$R_LIBS}"
mkdir -p build/library

# apt_install WHAT PACKAGE...: installs Debian packages, or says what is needed and fails.
apt_install() {
  local what=$1 sudo=()
  shift
  if [ "$(id -u)" != 0 ]; then sudo=(sudo -n); fi
  if ! command -v apt-get >/dev/null || ! ${sudo[@]+"${sudo[@]}"} true 2>/dev/null; then
    echo "Missing: $what" >&2
    echo "Install that, and run this again. On Debian: sudo apt-get install $*" >&2
    exit 1
  fi
  echo "Installing from Debian: $*"
  ${sudo[@]+"${sudo[@]}"} apt-get update -qq
  ${sudo[@]+"${sudo[@]}"} env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@" >build/apt.log 2>&1 ||
    { tail -n 30 build/apt.log >&2; exit 1; }
}

# need_command COMMAND PACKAGE: makes sure of a program.
need_command() {
  command -v "$1" >/dev/null || apt_install "$1" "$2"
}

# need_r PACKAGE...: makes sure of Rust, R, a C toolchain and these R packages.
need_r() {
  local what=() debian=() missing="$*" package
  if ! command -v cargo >/dev/null; then
    echo "Missing: Rust, with cargo. Install it from https://rustup.rs and run this again." >&2
    exit 1
  fi
  if command -v Rscript >/dev/null; then
    missing=$(Rscript -e 'cat(Filter(function(p) system.file(package = p) == "", commandArgs(TRUE)))' base "$@")
  else
    what+=("R 4.2 or later,")
    debian+=(r-base-core)
  fi
  if ! command -v make >/dev/null || ! command -v cc >/dev/null; then
    what+=("make and a C compiler,")
    debian+=(build-essential)
  fi
  for package in $missing; do
    what+=("R package $package,")
    debian+=("r-cran-$(echo "$package" | tr '[:upper:]' '[:lower:]')")
  done
  if [ ${#debian[@]} -gt 0 ]; then
    what="${what[*]}"
    apt_install "${what%,}" "${debian[@]}"
  fi
}

# The packages under Suggests in DESCRIPTION, but for those that are part of R.
suggested() {
  sed -n '/^Suggests:/,/^[A-Z]/s/^  *\([A-Za-z0-9.]*\).*/\1/p' DESCRIPTION | grep -vx parallel
}

install_package() {
  echo "Building IPPP into build/library"
  R CMD INSTALL --clean --library=build/library . >build/install.log 2>&1 ||
    { cat build/install.log >&2; exit 1; }
}
