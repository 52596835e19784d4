# Linked whole, since nothing calls into it: it registers itself.
data_resources = declare_dependency(
  link_whole: static_library(
    'resources',
    import('gnome').compile_resources('resources', 'resources.gresource.xml', c_name: 'data'),
    dependencies: dependency('gio-2.0'),
  ),
)
