<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/espalier/Espalier">
    <file>findings.ui</file>
    <file>history-panel.ui</file>
    <file>laboratory.ui</file>
    <file>legend.ui</file>
    <file>number-row.ui</file>
    <file>study-page.ui</file>
    <file>style.css</file>
    <file>summary-bar.ui</file>
    <file>window.ui</file>
  </gresource>
</gresources>
