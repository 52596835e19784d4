<?xml version="1.0" encoding="UTF-8"?>
<schemalist>
  <schema id="io.github.espalier.Espalier" path="/io/github/espalier/Espalier/">
    <key name="width" type="i">
      <default>1280</default>
      <summary>Width of the window</summary>
    </key>
    <key name="height" type="i">
      <default>800</default>
      <summary>Height of the window</summary>
    </key>
    <key name="maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="show-sidebar" type="b">
      <default>true</default>
      <summary>Whether the sidebar is shown</summary>
    </key>
    <key name="show-history" type="b">
      <default>true</default>
      <summary>Whether the plot and the timeline are shown</summary>
    </key>
    <key name="unfolded-groups" type="as">
      <default>[]</default>
      <summary>The groups of settings that are unfolded</summary>
    </key>
    <key name="preset" type="s">
      <default>'lpbf-anchored'</default>
      <summary>The preset that was last chosen, by its name or the path of its file</summary>
    </key>
    <key name="format" type="s">
      <default>'stl'</default>
      <summary>The format for exports: stl, stl-text, 3mf, 3mf-joined or 3mf-lattice</summary>
    </key>
    <key name="recent-files" type="as">
      <default>[]</default>
      <summary>The files last opened or saved, newest first, as URIs</summary>
    </key>
  </schema>
</schemalist>
