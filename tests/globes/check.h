// Assertions that say what was found. NaN fails each of them.

#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <nuexact.h>

#define FAIL(...) \
    (fprintf(stderr, "%s:%d: ", __FILE__, __LINE__), fprintf(stderr, __VA_ARGS__), exit(1))

#define CHECK(condition) \
    ((condition) ? (void)0 : FAIL("%s is false; message: %s\n", #condition, nuexact_last_error()))

#define CLOSE(found, expected, tolerance) \
    do { \
        double found_ = (found), expected_ = (expected); \
        if (!(fabs(found_ - expected_) <= (tolerance))) { \
            FAIL("%s is %.17g, not %.17g\n", #found, found_, expected_); \
        } \
    } while (0)

#define REFUSED(call, words) CHECK((call) != 0 && strstr(nuexact_last_error(), words))

#endif
