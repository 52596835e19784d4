/* The tests of layers share one program. Each function here registers one file's cases. */
#pragma once

void add_plane_tests(void);
void add_section_tests(void);
void add_toolpath_tests(void);
void add_model_tests(void);
void add_dirty_tests(void);
