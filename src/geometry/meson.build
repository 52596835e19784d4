engine_sources += files(
  'bvh.c',
  'mesh.c',
  'polygon.c',
  'pose.c',
  'repair/nesting.c',
  'repair/repair.c',
  'solid.c',
  'triangle.c',
  'triangulate.c',
  'volumes.c',
  'weld.c',
)
