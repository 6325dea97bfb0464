"""Progress reports and Ctrl-C for loops that run without the GIL."""

cimport cython


# Python's own clock cannot be read through the stable ABI without the GIL.
cdef extern from * nogil:
    """
    #ifdef _WIN32
    #define WIN32_LEAN_AND_MEAN
    #include <windows.h>
    static double monotonic(void) { return (double)GetTickCount64() / 1e3; }
    #else
    #include <time.h>
    static double monotonic(void) {
        struct timespec now;
        clock_gettime(CLOCK_MONOTONIC, &now);
        return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
    }
    #endif
    """
    double monotonic()

cdef double SECONDS_BETWEEN_CALLS = 0.1
cdef enum:
    STEPS_PER_CLOCK_CHECK = 16


@cython.final
cdef class StepCounter:
    """Counts one thread's steps, and calls `listener` ten times a second while they go on.

    The call lets Python handle Ctrl-C. Whatever the listener raises ends the loop.
    """

    def __init__(self, listener):
        self.listener = listener
        self.next_call = monotonic() + SECONDS_BETWEEN_CALLS

    cdef int step(self) except -1 nogil:
        self.steps += 1
        if self.steps % STEPS_PER_CLOCK_CHECK == 0 and monotonic() >= self.next_call:
            with gil:
                self.listener()
            self.next_call = monotonic() + SECONDS_BETWEEN_CALLS
        return 0
