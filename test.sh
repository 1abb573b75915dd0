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
  for package in gcc git z3 shellcheck flake8 mypy jupyter-notebook jupyter-nbconvert python3-nbclient python3-jupyter-kernel-test \
    python3-pytest python3-psutil python3-selenium chromium chromium-driver fonts-dejavu-core fonts-liberation2 \
    pandoc lmodern texlive-xetex texlive-pictures texlive-fonts-recommended texlive-plain-generic; do
    [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  command -v npm >/dev/null || missing+=(npm)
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

lint_scripts() {
  step "shellcheck, flake8, mypy, eslint, tsc"
  shellcheck ./*.sh .ci/run
  flake8 --max-line-length 170 --extend-ignore E203 kernel/e2e
  mypy --ignore-missing-imports --disallow-untyped-defs --cache-dir /dev/null \
    --exclude '/(test_.*|conftest)\.py$' kernel/e2e

  local tools=${XDG_CACHE_HOME:-$HOME/.cache}/ppnb-test/node_modules scripts=(pplib/internal/present/doc/assets/*.js)
  npm install --silent --no-audit --no-fund --prefix "${tools%/*}" typescript@5.9.3 eslint@9.9.1 @eslint/js@9.9.1
  NODE_PATH=$tools "$tools/.bin/eslint" --config .ci/eslint.config.cjs "${scripts[@]}"
  "$tools/.bin/tsc" --allowJs --checkJs --strict --noEmit --target es2022 --lib es2022,dom,dom.iterable "${scripts[@]}"
}

test_product() {
  lint_scripts
  step "The installed product"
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
  --lint) install_packages; lint_go; lint_scripts ;;
  --fuzz) fuzz ;;
  --mutate) go run ./pplib/internal/proof/mutate pplib/internal/solve/poly pplib/internal/proof/{certificate,lower} ;;
  --stress) go test ./pplib/internal/proof/stress -v -timeout 0 -from 100000 -seeds "${2:-100000}" ;;
  --bench) install_packages; "$python" kernel/e2e/benchmarks.py ;;
  --notebooks) install_packages; "$python" kernel/e2e/save_notebooks.py ;;
  *) echo "usage: ./test.sh [--lint | --fuzz | --mutate | --stress [COUNT] | --bench | --notebooks]" >&2; exit 2 ;;
esac
