#!/bin/sh
# Usage: move.sh PORT
set -eu
exec 3<>"$1"
ask() { printf '%s\r' "$1" >&3 && timeout 1 head -n 1 <&3; }
now() { date +%s%3N; }

ask /1V1000A600000R >/dev/null
start=$(now) polls=1
while reply=$(ask /1Q) || exit 1; do
  case $reply in *'/0`'*) break ;; esac
  polls=$((polls + 1))
  sleep 0.5
done
end=$(now)
if ask /2Q; then exit 1; fi
echo "$((end - start))e-3 $polls $(($(now) - end))e-3"
