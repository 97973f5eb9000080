#!/bin/bash
# Builds the packages inkpot and inkpot-cad in build-package/, from the templates in deploy/debian/.
source tools/dev/common.sh

need build package
version=$(sed -n "s/^project(.*'cpp', version: '\([^']*\)'.*/\1/p" meson.build)
maintainer="${DEBFULLNAME:-The Inkpot authors} <${DEBEMAIL:-inkpot@example.invalid}>"

# Debian's tools want debian/ at the top of the sources, so they get a copy.
stage=build-package/source
rm -rf build-package
mkdir -p $stage
cp -r meson.build meson_options.txt api renderer server shaders tests tools deploy/debian $stage/
cp deploy/inkpot.service $stage/debian/
cp LICENSE $stage/debian/copyright
sed -i -e "s|@VERSION@|$version|" -e "s|@MAINTAINER@|$maintainer|" \
    -e "s|@DATE@|$(date -R -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")|" \
    -e "s|@BUILD_PACKAGES@|$(packages_in build | paste -sd,)|" \
    -e "s|@CAD_PACKAGES@|$(packages_in cad | sed 's/$/ <!pkg.inkpot.nocad>/' | paste -sd,)|" \
    -e "s|@DRIVER_PACKAGES@|$(packages_in driver | paste -sd,)|" \
    $stage/debian/{changelog,control}

if [[ $cad == false ]]; then export DEB_BUILD_PROFILES=pkg.inkpot.nocad; fi
say "Building in $stage/"
log=build-package/log
(cd $stage && dpkg-buildpackage --build=binary --no-sign --no-pre-clean) >$log 2>&1 ||
    die "dpkg-buildpackage failed:"$'\n'"$(tail -n 40 $log)"
ls build-package/inkpot*.deb
