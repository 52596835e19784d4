<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/espalier/Espalier">
    <file>banner.ui</file>
    <file>contacts-page.ui</file>
    <file>gtk/help-overlay.ui</file>
    <file>history-panel.ui</file>
    <file>laboratory.ui</file>
    <file>number-row.ui</file>
    <file>paint-page.ui</file>
    <file>parts-page.ui</file>
    <file>place-page.ui</file>
    <file>preset-row.ui</file>
    <file>start-page.ui</file>
    <file>runs-page.ui</file>
    <file>study-page.ui</file>
    <file>style.css</file>
    <file>window.ui</file>
  </gresource>
</gresources>
