#!/usr/bin/env bash
# Lints the C, shell, Java, C# and Go files, each with its usual tool.
set -uo pipefail
cd "$(dirname "$0")/.." || exit 1

# These are older than the checks.
unchecked='^apps/vbus/test/clients/sources/(ask-win32\.c|Ask\.cs)$'
files() { git ls-files --cached --others --exclude-standard "$@" | grep -Ev "$unchecked"; }
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

status=0
files '*.c' '*.h' | xargs clang-format --dry-run --Werror || status=1
# One file at a time: in a longer run, the analyzer loses track of va_start.
files '*.c' ':!*-win32.c' | xargs -P "$(nproc)" -I '{}' clang-tidy --quiet '{}' -- -Wall -Wextra 2>"$scratch/counts" || status=1
files '*.c' ':!*-win32.c' | xargs cc -fsyntax-only -Wall -Wextra -Werror || status=1
files '*-win32.c' | xargs x86_64-w64-mingw32-gcc -fsyntax-only -Wall -Wextra -Werror || status=1
files '*.sh' | xargs shellcheck || status=1
files '*.java' | xargs javac -Xlint:all,-path -Werror -cp '/usr/share/java/jssc.jar:/usr/share/java/RXTXcomm.jar' -d "$scratch" || status=1
files '*.cs' | xargs -I '{}' mcs -warn:4 -warnaserror -out:"$scratch/program.exe" '{}' || status=1
# Outside a module, Go takes a /v2 import only in a package of the GOPATH that has a go.mod.
mkdir -p "$scratch/src/program"
echo 'module program' >"$scratch/src/program/go.mod"
while read -r file; do
  cp "$file" "$scratch/src/program/main.go"
  GO111MODULE=off GOPATH="$scratch:/usr/share/gocode" go vet program || { echo "in $file"; status=1; }
done < <(files '*.go')
exit $status
