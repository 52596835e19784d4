render_dependencies = [
  engine,
  render_libraries,
  declare_dependency(include_directories: '..'),
]

render_sources = files(
  'camera.c',
  'distances.c',
  'finding-list.c',
  'palette.c',
  'pending-edits.c',
  'pick.c',
  'renderer.c',
  'scene.c',
  'simulated.c',
  'surface.c',
  'surroundings.c',
  'view-options.c',
)

render = declare_dependency(
  link_with: static_library('render', render_sources, dependencies: render_dependencies),
  dependencies: [render_dependencies, shader_resources],
)
