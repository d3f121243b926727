#!/bin/sh
# install.sh install|uninstall. Run by make, which sets the ATMS_ variables.
# Both actions walk the one list in each_file.
set -eu
umask 022

docs=$ATMS_DATADIR/doc/atmsd
settings=$ATMS_DESTDIR$ATMS_SYSCONFDIR/atmsd/atmsd.conf

# Calls: ACTION HOW SOURCE TARGET
each_file() {
    "$1" program "$ATMS_OUT/atmsd" "$ATMS_BINDIR/atmsd"
    "$1" program "$ATMS_OUT/atms" "$ATMS_BINDIR/atms"
    "$1" data "$ATMS_OUT/libatms.a" "$ATMS_LIBDIR/libatms.a"
    "$1" data "$ATMS_OUT/libatms.so.0" "$ATMS_LIBDIR/libatms.so.0"
    "$1" link libatms.so.0 "$ATMS_LIBDIR/libatms.so"
    "$1" data clients/c/atms.h "$ATMS_INCLUDEDIR/atms.h"
    "$1" template clients/c/atms.pc.in "$ATMS_LIBDIR/pkgconfig/atms.pc"
    "$1" template systemd/atmsd.service "$ATMS_PREFIX/lib/systemd/system/atmsd.service"
    "$1" data systemd/atmsd.socket "$ATMS_PREFIX/lib/systemd/system/atmsd.socket"
    "$1" data systemd/atmsd.sysusers "$ATMS_PREFIX/lib/sysusers.d/atmsd.conf"
    "$1" data conf/completion.bash "$ATMS_DATADIR/bash-completion/completions/atms"
    "$1" link atms "$ATMS_DATADIR/bash-completion/completions/atmsd"
    for page in docs/man/*.in; do
        page=$(basename "$page" .in)
        "$1" template "$ATMS_OUT/man/$page" "$ATMS_DATADIR/man/man${page##*.}/$page"
    done
    find -- *.md LICENSE conf/haproxy-*.cfg conf/shard_map.py docs -path docs/man -prune -o \
        -name __pycache__ -prune -o -type f ! -name build.mk -print |
        while read -r file; do
            if test -x "$file"; then how=program; else how=data; fi
            "$1" $how "$file" "$docs/$file"
        done
}

fill_in() {
    awk '{
        rest = $0
        while (match(rest, /@[A-Z]+@/)) {
            printf "%s%s", substr(rest, 1, RSTART - 1),
                ENVIRON["ATMS_" substr(rest, RSTART + 1, RLENGTH - 2)]
            rest = substr(rest, RSTART + RLENGTH)
        }
        print rest
    }' "$1"
}

put() {
    target=$ATMS_DESTDIR$3
    mkdir -p "${target%/*}"
    rm -f "$target"
    case $1 in
    program) install -m 755 "$2" "$target" ;;
    data) install -m 644 "$2" "$target" ;;
    link) ln -s "$2" "$target" ;;
    template) fill_in "$2" >"$target" ;;
    esac
}

remove() {
    rm -f "$ATMS_DESTDIR$3"
}

remove_if_empty() {
    if test -d "$1"; then find "$1" -depth -type d -empty -delete; fi
}

# Only the system's own library folders are in the loader's cache.
refresh_loader() {
    case $(id -u):$ATMS_DESTDIR:$ATMS_LIBDIR in 0::/usr/*) ldconfig || true ;; esac
}

if test "$1" = install; then
    each_file put
    test -e "$settings" || put data conf/atmsd.conf "$ATMS_SYSCONFDIR/atmsd/atmsd.conf"
    echo "installed in $ATMS_DESTDIR$ATMS_PREFIX"
else
    each_file remove
    if cmp -s conf/atmsd.conf "$settings"; then rm "$settings"; fi
    if test -e "$settings"; then echo "kept $settings, which has been changed"; fi
    remove_if_empty "${settings%/*}"
    remove_if_empty "$ATMS_DESTDIR$docs"
fi
refresh_loader
