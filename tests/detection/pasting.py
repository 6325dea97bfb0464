"""Following the advice in a command's messages, as a user would: by adding its flags to the command."""

import re

_VALUE = r"""(?:(?:'[^']*'|"'")+|[^ ;()]*[^ ;,()])"""
_WITH_VALUE = "-c|-m|--(?:maximize|minimize|log|where|group-by|invalid|infeasible|dominated|extremes|table)"
_FLAG = rf"(?:(?:{_WITH_VALUE}) {_VALUE}|--transpose|--unique|--per-set)"
_INSPECT = r"knnprune (inspect .*?)\)(?=[;,]|$)"
_NO_ARGUMENT = re.compile(r" (COLS|NAME|names|asks|or|and|in)\b")


def messages_in(err):
    return re.findall(r"^(?:warning|error): (.*)", err, re.MULTILINE)


def cause_of(message):
    return message.split("; ")[0]


def offers_in(message):
    """Return each run of flags in a message's remedy, but for those with a placeholder."""
    remedy = re.sub(_INSPECT, "", message.partition("; ")[2])
    # "-c a,b --maximize a (or --maximize b)" offers the same columns twice.
    remedy = re.sub(rf"(-c {_VALUE})( --maximize {_VALUE}) \(or ", r"\1\2, or \1 ", remedy)
    offers = re.findall(rf"(?<![\w-])(?<!without ){_FLAG}(?: {_FLAG})*(?: in place)?", remedy)
    return [offer for offer in offers if not _NO_ARGUMENT.search(offer)]


def follow_advice(run, command, depth=2):
    """Paste each offer, and then those of the next run. Return how many were pasted.

    `run` returns a command's exit status and stderr.
    """
    pasted = 0
    for message in messages_in(run(command)[1]):
        offers = offers_in(message)
        assert offers or re.search(r"knnprune inspect|-\w| first$| left out;", message), (
            f"a dead end: {message}"
        )
        for pointer in re.findall(_INSPECT, message):
            assert run(pointer)[0] == 0, pointer
        for offer in offers:
            status, err = run(f"{command} {offer}")
            story = f"{command}\n{message}\npasted {offer}\n{err}"
            # Only a bad cell that the first error hid may stop the command.
            assert status == 0 or (run(command)[0] and "--invalid drop" in err), story
            causes = map(cause_of, messages_in(err))
            assert cause_of(message) not in causes or _has_new_remedy(message, offer, err), story
            pasted += 1 + (follow_advice(run, f"{command} {offer}", depth - 1) if depth > 1 else 0)
    return pasted


def _has_new_remedy(message, offer, err):
    """A log has dominated rows in any directions, so settling those leads on to the next step."""
    is_lasting = cause_of(message) == "some rows are dominated" and offer.startswith(("--max", "--min"))
    return is_lasting and message not in err and offer not in err
