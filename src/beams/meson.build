engine_sources += files('forest.c')
