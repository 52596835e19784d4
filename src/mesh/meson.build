engine_sources += files('edges.c', 'mesh.c')
