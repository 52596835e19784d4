engine_sources += files('place.c')
