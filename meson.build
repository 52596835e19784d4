project(
  'espalier',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=c17', 'warning_level=2', 'buildtype=release'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_XOPEN_SOURCE=700',
  '-DESPALIER_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-Wshadow',
    '-Wmissing-prototypes',
    '-Wstrict-prototypes',
    '-Wformat=2',
    '-Wvla',
    # Fused multiply-add would make one seed give other bytes on other processors.
    '-ffp-contract=off',
    '-fno-math-errno',
    # Lets the compiler inline a file's public functions within that file.
    '-fno-semantic-interposition',
  ),
  language: 'c',
)

# The window draws with the renderer, so it cannot be had without that.
render_required = get_option('window').enabled() ? get_option('window') : get_option('render')
render_libraries = [
  dependency('epoxy', required: render_required),
  dependency('cglm', required: render_required),
  dependency('libpng', required: render_required),
]
has_render = render_libraries[0].found() and render_libraries[1].found() and render_libraries[2].found()
window_libraries = [
  dependency('gtk4', version: '>= 4.8', required: get_option('window')),
  dependency('libadwaita-1', version: '>= 1.2', required: get_option('window')),
]
has_window = has_render and window_libraries[0].found() and window_libraries[1].found()
summary({'The window': has_window, 'espalier-cli render': has_render}, bool_yn: true)

subdir('src')
if has_render
  subdir('shaders')
endif
if has_window
  subdir('ui')
  subdir('resources')
  subdir('resources/schema')
  subdir('resources/desktop')
  subdir('po')
endif
subdir('app')
subdir('packaging')
if get_option('tests')
  subdir('tests')
endif
