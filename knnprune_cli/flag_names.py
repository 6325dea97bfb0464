"""How the command spells its flags and its commands. They are plain strings, as an Enum is slow to build."""


class Flag:
    AGAINST = "--against"
    ANNOTATE = "--annotate"
    COMPANION = "--companion"
    COMPLETE_LINES = "--complete-lines"
    CUMULATIVE = "--cumulative"
    DECIMAL = "--decimal"
    DELIMITER = "--delimiter"
    DOMINATED = "--dominated"
    DRY_RUN = "--dry-run"
    ENCODING = "--encoding"
    EPSILON = "--epsilon"
    EXTREMES = "--extremes"
    GROUP_BY = "--group-by"
    HEADER = "--header"
    INCLUDE = "--include"
    INDICES = "--indices"
    INFEASIBLE = "--infeasible"
    INVALID = "--invalid"
    IN_PLACE = "--in-place"
    JOBS = "--jobs"
    JSON = "--json"
    LOG = "--log"
    MAXIMIZE = "--maximize"
    MAX_SIZE = "--max-size"
    MINIMIZE = "--minimize"
    N = "-n"
    NO_HEADER = "--no-header"
    OBJECTIVES = "--objectives"
    OUTPUT = "--output"
    OUT_DIR = "--out-dir"
    PER_SET = "--per-set"
    PLOT = "--plot"
    QUIET = "--quiet"
    REFINE = "--refine"
    REF_POINT = "--ref-point"
    REPORT = "--report"
    SCHEDULER = "--scheduler"
    SEARCH = "--search"
    SKIP_EXISTING = "--skip-existing"
    SKIP_ROWS = "--skip-rows"
    SOURCE_COLUMN = "--source-column"
    STATS = "--stats"
    STATS_JSON = "--stats-json"
    TABLE = "--table"
    THREADS = "--threads"
    TO = "--to"
    TRANSPOSE = "--transpose"
    UNIQUE = "--unique"
    VERBOSE = "--verbose"
    VERSION = "--version"
    WHERE = "--where"


class Short:
    JOBS = "-j"
    MEASURE = "-m"
    OBJECTIVES = "-c"
    OUTPUT = "-o"
    QUIET = "-q"


class Command:
    BATCH = "knnprune batch"
    INSPECT = "knnprune inspect"
    PRUNE = "knnprune prune"


def flag_name(option: str) -> str:
    """Return the flag for an option of the library.

    >>> flag_name("ref_point")
    '--ref-point'
    """
    return f"--{option.replace('_', '-')}"
