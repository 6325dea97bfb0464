"""How tables and pictures write their numbers."""


def figure(value: float | None, digits: int = 4) -> str:
    """Write a statistic to so many significant digits, or a dash if it is undefined.

    >>> [figure(value) for value in (None, 0.0, 0.025, 1234.56, 98765.4, 1.5e-7)]
    ['-', '0', '0.02500', '1235', '98765', '1.500e-7']
    """
    if value is None:
        return "-"
    if value == 0 or 10 ** (digits - 1) <= abs(value) < 10 ** (digits + 3):
        return f"{value:z.0f}"
    return f"{value:#.{digits}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def duration(seconds: float) -> str:
    """
    >>> duration(0.00042), duration(0.042), duration(4.2)
    ('0.4 ms', '42 ms', '4.2 s')
    """
    if seconds >= 1:
        return f"{seconds:,.1f} s"
    return f"{seconds * 1000:.{0 if seconds >= 0.01 else 1}f} ms"
