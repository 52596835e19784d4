/* Checks a result against the promise. It is given the part, the beams and their mesh, and works
 * out all else afresh: it shares the rules and the geometric queries with the generator, but none
 * of its overhangs, walls, islands or contacts. */
#pragma once

#include "shell/shells.h"
#include "verify/verdict.h"

Verdict *verify(const Solid *solid, const Forest *forest, const Shells *shells, const Rules *rules,
                const Control *control);
