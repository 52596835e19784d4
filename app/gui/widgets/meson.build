gui_sources += files(
  'banner.c',
  'dialogs.c',
  'menus.c',
)
