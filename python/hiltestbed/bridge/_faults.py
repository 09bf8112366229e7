"""Puts what went wrong in a user's function into one line, with its place in the user's file."""
import functools
import inspect
import os
import reprlib
import traceback
from types import FrameType
from typing import Any, Callable, Sequence

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__))) + os.sep
_LONGEST_MESSAGE = 300


class DeviceFault(Exception):
    """A failure whose message is complete, so that no type or place is added to it."""


def describe_exception(error: BaseException) -> str:
    if isinstance(error, DeviceFault):
        return str(error)
    message = " ".join(str(error).split())[:_LONGEST_MESSAGE].rstrip(".")
    summary = f"{type(error).__name__}: {message}" if message else type(error).__name__
    return summary + _place(traceback.extract_tb(error.__traceback__))


def describe_stack(frame: FrameType | None) -> str:
    """Where a thread is in the user's code, in brackets; empty if it is not there."""
    frames = traceback.extract_stack(frame) if frame else traceback.StackSummary()
    first_own = next((i for i, entry in enumerate(frames) if _is_own(entry)), 0)
    return _place(frames[first_own:])


def wrong_result(function: Callable[..., object], result: object, wanted: str) -> DeviceFault:
    return DeviceFault(f"{_describe_function(function)} returned {reprlib.repr(result)}; it must return {wanted}")


def call(function: Callable[..., object], *arguments: object) -> Any:
    """Calls a user's function. One that only prepares its work would seem to have succeeded, and is refused."""
    result = function(*arguments)
    if inspect.iscoroutine(result) or inspect.isgenerator(result):
        result.close()
        raise DeviceFault(f"{_describe_function(function)} is async or a generator; it must do its work when called")
    return result


def _is_own(frame: traceback.FrameSummary) -> bool:
    return os.path.abspath(frame.filename).startswith(_PACKAGE)


def _place(frames: Sequence[traceback.FrameSummary]) -> str:
    """The innermost line of the first file that the bridge called. Files beyond it are the user's libraries."""
    outside = [frame for frame in frames if not _is_own(frame)]
    if not outside:
        return ""
    frame = [frame for frame in outside if frame.filename == outside[0].filename][-1]
    return f" ({os.path.basename(frame.filename)}, line {frame.lineno}, in {frame.name})"


def _describe_function(function: Callable[..., object]) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    name = getattr(function, "__name__", type(function).__name__)
    code = getattr(inspect.unwrap(function), "__code__", None)
    return f"{name} ({os.path.basename(code.co_filename)}, line {code.co_firstlineno})" if code else name
