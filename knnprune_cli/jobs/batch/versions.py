"""Check that a Dask cluster runs our version of knnprune."""

import asyncio
import pkgutil
from collections.abc import Awaitable, Sequence
from typing import TYPE_CHECKING

from ... import __version__
from ...errors import KnnpruneError, describe_failure
from ...printable import printable

if TYPE_CHECKING:
    from distributed import Client

# The question is put through the standard library, which can be loaded where we cannot.
_QUESTION = (pkgutil.resolve_name, "knnprune_cli:__version__")


def worker_name(address: str) -> str:
    return f"the Dask worker at {printable(address)}"


async def check_versions(
    client: "Client", scheduler_name: str, workers: Sequence[str], seconds: float
) -> None:
    """Run in the client's event loop. The scheduler unpickles each task, so it needs knnprune too."""

    async def ask_worker(address: str) -> object:
        return (await client.run(*_QUESTION, workers=[address]))[address]

    await _check(scheduler_name, client.run_on_scheduler(*_QUESTION), seconds)
    # Each is asked on its own, so that one that does not answer can be named.
    await asyncio.gather(*(_check(worker_name(each), ask_worker(each), seconds) for each in workers))


async def _check(place: str, answer: Awaitable[object], seconds: float) -> None:
    try:
        version = await asyncio.wait_for(answer, seconds)
    except TimeoutError:
        raise KnnpruneError(f"{place} has not answered for {seconds:g} seconds; restart or stop it") from None
    except OSError:  # A worker that has just died is Dask's to deal with.
        return
    except Exception as error:
        found = describe_failure(error)
    else:
        if version == __version__:
            return
        found = f"it has {version}"
    raise KnnpruneError(f"{place} needs knnprune {__version__} installed ({found})")
