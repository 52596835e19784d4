engine_sources += files('beams.c', 'coverage.c', 'islands.c', 'shells.c', 'verdict.c', 'verify.c')
