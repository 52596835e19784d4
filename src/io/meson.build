engine_sources += files('input.c', 'read.c', 'stl_ascii.c', 'stl_binary.c')
