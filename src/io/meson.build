engine_sources += files(
  'contacts_csv.c',
  'export.c',
  'input.c',
  'json.c',
  'output.c',
  'preset.c',
  'read.c',
  'report.c',
  'stl_ascii.c',
  'stl_binary.c',
  'stl_write.c',
)
