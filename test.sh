#!/usr/bin/env bash
# Installs what the tests need, then runs the linters and the tests. See docs/code.md.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
PATH=$PATH:/usr/local/go/bin
python=/usr/bin/python3 # Debian's Jupyter packages belong to the system's Python
export PYTHONDONTWRITEBYTECODE=1

step() { printf '\n== %s\n' "$*"; }

install_packages() {
  local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  command -v apt-get >/dev/null || { echo "test.sh needs Debian or a relative." >&2; exit 3; }
  for package in gcc git z3 shellcheck jupyter-notebook jupyter-nbconvert python3-nbclient python3-jupyter-kernel-test \
    python3-pytest python3-psutil python3-selenium chromium chromium-driver texlive-latex-base texlive-pictures; do
    [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  step "Installing ${missing[*]}"
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

lint_go() {
  step "gofmt, go vet, staticcheck"
  local unformatted
  unformatted=$(gofmt -l kernel pplib)
  [ -z "$unformatted" ] || { echo "Not formatted: $unformatted" >&2; exit 1; }
  go vet ./...
  go tool staticcheck ./...
}

test_go() {
  step "Go tests"
  go test -count=1 ./...
  step "Race detector"
  go test -count=1 -race -run 'Parallel|Output' ./pplib ./kernel/internal/jupyter
}

test_product() {
  step "shellcheck, and the installed product"
  shellcheck ./*.sh .ci/run
  "$python" -m pytest -q -p no:cacheprovider kernel/e2e
}

# together runs two steps at once, and prints the second one's output when both have ended.
together() {
  local log first second status=0
  log=$(mktemp)
  "$1" &
  first=$!
  "$2" >"$log" 2>&1 &
  second=$!
  wait "$first" || status=1
  wait "$second" || status=1
  cat "$log"
  rm "$log"
  return "$status"
}

fuzz() {
  local file target
  grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' kernel pplib | while IFS=': ' read -r file _ target; do
    step "$target in ${file%/*}"
    go test "./${file%/*}" -run '^$' -fuzz "^$target\$" -fuzztime 30s -fuzzminimizetime 1s
  done
}

case ${1:-} in
  "")
    # The Go linters need a C compiler, and nothing else from Debian.
    command -v gcc >/dev/null || install_packages
    together install_packages lint_go
    together test_go test_product
    ;;
  --fuzz) fuzz ;;
  --bench) install_packages; "$python" kernel/e2e/benchmarks.py ;;
  --notebooks) install_packages; "$python" kernel/e2e/save_notebooks.py ;;
  *) echo "usage: ./test.sh [--fuzz | --bench | --notebooks]" >&2; exit 2 ;;
esac
