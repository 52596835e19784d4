gui_sources += files('memory.c', 'messages.c', 'part-actions.c', 'window.c')
gui_sources += compiled_schema
gui_dependencies += locale_folder
