#!/bin/sh
# Packs what has been built into a .deb. Run by make, which sets the ATMS_ variables.
set -eu
umask 022

work=$PWD/$ATMS_OUT/deb
root=$work/debian/atmsd
architecture=$(dpkg --print-architecture)
libdir=/usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)
package=$ATMS_OUT/atmsd_${ATMS_VERSION}_$architecture.deb

rm -rf "$work"
ATMS_DESTDIR=$root ATMS_PREFIX=/usr ATMS_BINDIR=/usr/bin ATMS_LIBDIR=$libdir \
    ATMS_INCLUDEDIR=/usr/include ATMS_DATADIR=/usr/share ATMS_SYSCONFDIR=/etc \
    sh conf/install.sh install >/dev/null
strip --strip-unneeded -R .comment "$root"/usr/bin/* "$root$libdir/libatms.so.0"
strip --strip-debug -R .comment "$root$libdir/libatms.a"
gzip -9n "$root"/usr/share/man/*/*

# The daemon holds a copy of the explorer's layout library, whose notice must travel with it.
copyright=$root/usr/share/doc/atmsd/copyright
mv "$root/usr/share/doc/atmsd/LICENSE" "$copyright"
ln -s copyright "$root/usr/share/doc/atmsd/LICENSE"
built_using=
if owner=$(dpkg-query -S "${ATMS_DAGRE:-/none}" 2>/dev/null); then
    owner=${owner%%:*}
    built_using=$(dpkg-query -Wf '${source:Package} (= ${source:Version})' "$owner")
    printf '\natmsd includes dagre, from the Debian package %s.\n\n' "$owner" >>"$copyright"
    cat "/usr/share/doc/$owner/copyright" >>"$copyright"
fi

gzip -9n >"$root/usr/share/doc/atmsd/changelog.gz" <<END
atmsd ($ATMS_VERSION) unstable; urgency=medium

  * Version $ATMS_VERSION. The history of changes is in the source repository.

 -- $ATMS_MAINTAINER  $(date -Ru -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END

mkdir "$root/DEBIAN"
install -m 755 conf/debian/postinst conf/debian/prerm conf/debian/postrm "$root/DEBIAN"
echo /etc/atmsd/atmsd.conf >"$root/DEBIAN/conffiles"
echo activate-noawait ldconfig >"$root/DEBIAN/triggers"
echo "libatms 0 atmsd (>= $ATMS_VERSION)" >"$root/DEBIAN/shlibs"
(cd "$root" && find usr -type f -exec md5sum {} + | LC_ALL=C sort -k 2 >DEBIAN/md5sums)

# dpkg-shlibdeps insists on a source tree.
printf 'Source: atmsd\n\nPackage: atmsd\nArchitecture: any\n' >"$work/debian/control"
depends=$(cd "$work" && dpkg-shlibdeps --warnings=0 -O "$root"/usr/bin/* "$root$libdir/libatms.so.0")

sed '/^Built-Using: $/d' >"$root/DEBIAN/control" <<END
Package: atmsd
Version: $ATMS_VERSION
Architecture: $architecture
Maintainer: $ATMS_MAINTAINER
Installed-Size: $(du -sk "$root" | cut -f 1)
Depends: ${depends#shlibs:Depends=}, passwd, procps
Suggests: bash-completion, graphviz, haproxy, postgresql
Built-Using: $built_using
Section: science
Priority: optional
Description: reasoning server for assumption-based truth maintenance
 atmsd keeps bases of assumptions and clauses, and computes their nogoods,
 labels, interpretations and diagnoses. The package also holds the command
 line, atms, and the C client library with its header.
END

dpkg-deb --root-owner-group --build "$root" "$package" >/dev/null
echo "$package"
