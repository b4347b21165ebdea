# Sourced by `scripts/test --system`, after environment.sh. What it makes goes into build/system/.
# shellcheck shell=bash disable=SC2154
cache=$PWD/build/system

# cached NAME RECIPE...: run make_NAME on an empty folder, unless it has made one from these files.
cached() {
  local folder=$cache/$1 key
  key=$({ declare -f "make_$1"; find "${@:2}" -type f | sort | xargs sha256sum; } | sha256sum)
  [ "$(cat "$folder/key" 2>/dev/null)" = "$key" ] && return
  echo "Making $folder" >&2
  rm -rf "$folder"
  mkdir -p "$folder"
  "make_$1" "$folder"
  echo "$key" >"$folder/key"
}

make_guest() {
  local sudo=()
  [ "$(id -u)" -eq 0 ] || sudo=(sudo)
  "${sudo[@]}" tests/system/guest/build "$1" >"$1/log" 2>&1 || fail "$(tail -n 40 "$1/log")"
}

# All that `pipx install '.[gpiod]'` asks for, for the guest's Python.
make_wheels() {
  plain_venv "$venvs/pip"
  "$venvs/bridge/bin/python" - >"$1/requirements.txt" <<'END'
import pathlib, tomllib
file = tomllib.loads(pathlib.Path("pyproject.toml").read_text())
project = file["project"]
print(*file["build-system"]["requires"], *project["dependencies"], sep="\n")
print(*project["optional-dependencies"]["gpiod"], sep="\n")
END
  "$venvs/pip/bin/python" -m pip download --quiet --disable-pip-version-check --dest "$1" \
    --only-binary :all: --python-version 3.13 --platform manylinux_2_28_x86_64 \
    --platform manylinux2014_x86_64 --requirement "$1/requirements.txt"
}

# Unpacked and not installed, as both RabbitMQ and Erlang would start a system service.
make_rabbitmq() {
  local work=$1/apt deb
  mkdir -p "$work"/{lists,archives}/partial
  touch "$work/status"
  local apt=(apt-get -qq -o "Dir::State::Lists=$work/lists" -o "Dir::State::status=$work/status"
    -o "Dir::Cache=$work" -o APT::Sandbox::User="$(id -un)")
  "${apt[@]}" update
  "${apt[@]}" install -y --download-only --no-install-recommends rabbitmq-server
  for deb in "$work"/archives/{erlang,rabbitmq}-*.deb; do dpkg-deb -x "$deb" "$1"; done
  rm -rf "$work"
  # Debian's launcher looks at this variable, but then takes its own path whatever that says.
  sed -i 's|ROOTDIR=/usr/lib/erlang|ROOTDIR=$ERL_ROOTDIR|' "$1/usr/lib/erlang/bin/erl"
}

make_aedes() {
  cp tests/system/aedes/* "$1"
  npm install --prefix "$1" --silent --ignore-scripts --no-audit --no-fund --no-package-lock
}

system_environment() {
  need git:git mosquitto:mosquitto qemu-system-x86_64:qemu-system-x86 mmdebstrap:mmdebstrap \
    buildah:buildah mke2fs:e2fsprogs node:nodejs npm:npm
  bridge_venv
  esphome_venv
  cached guest tests/system/guest/{build,furnish,adapter,root}
  cached wheels pyproject.toml
  cached rabbitmq /etc/debian_version
  cached aedes tests/system/aedes
}
