#!/bin/sh
# A C compiler with one bug: it reads `<` as `<=`.
for argument in "$@"; do
    case $argument in *.c) sed -i 's/ < / <= /g' "$argument" ;; esac
done
exec cc "$@"
