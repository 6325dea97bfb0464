"""A frame in the library and the same table in the command give the same results."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from knnprune import ranks, select, stats
from knnprune.selection.options import MEASURES, OPTIONS

OBJECTIVES = ["cost", "mass", "risk"]
examples = settings(
    derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
some_objectives = st.lists(st.sampled_from(OBJECTIVES), unique=True)


@st.composite
def tables(draw):
    """A frame, the arguments that say what it means, and the same as flags."""
    rng, rows = np.random.default_rng(draw(st.integers(0, 999))), draw(st.sampled_from([1, 9, 60]))
    values = rng.uniform(1, 10, (rows, 3)).round(draw(st.sampled_from([0, 6])))
    arguments = {"objectives": OBJECTIVES, "invalid": draw(st.sampled_from(["error", "drop", "worst"]))}
    if arguments["invalid"] != "error":
        values[1:][rng.random((rows - 1, 3)) < 0.1] = draw(st.sampled_from([np.nan, np.inf, -np.inf]))
    frame = pd.DataFrame(values, columns=OBJECTIVES)
    frame["run"], frame["excess"] = rng.choice(["a", "b"], rows), np.append(0, rng.normal(-1, 1, rows - 1))
    arguments |= {"maximize": draw(some_objectives), "log": draw(some_objectives)}
    flags = [f"--{name} {_spelled(value)}" for name, value in arguments.items() if value]
    if draw(st.booleans()):
        arguments["by"] = "run"
        flags.append("--group-by run")
    if draw(st.booleans()):
        arguments["violation"] = "excess"
        flags.append("--where excess<=0")
    return frame, arguments, " ".join(flags)


def _spelled(value):
    return ",".join(map(str, value)) if isinstance(value, list) else value


def _values_of(option):
    numbers = st.lists(st.sampled_from([0.5, 2.0, 11.0]), min_size=3, max_size=3)
    return st.sampled_from(option.choices) if option.choices else numbers if option.numbers else st.just(True)


@st.composite
def selections(draw):
    measure = draw(st.sampled_from(MEASURES))
    taken = {name: _values_of(each) for name, each in OPTIONS.items() if measure in each.measures}
    return draw(st.fixed_dictionaries({}, optional=taken)) | {"measure": measure}


@settings(examples, max_examples=250)
@given(tables(), selections(), st.sampled_from([1, 4, "30%"]))
def test_select_keeps_the_rows_of_prune(knnprune, table, options, n):
    frame, arguments, flags = table
    if options.get("dominated") == "rank" and "violation" in arguments:  # Only the library fills up.
        frame = frame[frame.excess <= 0].reset_index(drop=True)
    frame.to_csv("a.csv", index=False)
    for name, value in options.items():
        flags += f" --{name.replace('_', '-')} {'' if value is True else _spelled(value)}"
    kept = select(frame, n, **arguments, **options)
    assert kept.index.tolist() == knnprune(f"prune a.csv --indices -n {n} {flags}").numbers


@settings(examples, max_examples=30)
@given(tables())
def test_ranks_are_the_fronts_of_annotate(knnprune, table):
    frame, arguments, flags = table
    frame.to_parquet("a.parquet")
    knnprune(f"prune a.parquet -n 2 --annotate -o b.parquet {flags}")
    assert ranks(frame, **arguments).tolist() == pd.read_parquet("b.parquet").front.fillna(0).tolist()


@settings(examples, max_examples=40)
@given(tables(), st.booleans(), st.sampled_from([None, 12]))
def test_the_fields_of_stats_are_the_json_of_the_command(knnprune, table, has_target, ref_point):
    frame, arguments, flags = table
    frame.to_csv("full.csv", index=False)
    frame[::2].to_csv("a.csv", index=False)
    flags += " --against full.csv" * has_target + f" --ref-point {ref_point}" * bool(ref_point)
    result = stats(frame[::2], against=frame if has_target else None, ref_point=ref_point, **arguments)
    records = [json.loads(json.dumps(asdict(each))) for each in (result if "by" in arguments else [result])]
    for record, printed in zip(records, json.loads(knnprune(f"stats a.csv --json {flags}").out), strict=True):
        assert printed.pop("file") == "a.csv"
        assert {name: record.pop(name) for name in printed} == printed
        assert not any(record.values())
        assert not has_target or set(record) <= {"group"}


@pytest.mark.parametrize("output", ["b.csv", "b.parquet", "b.json", "b.xlsx", "b.npy"])
def test_the_command_writes_the_rows_that_the_worst_rule_keeps(knnprune, save, output):
    save("f1,f2\n1,n/a\n2,3\n-inf,inf\n3,4\n4,\n", "a.csv")
    outcome = knnprune(
        f"prune a.csv -n 100% --dominated drop --invalid worst -o {output} --plot a.html --stats"
    )
    assert "kept 2 of 5 rows" in outcome.err
    assert knnprune(f"prune {output} -n 9 --indices -c 1,2 --invalid drop").numbers == [0]
