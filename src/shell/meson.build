engine_sources += files('shells.c')
