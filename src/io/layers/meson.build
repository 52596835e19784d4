engine_sources += custom_target(
  'ovf-messages',
  input: 'ovf.proto',
  output: ['ovf.pb-c.c', 'ovf.pb-c.h'],
  command: [find_program('protoc-c', 'protoc'), '--proto_path=@CURRENT_SOURCE_DIR@', '--c_out=@OUTDIR@', '@INPUT@'],
)
