#!/usr/bin/env bash
# What the user does on one of the systems of run.sh, and what must come of it.
set -eo pipefail
cd "$(dirname "$0")/../.."

expect() {
  grep -q "$@" || {
    echo "error: expected to see: ${*: -1}" >&2
    exit 1
  }
}

if [[ $1 == conda ]]; then
  eval "$(micromamba shell hook --shell bash)"
  micromamba create --yes --quiet -f environment.yml
  micromamba activate dynlab
fi

{
  ./dev.sh demo
  ./dev.sh test
  if [[ $1 == debian13 ]]; then
    sudo DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends clang >/dev/null
    # Not joined, so that each source is shown to compile by itself.
    cmake --preset clang --log-level=WARNING -DDYNLAB_JOIN_SOURCES=OFF
    cmake --build --preset clang --parallel "$(nproc)"
    build/clang/dynlab check
  fi
} 2>&1 | tee ~/log.txt

if grep -E ': warning:|CMake (Deprecation )?Warning' ~/log.txt; then
  echo "error: the build has these warnings" >&2
  exit 1
fi
for program in build/*/dynlab; do
  expect 'Largest structures' <<<"$("$program" profile er:n=2^9,m=8n -a HierCol --counters simulated)"
done

c++ --version | sed -n 1p
cmake --version | sed -n 1p
python3 -c 'import sys, matplotlib, pandas
print("Python", sys.version.split()[0], "matplotlib", matplotlib.__version__, "pandas", pandas.__version__)'
for module in valgrind papi fmt; do
  echo "$module $(pkg-config --modversion $module)"
done
