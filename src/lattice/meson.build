engine_sources += files('growth.c', 'lattice.c')
