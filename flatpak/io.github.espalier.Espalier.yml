# flatpak-builder --user --install build-flatpak flatpak/io.github.espalier.Espalier.yml
# `./dev lint` checks this file offline. It has not been built; see docs/install.md.
id: io.github.espalier.Espalier
runtime: org.gnome.Platform
runtime-version: '51'
sdk: org.gnome.Sdk
command: espalier

# Files come through the portals, so the application needs no access to the file system.
finish-args:
  - --device=dri
  - --share=ipc
  - --socket=fallback-x11
  - --socket=wayland

cleanup:
  - /include
  - /lib/cmake
  - /lib/pkgconfig
  - /share/doc
  - /share/man
  - '*.a'
  - '*.la'

# The runtime has GTK, libadwaita, libepoxy, libarchive, Expat and libpng.
modules:
  - name: cglm
    buildsystem: meson
    config-opts: [--libdir=lib, --buildtype=release]
    sources:
      - type: git
        url: https://github.com/recp/cglm.git
        tag: v0.9.6

  - name: cjson
    buildsystem: cmake-ninja
    config-opts:
      - -DCMAKE_BUILD_TYPE=Release
      - -DCMAKE_INSTALL_LIBDIR=lib
      - -DCMAKE_POLICY_VERSION_MINIMUM=3.5
      - -DENABLE_CJSON_TEST=OFF
    sources:
      - type: git
        url: https://github.com/DaveGamble/cJSON.git
        tag: v1.7.19

  - name: embree
    buildsystem: cmake-ninja
    builddir: true
    config-opts:
      - -DCMAKE_BUILD_TYPE=Release
      - -DCMAKE_INSTALL_LIBDIR=lib
      - -DCMAKE_POLICY_VERSION_MINIMUM=3.5
      - -DEMBREE_ISPC_SUPPORT=OFF
      - -DEMBREE_TASKING_SYSTEM=INTERNAL
      - -DEMBREE_TUTORIALS=OFF
    sources:
      - type: git
        url: https://github.com/RenderKit/embree.git
        tag: v4.4.1

  - name: geos
    buildsystem: cmake-ninja
    builddir: true
    config-opts:
      - -DCMAKE_BUILD_TYPE=Release
      - -DCMAKE_INSTALL_LIBDIR=lib
      - -DBUILD_TESTING=OFF
      # A git checkout would otherwise build with warnings as errors.
      - -DGEOS_BUILD_DEVELOPER=OFF
    cleanup: [/bin]
    sources:
      - type: git
        url: https://github.com/libgeos/geos.git
        tag: '3.14.1'

  # Only the code generator of protobuf-c needs it. Later releases need Abseil as well.
  - name: protobuf
    buildsystem: cmake-ninja
    builddir: true
    config-opts:
      - -DCMAKE_BUILD_TYPE=Release
      - -DCMAKE_INSTALL_LIBDIR=lib
      - -Dprotobuf_BUILD_SHARED_LIBS=ON
      - -Dprotobuf_BUILD_TESTS=OFF
    cleanup: ['*']
    sources:
      - type: git
        url: https://github.com/protocolbuffers/protobuf.git
        tag: v21.12
        disable-submodules: true

  - name: protobuf-c
    buildsystem: autotools
    config-opts: [--disable-static]
    cleanup: [/bin]
    sources:
      - type: git
        url: https://github.com/protobuf-c/protobuf-c.git
        tag: v1.5.2

  # The module for data exchange brings along the libraries that it needs from the others.
  - name: opencascade
    buildsystem: cmake-ninja
    builddir: true
    config-opts:
      - -DCMAKE_BUILD_TYPE=Release
      - -DCMAKE_POLICY_VERSION_MINIMUM=3.5
      - -DBUILD_MODULE_DETools=OFF
      - -DBUILD_MODULE_Draw=OFF
      - -DBUILD_MODULE_Visualization=OFF
      - -DBUILD_RELEASE_DISABLE_EXCEPTIONS=OFF
      - -DUSE_FREETYPE=OFF
      - -DUSE_OPENGL=OFF
      - -DUSE_TK=OFF
      - -DUSE_XLIB=OFF
    cleanup: [/bin]
    sources:
      - type: git
        url: https://github.com/Open-Cascade-SAS/OCCT.git
        tag: V7_8_1

  - name: espalier
    buildsystem: meson
    config-opts: [--buildtype=release, -Dtests=false, -Dwindow=enabled, -Dstep=enabled]
    sources:
      - type: dir
        path: ..
        skip: [.flatpak-builder, build, build-flatpak, build-install, build-package, build-test, build-threads]
