"""Waiting for work that can't poll, such as an import or a call into a library.

The threads are not daemons: one cut off inside a library would crash the interpreter on exit.
"""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

Answer = TypeVar("Answer")

POLL_SECONDS = 0.01


def start(work: Callable[[], Answer]) -> Future[Answer]:
    pool = ThreadPoolExecutor(1, thread_name_prefix="solver")
    future = pool.submit(work)
    pool.shutdown(wait=False)
    return future


def wait_for(future: Future[Answer], check: Callable[[], None]) -> Answer:
    """Return the work's answer or raise its exception. `check` may raise to give up waiting."""
    while not wait([future], POLL_SECONDS).done:
        check()
    return future.result()
