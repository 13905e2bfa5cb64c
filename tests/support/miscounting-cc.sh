#!/bin/sh
# A C compiler with one bug that cannot make a program hang: it prints each number one too high.
for argument in "$@"; do
    case $argument in *.c) sed -i 's/  put_int(/  put_int(1 + /' "$argument" ;; esac
done
exec cc "$@"
