engine_sources += files('job.c', 'pipeline.c', 'summary.c')
