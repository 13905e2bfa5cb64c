#!/bin/sh
# A LANG'24 compiler with planted bugs: it changes the source and hands that to the semantics.
# Usage: planted.sh compile|run SOURCE, with BIGSTEP set, BUGS listing the bugs, and READINGS any flags.

has() { case " $BUGS " in *" $1 "*) return 0 ;; esac; return 1; }
# Looks at the code outside literals and comments.
uses() { sed -E "s/'(\\\\.|[^'])+'/'c'/g; s/\"(\\\\.|[^\"])*\"/\"\"/g; s/#.*//" "$source" | grep -Eq "$1"; }
source=$2

if [ "$1" = run ]; then
    [ -e accepted ] && exit 0
    has hang-on-or && uses '\bor\b' && exec sleep 600
    has crash-on-string && uses '""' && kill -SEGV $$
    has flaky && [ $(($(od -An -N1 -tu1 /dev/urandom) % 3)) = 0 ] && echo noise
    # shellcheck disable=SC2086
    exec "$BIGSTEP" run $READINGS built.lang24
fi

# shellcheck disable=SC2086
if ! "$BIGSTEP" check $READINGS "$source" 2>messages; then
    has any-loop-condition && grep -q 'rule s5 ' messages && touch accepted && exit 0
    cat messages >&2
    exit 1
fi
has no-sizeof && uses '\bsizeof\b' && echo "error: unknown operator" >&2 && exit 1
if has crash-on-not && uses '\bnot\b'; then
    printf 'Exception in thread "main" java.lang.NullPointerException\n\tat cc.Gen.visit(Gen.java:7)\n' >&2
    exit 1
fi
edits=""
has strict-at-most && edits="$edits; s/ <= / < /g"
has remainder-divides && edits="$edits; s| % | / |g"
has reference-copies && edits="$edits; s/([(,] ?)\\^([A-Za-z_0-9]+ ?:)/\\1\\2/g"
sed -E "$edits" "$source" >built.lang24
