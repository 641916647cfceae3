"""An `Executor` on the driver protocol."""

from __future__ import annotations

import json
import os
import queue
import sys
import threading
from typing import Any, Mapping, Optional

from bridge3d.errors import ExecutionError, InputError
from bridge3d.plugins import Executor, Message


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{value!r} is no JSON")


def json_line(message: Mapping[str, Any]) -> str:
    """NumPy's numbers and arrays count as Python's."""
    try:
        return json.dumps(dict(message), default=_plain, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"expected a dict of texts, finite numbers, lists and dicts: {error}") from None


def _fields(method: str, answer: object) -> Mapping[str, Any]:
    """False must not pass for "done"."""
    if answer is not None and not isinstance(answer, Mapping):
        raise TypeError(f'{method} must return None or a dict, such as {{"status": "failed"}}, not {answer!r}')
    return answer or {}


def reply_to(executor: Executor, request: Message) -> Message:
    """The whole reply to `start` or to a step."""
    reply: Message = {"id": request["id"], "status": "done"}
    try:
        if request["action"] == "start":
            return {**reply, "features": list(executor.features), **_fields("start", executor.start(request))}
        return {**reply, **_fields("execute", executor.execute(request))}
    except ExecutionError as error:
        return {**reply, "status": "abort", "message": str(error)}


def _listen(executor: Executor, requests: queue.Queue[Optional[Message]]) -> None:
    """Runs beside the steps, so that `stop` is heard in the middle of one."""
    try:
        with open(os.dup(sys.stdin.fileno()), "rb") as lines:
            for line in lines:
                request = json.loads(line)
                if request["action"] == "finish":
                    return
                if request["action"] == "stop":
                    executor.stop()
                else:
                    requests.put(request)
        executor.stop()  # The host has gone.
    finally:
        requests.put(None)


def serve(executor: Executor) -> None:
    """Makes this program a driver for `<executor plugin="process">`. What it prints goes to standard error."""
    sys.stdout.flush()
    with open(os.dup(sys.stdout.fileno()), "w", encoding="utf-8") as replies:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        requests: queue.Queue[Optional[Message]] = queue.Queue()
        threading.Thread(target=_listen, args=(executor, requests), daemon=True).start()
        try:
            while (request := requests.get()) is not None:
                print(json_line(reply_to(executor, request)), file=replies, flush=True)
        except BaseException:
            executor.stop()
            raise
        finally:
            executor.finish()
