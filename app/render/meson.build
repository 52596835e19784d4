render_dependencies = [
  engine,
  dependency('epoxy'),
  dependency('cglm'),
  declare_dependency(include_directories: '..'),
]

render_sources = files(
  'batch.c',
  'camera.c',
  'multisample.c',
  'palette.c',
  'program.c',
  'renderer.c',
  'scene.c',
  'surface.c',
)

render = declare_dependency(
  link_with: static_library('render', render_sources, dependencies: render_dependencies),
  dependencies: [render_dependencies, shader_resources],
)
