/* math.h - only the functions whose results are exact, and so the same as Linux's */
#ifndef XINU_POSIX_MATH_H
#define XINU_POSIX_MATH_H

#define M_PI		3.14159265358979323846
#define M_E		2.7182818284590452354
#define HUGE_VAL	__builtin_huge_val()
#define INFINITY	__builtin_inff()
#define NAN		__builtin_nanf("")
#define isnan(x)	__builtin_isnan(x)
#define isinf(x)	__builtin_isinf_sign(x)

double	sqrt(double), fabs(double), floor(double), ceil(double), trunc(double), round(double);

#endif
