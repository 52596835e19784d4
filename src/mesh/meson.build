engine_sources += files('edges.c', 'mesh.c', 'part.c', 'weld.c')
