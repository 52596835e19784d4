embree = cc.find_library('embree4', has_headers: 'embree4/rtcore.h', required: false)
embree_version = 4
if not embree.found()
  embree = cc.find_library('embree3', has_headers: 'embree3/rtcore.h')
  embree_version = 3
endif

engine_dependencies = [
  dependency('gio-2.0', version: '>= 2.72'),
  dependency('expat'),
  dependency('geos', version: '>= 3.10'),
  dependency('libarchive'),
  dependency('libcjson'),
  dependency('libprotobuf-c'),
  dependency('threads'),
  cc.find_library('m'),
  embree,
]

helper_folder = get_option('libexecdir') / 'espalier'

engine_sources = []
# Each folder may include only those before it; tests/layering.py checks that.
subdir('base')
subdir('geometry')
subdir('model')
subdir('analysis')
subdir('generate')
subdir('pipeline')
subdir('layers')
subdir('io')

engine_library = static_library(
  'espalier',
  engine_sources,
  c_args: [
    '-DEMBREE_MAJOR=@0@'.format(embree_version),
    '-DESPALIER_HELPER_FOLDER="@0@"'.format(get_option('prefix') / helper_folder),
  ],
  dependencies: engine_dependencies,
)
engine = declare_dependency(
  link_with: engine_library,
  include_directories: '.',
  dependencies: engine_dependencies,
)
