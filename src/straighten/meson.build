engine_sources += files('straighten.c')
