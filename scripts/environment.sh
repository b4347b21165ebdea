# Sourced by the other scripts. Everything but system packages goes into .venvs/ in the checkout.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
venvs=$PWD/.venvs
PATH=$PATH:/usr/sbin
# Containers often set this, and then every process compiles all that it imports again.
unset PYTHONDONTWRITEBYTECODE

fail() {
  echo "$*" >&2
  exit 1
}

# plain_venv FOLDER: a virtual environment with pip, from any Python 3.11 or newer.
plain_venv() {
  "$1/bin/python" -m pip --version >/dev/null 2>&1 && return
  local python
  for python in python3 python3.14 python3.13 python3.12 python3.11; do
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || continue
    "$python" -m venv --clear "$1" >/dev/null 2>&1 && return
    # Debian ships venv without its pip, but the system's pip can put one in.
    "$python" -m venv --clear --without-pip "$1" &&
      "$python" -m pip --python "$1/bin/python" install --quiet pip 2>/dev/null && return
    fail "This Python has no pip. On Debian or Raspberry Pi OS: sudo apt install python3-venv"
  done
  fail "This needs Python 3.11 or newer."
}

# need COMMAND:PACKAGE...: install the Debian packages whose commands are missing.
need() {
  local pair missing=() sudo=()
  for pair in "$@"; do
    command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
  done
  [ ${#missing[@]} -eq 0 ] && return
  command -v apt-get >/dev/null || fail "Install these, and try again: ${missing[*]}"
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${sudo[@]}" apt-get -qq update
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq install -y --no-install-recommends "${missing[@]}" >/dev/null
}

need_uv() {
  PATH=$PATH:$venvs/uv/bin
  command -v uv >/dev/null && return
  plain_venv "$venvs/uv"
  "$venvs/uv/bin/python" -m pip install --quiet 'uv>=0.9'
}

# unless_installed FOLDER RECIPE...: run RECIPE, unless FOLDER was made from the files as they are.
# Even an install that has nothing to do asks the registry, and may build packages again.
unless_installed() {
  local key
  need_uv
  key=$(cat pyproject.toml scripts/environment.sh tests/playground/requirements.py \
    custom_components/charpanel/manifest.json <(echo "$PWD") | cksum)
  [ -x "$1/bin/python" ] && [ "$(cat "$1/key" 2>/dev/null)" = "$key" ] && return
  echo "Installing .venvs/${1##*/}" >&2
  "$2" "$1" "${@:3}"
  echo "$key" >"$1/key"
}

install_bridge() {
  [ -x "$1/bin/python" ] || uv venv --quiet --python 3.11 "$1"
  uv pip install --quiet --python "$1" --editable . --group test --group lint
  uv pip install --quiet --python "$1" --target "$venvs/peers" --no-deps --group peers
}

python314_venv() {
  uv venv --quiet --python '>=3.14.2,<3.15' "$1" 2>/dev/null ||
    uv venv --quiet --python "$(scripts/python314)" "$1"
}

# install_home_assistant FOLDER ARGUMENT...: what the arguments name, and what its manifests ask for.
install_home_assistant() {
  need cc:gcc c++:g++
  [ -x "$1/bin/python" ] || python314_venv "$1"
  uv pip install --quiet --python "$@"
  "$1/bin/python" -m tests.playground.requirements >"$1/integrations.txt"
  # Two voice libraries have to be compiled. They are only ever imported, so they need no optimizing.
  CFLAGS=-O0 CXXFLAGS=-O0 uv pip install --quiet --python "$1" --requirement "$1/integrations.txt" \
    --constraint "$1"/lib/python3.14/site-packages/homeassistant/package_constraints.txt
}

# The bridge and the linters, on the oldest Python that the bridge supports.
bridge_venv() {
  unless_installed "$venvs/bridge" install_bridge
}

# Home Assistant as its pytest plugin brings it, the bridge, Playwright and the linters.
home_assistant_venv() {
  unless_installed "$venvs/home-assistant" install_home_assistant --editable . --group home-assistant
}

# Two releases to start as processes. Like a user's, they do not have the bridge.
newest_venv() {
  unless_installed "$venvs/newest" install_home_assistant homeassistant==2026.12.2 babel==2.19.0
}

# The release that hacs.json names, and the babel that the manifest names.
oldest_venv() {
  unless_installed "$venvs/oldest" install_home_assistant homeassistant==2026.6.0 babel==2.15.0
}

install_esphome() {
  need cc:gcc c++:g++
  [ -x "$1/bin/python" ] || python314_venv "$1"
  uv pip install --quiet --python "$1" esphome==2026.10.0
}

# ESPHome itself, which builds the board for the tests.
esphome_venv() {
  unless_installed "$venvs/esphome" install_esphome
}

# The card's linter and type checker. Neither has a dependency that could drift.
card_tools() {
  local tools=(@biomejs/biome@2.6.11 typescript@5.9.3)
  need node:nodejs npm:npm
  [ "$(cat "$venvs/node/key" 2>/dev/null)" = "${tools[*]}" ] && return
  echo "Installing .venvs/node" >&2
  npm install --prefix "$venvs/node" --loglevel error --no-audit --no-fund --ignore-scripts \
    --no-package-lock --no-save "${tools[@]}" >&2
  echo "${tools[*]}" >"$venvs/node/key"
}
