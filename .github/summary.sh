#!/usr/bin/env bash
# Print the Markdown reports in a folder, for a job summary. GitHub drops one of over 1 MiB.
set -euo pipefail
most=500000 # bytes of each of the two files

for file in "$1/diff.md" "$1/report.md"; do
  [ -f "$file" ] || continue
  if [ "$(wc -c < "$file")" -le "$most" ]; then
    cat "$file"
  else
    head -c "$most" "$file" | sed '$d' # without the line that was cut
    printf '\nCut short here: the artifact has all of %s.\n' "$(basename "$file")"
  fi
  echo
done
