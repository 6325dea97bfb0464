"""How the command spells its flags."""


def flag_name(option: str) -> str:
    """
    >>> flag_name("ref_point")
    '--ref-point'
    """
    return f"--{option.replace('_', '-')}"
