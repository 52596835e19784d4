#!/usr/bin/env bash
# deb.sh BUILD: packs a build that was set up with --prefix=/usr, and prints the package's path.
set -euo pipefail
umask 022

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/espalier

# What is loaded at run time, unseen by dpkg-shlibdeps: libepoxy opens OpenGL, GTK the icons and the loader
# for SVG, and GSettings its store.
loaded="libgl1, libegl1, libgles2, adwaita-icon-theme, librsvg2-common, dconf-gsettings-backend | gsettings-backend"

meson install -C "$build" --quiet --strip --destdir "$tree" >&2
if [[ ! -d $tree/usr/bin ]]; then
    echo "deb.sh: $build was not set up with --prefix=/usr" >&2
    exit 1
fi
gzip -9n "$tree"/usr/share/man/man1/*.1
install -D -m 644 "$root/LICENSE" "$tree/usr/share/doc/espalier/copyright"
install -m 644 "$root/README.md" "$tree/usr/share/doc/espalier"
install -D -m 644 -t "$tree/usr/share/doc/espalier/docs" "$root"/docs/*.*

version=$("$tree/usr/bin/espalier-cli" --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)
size_kb=$(du -sk --apparent-size "$tree" | cut -f 1)
mkdir "$tree/DEBIAN"
# dpkg-shlibdeps works only in a folder with a debian/control.
touch "$work/debian/control"
linked=$(cd "$work" && dpkg-shlibdeps -O "$tree"/usr/bin/* "$tree"/usr/libexec/espalier/* |
    sed -n 's/^shlibs:Depends=//p')

cat >"$tree/DEBIAN/control" <<END
Package: espalier
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-The Espalier contributors}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $size_kb
Depends: $linked, $loaded
Section: graphics
Priority: optional
Description: light, verified supports for 3D printing
 Espalier gives a 3D-printed part the least support material that still holds
 every overhang. This package has the window, espalier, and the command line,
 espalier-cli.
END
(cd "$tree" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

package=$build/espalier_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$tree" "$work/package.deb" >/dev/null
mv "$work/package.deb" "$package"
echo "$package"
