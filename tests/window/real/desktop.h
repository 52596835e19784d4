/* A display and user folders that last as long as the test program. */
#pragma once

/* Call this before GTK starts. Test programs run side by side, and on one display they would fight over
 * the pointer. */
void desktop_start(void);
