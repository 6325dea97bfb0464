"""How a loop without the GIL stays in touch with Python."""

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
    BEATS_PER_LOOK_AT_THE_CLOCK = 16


@cython.final
cdef class Pulse:
    """Counts one thread's steps, and calls `listener` ten times a second while they go on.

    The call lets Python handle Ctrl-C. Whatever the listener raises ends the loop.
    """

    def __init__(self, listener):
        self.listener = listener
        self.due = monotonic() + SECONDS_BETWEEN_CALLS

    cdef int beat(self) except -1 nogil:
        self.beats += 1
        if self.beats % BEATS_PER_LOOK_AT_THE_CLOCK == 0 and monotonic() >= self.due:
            with gil:
                self.listener()
            self.due = monotonic() + SECONDS_BETWEEN_CALLS
        return 0
