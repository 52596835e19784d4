/* The allowances for rounding that more than one algorithm uses. A threshold that belongs to one algorithm
 * is named in its own file, and the terms of the promise are in model/rules.h. */
#pragma once

/* Two lengths that one formula gives in double precision differ by less than this. */
#define EPSILON_MM 1e-9

/* The same for a number with no unit: a cosine, a slope, a ratio, or a count before it is rounded. */
#define EPSILON 1e-9

/* Two points that were reached by different chains of arithmetic are the same if they are this close. */
#define ROUNDING_MM 1e-6

/* The same for a number with no unit. */
#define ROUNDING_RATIO 1e-6

/* A mesh stores floats. On a part of ordinary size, that moves a vertex by less than this. */
#define FLOAT_ROUNDING_MM 1e-4

/* A face is vertical if the z of its unit normal is smaller than this. */
#define VERTICAL_NZ 1e-3

/* A face whose unit normal has a higher z than this is too steep to overhang at any allowed angle. */
#define STEEP_NZ (-0.3)
