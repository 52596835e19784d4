engine_sources += files('footprint.c', 'forest.c', 'obstacle.c', 'pillars.c')
