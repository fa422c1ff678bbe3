#!/usr/bin/env bash
# Lints every Python file with flake8, and checks the types of those that are not tests with mypy.
set -uo pipefail
cd "$(dirname "$0")/.." || exit 1

# These are older than the checks.
unchecked='^(apps/vbus/test/clients/sources/ask|examples/python/stage)\.py$'
tests='(^|/)(tests?/|test_[^/]*$|conftest\.py$)'

files=()
declare -A sources
while read -r file; do
  [[ -e $file && ! $file =~ $unchecked ]] || continue
  files+=("$file")
  [[ $file =~ $tests ]] || sources[$(dirname "$file")]+=" $file"
done < <(git ls-files --cached --others --exclude-standard '*.py')

status=0
((${#files[@]} == 0)) || flake8 "${files[@]}" || status=1
# Scripts in different folders may share a name, which one run of mypy refuses.
for folder in "${!sources[@]}"; do
  xargs mypy --no-error-summary <<<"${sources[$folder]}" || status=1
done
exit $status
