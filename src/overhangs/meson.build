engine_sources += files('islands.c', 'overhangs.c')
