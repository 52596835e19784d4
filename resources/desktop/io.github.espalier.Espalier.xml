<?xml version="1.0" encoding="UTF-8"?>
<!-- The shared MIME database has STL, OBJ and 3MF, but lacks PLY, and older releases lack STEP. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/x-ply">
    <comment>PLY 3D model</comment>
    <glob pattern="*.ply"/>
    <magic>
      <match type="string" offset="0" value="ply\nformat "/>
      <match type="string" offset="0" value="ply\r\nformat "/>
    </magic>
  </mime-type>
  <mime-type type="model/step">
    <comment>STEP 3D model</comment>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
    <magic>
      <match type="string" offset="0" value="ISO-10303-21;"/>
    </magic>
  </mime-type>
</mime-info>
