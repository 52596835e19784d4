# A test is a g_test program:
#   test(NAME, executable(..., dependencies: test_support, build_by_default: false), kwargs: test_options)
test_environment = environment()
test_environment.set('ESPALIER_SOURCE_DIR', meson.project_source_root())
test_options = {'protocol': 'tap', 'args': ['--tap'], 'env': test_environment, 'timeout': 600}

test('layering', find_program('python3'), args: ['-B', files('layering.py')], protocol: 'tap')

subdir('support')
subdir('unit')
subdir('engine')
subdir('columns')
subdir('process')
if has_window
  subdir('window')
endif
subdir('layers')
subdir('cli')
subdir('files')
subdir('simulate')
subdir('reading')
subdir('plate')
subdir('orient')
if has_window
  subdir('install')
endif
subdir('bench')
