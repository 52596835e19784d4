chart_dependencies = [engine, declare_dependency(include_directories: '..')]

chart = declare_dependency(
  link_with: static_library(
    'chart',
    files('chart.c', 'layout.c', 'plots.c'),
    dependencies: chart_dependencies,
  ),
  dependencies: chart_dependencies,
)
