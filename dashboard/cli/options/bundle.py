"""Hands a group of options to a command as one argument."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any

Command = Callable[..., None]
Decorator = Callable[[Command], Command]


def bundle(name: str, group: type, *options: Decorator) -> Decorator:
    """Adds the options, and passes their values as `name`, in the fields of a dataclass."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def bundled(**values: Any) -> None:
            fields = {field.name: values.pop(field.name) for field in dataclasses.fields(group)}
            command(**values, **{name: group(**fields)})

        for option in reversed(options):
            bundled = option(bundled)  # type: ignore[assignment]
        return bundled

    return decorate
