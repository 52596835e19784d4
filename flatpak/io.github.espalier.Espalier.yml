# flatpak-builder --user --install build-flatpak flatpak/io.github.espalier.Espalier.yml
# `./dev lint` checks this file's syntax. It has not been built yet.
id: io.github.espalier.Espalier
runtime: org.gnome.Platform
runtime-version: '49'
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
        tag: v1.7.18

  - name: embree
    buildsystem: cmake-ninja
    builddir: true
    config-opts:
      - -DCMAKE_BUILD_TYPE=Release
      - -DCMAKE_INSTALL_LIBDIR=lib
      - -DEMBREE_ISPC_SUPPORT=OFF
      - -DEMBREE_TASKING_SYSTEM=INTERNAL
      - -DEMBREE_TUTORIALS=OFF
    sources:
      - type: git
        url: https://github.com/RenderKit/embree.git
        tag: v4.4.0

  - name: espalier
    buildsystem: meson
    config-opts: [--buildtype=release]
    sources:
      - type: dir
        path: ..
        skip: [build, build-flatpak, build-test, build-threads]
