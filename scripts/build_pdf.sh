#!/bin/sh
# Usage: build_pdf.sh MODE. Typesets a copy of the sources, so that a failure changes nothing.
set -eu
mode=$1
if [ "$mode" = paper ]; then home=paper; else home=build/$mode; fi
log=build/$mode/main.log

mkdir -p "build/$mode"
work=$(mktemp -d build/latex.XXXXXX)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM
for source in paper/main.tex paper/references.bib paper/sections "$home/generated"; do
    if [ -e "$source" ]; then cp -R "$source" "$work"; fi
done
if [ "$mode" = quick ]; then : >"$work/is-draft.tex"; fi

# A fixed clock gives the same bytes each time; unbroken log lines can be searched.
export SOURCE_DATE_EPOCH=0 FORCE_SOURCE_DATE=1 max_print_line=1000
if [ "$(scripts/ensure_latex.sh --engine)" = tectonic ]; then
    set -- tectonic --keep-logs main.tex
else
    set -- latexmk -norc -pdf -interaction=nonstopmode -halt-on-error -file-line-error main.tex
fi
status=0
(cd "$work" && "$@") >"$work/console.txt" 2>&1 || status=$?
cp "$work/main.log" "$log" 2>/dev/null || cp "$work/console.txt" "$log"

if [ $status != 0 ]; then
    grep -a -A 6 -E '^(!|[^ ]+:[0-9]+:) ' "$log" >&2 || tail -n 30 "$work/console.txt" >&2
    echo "LaTeX failed: see $log" >&2
    exit 1
fi
grep -a '^Overfull' "$log" >&2 || true
if grep -a -E 'Warning: .*((Reference|Citation).*undefined|multiply.defined)' "$log" >&2; then
    mv "$work/main.pdf" "build/$mode/rejected.pdf"
    echo "References are undefined or ambiguous: see $log and build/$mode/rejected.pdf" >&2
    exit 1
fi
mv "$work/main.pdf" "$home/main.pdf"
echo "Wrote $home/main.pdf"
