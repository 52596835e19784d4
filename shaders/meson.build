# The library is linked whole, because nothing calls into it: its resources register themselves.
shader_resources = declare_dependency(
  link_whole: static_library(
    'shaders',
    import('gnome').compile_resources('shaders', 'shaders.gresource.xml', c_name: 'shader'),
    dependencies: dependency('gio-2.0'),
  ),
)
