"""What the words in a column's name suggest. This shapes guesses and advice, and never sets a direction."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .inference.hints import Role

_WORD = r"[A-Z]+(?![a-z])\d*|[A-Za-z][a-z]*\d*"
_NEGATED = r"(?i)-|neg(?:ative)?[ _]|minus[ _]"
_FAMILY = r"[^\W\d_]+"
_NUMBERED_OBJECTIVE = r"(?i)(?:f|obj|objective)[ _]?(\d+)[ _.:-]+(.+)"
_SERIAL_NUMBER = (
    r"(?:candidate|case|config|design|eval|evaluation|exp|experiment|individual|iteration|job|point|row|run"
    r"|sample|serial|sim|simulation|sol|solution|trial) ?(?:no|nr|num|number)?"
)
LETTERS_OF_RESULTS = frozenset("fjoyz")


def _vocabulary(words: str) -> frozenset[str]:
    return frozenset(words.split())


_MORE_IS_BETTER = _vocabulary("""
acc accuracy auc availability benefit benefits conversion cop coverage diversity efficiency fairness gain
income lift ndcg novelty npv precision productivity profit profits psnr purity quality r2 recall reliability
resilience return returns revenue reward rewards robustness safety satisfaction saving savings score
selectivity sharpe stiffness strength throughput utility welfare yield
""")
# These are enough to question a direction, but say too little of a column's role to help in choosing columns.
_OFTEN_MAXIMIZED = _vocabulary("""
auprc auroc bleu dice effectiveness fitness fps hypervolume iou irr lifetime likelihood mcc miou mrr qed roi
rouge sensitivity snr specificity speedup ssim success top1 top5 uptime
""")
_LESS_IS_BETTER = _vocabulary("""
capex carbon co2 consumption cost costs damage deaths deficit deflection delay deviation discomfort drag
emission emissions err error errors eui flops footprint ghg gwp investment latency lcc lcoe lcoh loss losses
lpsp mae makespan mape mass ms mse nox npc opex parameters penalty pollution risk rmse roughness
runtime stress tardiness time variance vibration volatility waste
""")
_LESS_OF_IT = _vocabulary("abated avoided captured explained reduction saved saving savings")
_BESIDE_AN_F1_SCORE = _vocabulary("cv macro mean micro test val validation weighted")
_DIVIDED_BY = _vocabulary("over per to")
_RESULTS = _vocabulary("""
annual area comfort distance duration energy eur fitness fuel impact max mean memory min net obj objective
objectives params performance power pred predicted price total usd water
""")
_SETTINGS = _vocabulary("""
alpha angle batch beta bits capacity channels deg depth diameter dim dropout epochs estimators factor feed
frac fraction gamma gap height hidden lambda layer layers learning length level limit lr lvl n num pitch
radius rated setpoint spacing speed target temp temperature thickness
threshold units w width x
""")
_DERIVED = _vocabulary("""
ci closeness composite compromise crowding hi high ideal knee lo low margin norm normalized over p90 p95 p99
pareto per rank ratio scaled sd sharpe std test topsis utopia weighted
""")
_BY_ROLE: dict["Role", frozenset[str]] = {"result": _RESULTS, "setting": _SETTINGS, "derived": _DERIVED}


def is_maximized(written_name: str) -> bool | None:
    """Return the direction that a name suggests, if any.

    >>> [is_maximized(name) for name in ("NetProfit", "neg_profit", "yield_loss", "co2_saved", "width")]
    [True, False, False, True, None]
    >>> [is_maximized(name) for name in ("lift_to_drag", "lift_drag_ratio", "cost_per_yield", "obj_f1")]
    [True, True, False, None]
    """
    words = list(takewhile(lambda word: word not in _DIVIDED_BY, _words(written_name)))
    if re.match(_NEGATED, written_name):
        return False
    if _has_any(words, _LESS_IS_BETTER):
        return _has_any(words, _LESS_OF_IT) or ("ratio" in words and words[0] in _MORE_IS_BETTER)
    is_f1_score = "f1" in words and _has_any(words, _BESIDE_AN_F1_SCORE)
    return True if is_f1_score or _has_any(words, _MORE_IS_BETTER) else None


def is_often_maximized(written_name: str) -> bool:
    """Tell whether a name that `is_maximized` leaves open leans that way. `fitness_2` is just any objective.

    >>> [is_often_maximized(name) for name in ("air_fitness", "mIoU", "val_auroc", "fitness_2", "dice_loss")]
    [True, True, True, False, False]
    """
    words = [*_words(written_name), written_name.strip().lower()]
    is_numbered = re.search(r"(?i)fitness\W?_?(values?)?_?\d+\W?$", written_name) is not None
    return is_maximized(written_name) is None and not is_numbered and _has_any(words, _OFTEN_MAXIMIZED)


def is_weakly_maximized(written_name: str) -> bool:
    """Tell whether a name says that more is better only by a word that also names what is minimized.

    >>> [is_weakly_maximized(name) for name in ("complexity_score", "sensitivity", "r2_score", "f1_score")]
    [True, True, False, False]
    """
    others = [word for word in _words(written_name) if word != "score"]
    is_a_score = (
        bool(is_maximized(written_name)) and "f1" not in others and not is_maximized(" ".join(others))
    )
    return is_a_score or is_often_maximized(written_name)


def says_objective(written_name: str) -> bool:
    """`aerial_fitness`, `cost objective`"""
    return re.search(r"(?<![a-z])(?:fitness|objs?|objectives?)(?![a-z])", written_name.lower()) is not None


def numbered_objectives(written_names: Sequence[str]) -> list[int]:
    """Return the places of names such as `f1_cost` and `f2_mass`, if they count from 1 without a gap.

    >>> numbered_objectives(["width", "f1_cost", "f2_mass"]), numbered_objectives(["f1_cost", "f3_risk"])
    ([1, 2], [])
    >>> numbered_objectives(["f1_score", "cost"]), numbered_objectives(["f1_score", "f2_score"])
    ([], [])
    """
    matches = [re.fullmatch(_NUMBERED_OBJECTIVE, name.strip()) for name in written_names]
    numbers = sorted(int(match[1]) for match in matches if match)
    are_f_scores = all(match[2].lower() == "score" for match in matches if match)
    is_a_series = len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1)) and not are_f_scores
    return [place for place, match in enumerate(matches) if match] if is_a_series else []


def is_a_serial_number(written_name: str) -> bool:
    """
    >>> [is_a_serial_number(name) for name in ("trial_number", "RunNo.", "evaluation", "number_of_trials")]
    [True, True, True, False]
    """
    return re.fullmatch(_SERIAL_NUMBER, " ".join(_words(written_name))) is not None


def is_a_penalty(written_name: str) -> bool:
    """`water_penalty`: more often the term by which an optimizer enforces a constraint than an objective."""
    return "penalty" in _words(written_name)


def is_a_weight(written_name: str) -> bool:
    """`w_time`, `weight2`, `lambda_1`"""
    return family(written_name).lower() in ("w", "weight", "weights", "lambda")


def is_a_numbered_setting(name: str) -> bool:
    """`c1`, `r2`, `w_3`; but results go by `f`, `j`, `o`, `y` and `z`."""
    return re.fullmatch(r"[^\W\d_]_?\d+", name) is not None and name[0] not in LETTERS_OF_RESULTS


def roles_of(written_name: str) -> frozenset["Role"]:
    """
    >>> sorted(roles_of("energy_std")), sorted(roles_of("w2")), sorted(roles_of("CL"))
    (['derived', 'result'], ['setting'], [])
    """
    words = [form for word in _words(written_name) for form in (word, word.rstrip("0123456789"))]
    return frozenset(role for role, vocabulary in _BY_ROLE.items() if _has_any(words, vocabulary))


def family(name: str) -> str:
    """Return the first word of a name: `loss` of `loss_pad`, and `y` of `y1`."""
    match = re.search(_FAMILY, name)
    return match[0] if match else ""


def _words(written_name: str) -> list[str]:
    return [word.lower() for word in re.findall(_WORD, written_name)]


def _has_any(words: list[str], vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words)
