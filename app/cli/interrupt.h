/* Signals. */
#pragma once

#include "base/control.h"

/* The program's one Control. After the first call, SIGINT, SIGTERM and SIGHUP cancel it instead of killing
 * the program, which can then tidy up. */
Control *interrupt_control(void);

/* If a signal was caught, dies of it now. Only that makes a shell abandon the loop or script round the
 * program. */
void interrupt_pass_on(void);
