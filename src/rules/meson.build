engine_sources += files('rules.c')
