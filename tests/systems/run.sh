#!/usr/bin/env bash
# Runs the README's two commands as an ordinary user, on fresh systems under build/systems:
#   debian13  Debian 13, where the user has sudo and dev.sh installs what it needs. clang builds there too.
#   conda     the same with no compiler, no Python and no sudo, in the environment of environment.yml
# Each gets the files that git knows or would add, as they are now.
set -euo pipefail
cd "$(dirname "$0")/../.."
readonly work=$PWD/build/systems

fail() {
  echo "error: $1" >&2
  exit 1
}

bootstrap() {
  local mirror
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sort | tail -n 1)
  [[ -n $mirror ]] || fail "apt is set to no mirror of Debian; run this on Debian, after apt-get update"
  debootstrap --variant=minbase trixie "$work/base.new" "$mirror" >"$work/base.log" ||
    fail "debootstrap failed; see $work/base.log"
  chroot "$work/base.new" useradd --create-home --shell /bin/bash user
  mv "$work/base.new" "$work/base"
}

# inside ROOT COMMAND...
# Its mounts and its processes are in namespaces of their own, and end with it.
inside() {
  unshare --mount --pid --fork --kill-child bash -euc '
    mount --bind "$0" "$0"
    mount -t proc proc "$0/proc"
    mount --rbind /sys "$0/sys"
    mount --rbind /dev "$0/dev"
    exec chroot "$0" env -i PATH=/usr/local/bin:/usr/sbin:/usr/bin "$@"' "$@"
}

set_up_debian13() {
  inside "$1" sh -c 'apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq sudo'
  echo 'user ALL=(ALL) NOPASSWD: ALL' >"$1/etc/sudoers.d/user"
}

set_up_conda() {
  cp "$MICROMAMBA" "$1/usr/local/bin/micromamba"
  install -D -m 644 {,"$1"}/etc/ssl/certs/ca-certificates.crt
}

# try SYSTEM
try() {
  local root=$work/$1
  rm -rf --one-file-system "$root"
  cp -a "$work/base" "$root"
  cp /etc/hosts /etc/resolv.conf "$root/etc"
  apt-config dump Acquire::http::Proxy >"$root/etc/apt/apt.conf.d/proxy"
  "set_up_$1" "$root"
  mkdir "$root/home/user/dynlab"
  git -c safe.directory="$PWD" ls-files -z --cached --others --exclude-standard |
    tar --create --null --files-from=- --ignore-failed-read | tar --extract --directory="$root/home/user/dynlab"
  inside "$root" chown -R user: /home/user
  inside "$root" runuser --login user --command "dynlab/tests/systems/as_user.sh $1"
}

(($#)) || set -- debian13 conda
for system; do
  [[ $system =~ ^(debian13|conda)$ ]] || fail "the systems are debian13 and conda, not '$system'"
  [[ $system != conda ]] || MICROMAMBA=${MICROMAMBA:-$(command -v micromamba)} ||
    fail "micromamba is not on PATH; install it, or name it in MICROMAMBA"
done
((EUID == 0)) || exec sudo MICROMAMBA="${MICROMAMBA:-}" tests/systems/run.sh "$@"

mkdir -p "$work"
rm -rf --one-file-system "$work/base.new"
[[ -d $work/base ]] || bootstrap
for system; do
  echo "== $system"
  try "$system"
done
echo "Passed on: $*"
