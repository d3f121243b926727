#!/bin/sh
# embed.sh PATH=FILE...: prints the C table of server/http/web_files.h, which serves each FILE at PATH.
set -eu

type_of() {
  case $1 in
    *.html) echo 'text/html; charset=utf-8' ;;
    *.css) echo 'text/css; charset=utf-8' ;;
    *.js) echo 'text/javascript; charset=utf-8' ;;
    *.svg) echo 'image/svg+xml' ;;
    *) echo 'text/plain; charset=utf-8' ;;
  esac
}

echo '#include "server/http/web_files.h"'
n=0
for entry; do
  n=$((n + 1))
  test -r "${entry#*=}"
  echo "static const unsigned char file$n[] = {"
  od -An -v -tu1 "${entry#*=}" | sed 's/[0-9][0-9]*/&,/g'
  echo '0};'
done

echo 'const struct web_file web_files[] = {'
n=0
for entry; do
  n=$((n + 1))
  echo "{\"${entry%%=*}\", \"$(type_of "$entry")\", file$n, sizeof file$n - 1},"
done
echo '{NULL, NULL, NULL, 0}};'
