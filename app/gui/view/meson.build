view_sources = files(
  'distance-map.c',
  'figures.c',
  'findings.c',
  'handles.c',
  'legend.c',
  'marks.c',
  'navigation.c',
  'simulation-bar.c',
  'summary-bar.c',
  'view.c',
  'viewport.c',
)
