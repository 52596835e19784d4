# Built by default, so that a change to the engine cannot break them unnoticed.
if has_window
  executable('main-loop', 'main_loop.c', dependencies: gui)
endif
executable('stage-times', 'stage_times.c', dependencies: test_support)
executable('timed', 'timed.c', dependencies: dependency('glib-2.0'))
executable('tight-bound', 'tight_bound.c', dependencies: test_support)
