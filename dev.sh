#!/usr/bin/env bash
# Sets up what is missing, builds build/release/dynlab, and runs the demo or the tests.
set -euo pipefail
readonly caller=$PWD
cd "$(dirname "$0")"
readonly root=$PWD

usage() {
  cat <<'TEXT'
usage: ./dev.sh COMMAND
  build       build build/release/dynlab
  demo        profile a generated graph, run a small study and write its report
  test        run the tests
  results     rebuild docs/results.md and its figures from the study's records, in analysis/published
  bench ...   measure the figures in docs/benchmarks.md (see ./dev.sh bench --help)
  lint        run clang-format, clang-tidy, flake8 and mypy
  sanitize    run the tests under ASan and UBSan, and the sweep runner under TSan
  test-pmu    test the hardware counters' code on the Arm PMU that QEMU emulates
  test-slurm  test --slurm against a private single-node Slurm, which it starts and stops
TEXT
}

readonly libraries=(
  libpapi-dev libpfm4-dev libsparsehash-dev libtbb-dev libgtest-dev libgmock-dev libbenchmark-dev libcli11-dev
  libfmt-dev nlohmann-json3-dev libtomlplusplus-dev libarchive-dev zlib1g-dev libhwy-dev libxxhash-dev
  libutf8proc-dev)
readonly build_packages=(
  g++ cmake ninja-build pkg-config git valgrind "${libraries[@]}"
  python3 python3-matplotlib python3-pandas python3-jinja2)
readonly test_packages=(python3-pytest python3-scipy make binutils dpkg-dev file)
# The python3 on PATH may be one that does not see the system's packages.
readonly python=${DYNLAB_PYTHON:-/usr/bin/python3}

require() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This is not a Debian system. Make sure that you have the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: there is no sudo here. As root, run: apt-get update && apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq || echo "The package lists could not all be updated; trying those at hand." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

configure() {
  [[ -f build/$1/build.ninja ]] || cmake --preset "$1" --log-level=WARNING >/dev/null
}

# build PRESET TARGET...
build() {
  configure "$1"
  cmake --build --preset "$1" --parallel "$(nproc)" --target "${@:2}"
}

demo() {
  local results=results/demo
  rm -rf "$results"
  mkdir -p "$results"
  # step TITLE ARGUMENT...
  step() {
    echo "$1"
    build/release/dynlab "${@:2}" -o "$results" >>"$results/log.txt" 2>&1 || {
      tail -n 20 "$results/log.txt" >&2
      exit 1
    }
  }
  step "Profiling the nine algorithms on a small graph" profile er:n=2^12,m=16n,rho=0.25 --layout paper \
    --cache-model scaled --keep-pages --samples 500 --sample-rate 4000
  step "Running the experiments in miniature" sweep smoke
  printf 'Writing the report. The tables and each run are in %s\n\n' "$results/log.txt"
  build/release/dynlab report "$results" --summary
}

lint() {
  find lib instrumentation experiments examples tests -name '*.[ch]pp' -print0 | xargs -0 clang-format --dry-run --Werror
  "$python" -m flake8 analysis tests
  "$python" -m mypy analysis
  # This preset joins the sources into a few units, so that the libraries' headers are parsed less often.
  cmake --preset asan -B build/lint -DDYNLAB_FUZZ=ON --log-level=WARNING >/dev/null
  cmake --build build/lint --target dynlab_commit >/dev/null
  sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build/lint/compile_commands.json |
    xargs -d '\n' -P "$(nproc)" -n 1 clang-tidy -p build/lint --quiet --extra-arg=-fno-caret-diagnostics
}

case ${1:-} in
  build)
    require "${build_packages[@]}"
    build release dynlab_program
    echo "Built build/release/dynlab"
    ;;
  demo)
    require "${build_packages[@]}"
    build release dynlab_program
    demo
    ;;
  test)
    require "${build_packages[@]}" "${test_packages[@]}"
    build release all
    ctest --test-dir build/release --output-on-failure --parallel "$(nproc)"
    ;;
  bench)
    require "${build_packages[@]}"
    build release dynlab_program dynlab_bench dynlab_microbench >&2
    cd "$caller"
    exec "$root/build/release/dynlab_bench" "${@:2}"
    ;;
  results)
    require python3 python3-matplotlib python3-pandas python3-jinja2
    cd "$caller"
    "$python" "$root/analysis/make_results.py" --docs "$root/docs" --report "$root/results/published" "${@:2}"
    ;;
  lint)
    require "${build_packages[@]}" "${test_packages[@]}" clang libclang-rt-dev clang-format clang-tidy flake8 mypy
    lint
    ;;
  sanitize)
    require "${build_packages[@]}" "${test_packages[@]}" clang libclang-rt-dev
    build asan all
    ctest --test-dir build/asan --output-on-failure --parallel "$(nproc)"
    build tsan dynlab_program
    ctest --test-dir build/tsan --output-on-failure --no-tests=error --label-regex threads
    ;;
  test-pmu)
    require cmake ninja-build pkg-config git python3-pytest g++-aarch64-linux-gnu qemu-system-arm cpio
    DYNLAB_LIBRARIES="${libraries[*]}" "$python" -m pytest --verbose --capture=no tests/pmu "${@:2}"
    ;;
  test-slurm)
    require "${build_packages[@]}" "${test_packages[@]}" slurm-wlm munge
    build release dynlab_program
    DYNLAB=build/release/dynlab "$python" -m pytest tests/slurm
    ;;
  -h | --help | help) usage ;;
  *)
    usage >&2
    exit 2
    ;;
esac
