# Open CASCADE has no pkg-config file, and its CMake files ask for the development files of all its modules.
step_option = get_option('step')
has_step = not step_option.disabled() and add_languages('cpp', required: step_option, native: false)
if has_step
  cpp = meson.get_compiler('cpp')
  occt_prefix = get_option('occt_prefix')
  occt_headers = []
  occt_folders = []
  foreach prefix : occt_prefix == '' ? [get_option('prefix'), '/usr/local', '/usr'] : [occt_prefix]
    folder = prefix / 'include/opencascade'
    if occt_headers.length() == 0 and import('fs').is_file(folder / 'STEPCAFControl_Reader.hxx')
      occt_headers = [include_directories(folder, is_system: true)]
      occt_folders = prefix == '/usr' ? [] : [prefix / 'lib']
    endif
  endforeach

  # Release 7.8 merged the libraries for STEP into one.
  occt_libraries = [cpp.find_library('TKDESTEP', dirs: occt_folders, required: false)]
  names = ['TKXSBase', 'TKXCAF', 'TKLCAF', 'TKCDF', 'TKMesh', 'TKBO', 'TKPrim', 'TKTopAlgo', 'TKBRep', 'TKG3d', 'TKG2d']
  if not occt_libraries[0].found()
    occt_libraries = []
    names += ['TKXDESTEP', 'TKSTEP']
  endif
  foreach name : names + ['TKMath']
    occt_libraries += cpp.find_library(name, dirs: occt_folders, required: step_option)
  endforeach
  occt_libraries += cpp.find_library('TKernel', dirs: occt_folders, required: step_option)

  has_step = occt_headers.length() > 0
  step_option.require(has_step, error_message: 'the headers of Open CASCADE were not found')
  foreach library : occt_libraries
    has_step = has_step and library.found()
  endforeach
endif
summary({'STEP files': has_step}, bool_yn: true)

if has_step
  # A sanitizer would need more address space than the helper allows itself, and the library is built without one.
  step_options = {
    'dependencies': occt_libraries,
    'include_directories': occt_headers + [include_directories('../../src')],
    'override_options': ['cpp_std=c++17', 'b_sanitize=none'],
  }
  step_sources = files('reader.cpp')
  step_specimen_sources = files('specimens.cpp')
endif
