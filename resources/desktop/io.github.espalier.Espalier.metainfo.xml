<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>io.github.espalier.Espalier</id>
  <name>Espalier</name>
  <summary>Light supports for 3D printing</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>MIT</project_license>
  <developer id="io.github.espalier">
    <name>The Espalier contributors</name>
  </developer>
  <url type="homepage">https://github.com/espalier/Espalier</url>
  <description>
    <p>
      Espalier gives a 3D-printed part the least support material that still holds every overhang. It checks
      the geometry of each result, and shows where one falls short.
    </p>
    <ul>
      <li>Opens STEP, STL, OBJ, PLY and 3MF files, and lays several parts out on a plate</li>
      <li>Builds trees, cones or columns for metal, resin and filament printers</li>
      <li>Finds the orientation that needs the least support</li>
      <li>Exports meshes, layers and toolpaths</li>
    </ul>
    <p>Its supports have not been test-printed.</p>
  </description>
  <launchable type="desktop-id">io.github.espalier.Espalier.desktop</launchable>
  <provides>
    <binary>espalier</binary>
    <binary>espalier-cli</binary>
  </provides>
  <requires>
    <display_length compare="ge">600</display_length>
  </requires>
  <recommends>
    <control>keyboard</control>
    <control>pointing</control>
  </recommends>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="0.1.0" date="2026-12-20"/>
  </releases>
</component>
