engine_sources += files('growth.c', 'lattice.c', 'sources.c')
