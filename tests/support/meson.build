test_support_library = static_library(
  'test-support',
  files('files.c', 'german.c', 'jobs.c', 'one-part.c', 'prisms.c', 'solids.c'),
  include_directories: '..',
  dependencies: engine,
  build_by_default: false,
)
test_support = declare_dependency(
  link_with: test_support_library,
  include_directories: '..',
  dependencies: engine,
)
