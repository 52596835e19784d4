gui_dependencies = [
  chart,
  render,
  window_libraries,
  # Newer releases deprecate what these have in place of their successors.
  declare_dependency(
    compile_args: [
      '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
      '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
    ],
  ),
]

gui_sources = files('application.c', 'mailbox.c', 'task.c')
subdir('document')
subdir('laboratory')
subdir('layers')
subdir('orient')
subdir('sidebar')
subdir('widgets')
subdir('window')
subdir('view')
gui_sources += view_sources

gui = declare_dependency(
  link_with: static_library('gui', gui_sources, dependencies: gui_dependencies),
  dependencies: [gui_dependencies, ui_resources, data_resources],
)
