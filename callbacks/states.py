"""A tab's state from what the browser sends, and back."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from callbacks.following import JOB_FIELDS
from callbacks.storage import has_blob
from callbacks.storage.store import StoreAwayError
from callbacks.tab import Tab, TabState
from callbacks.uploads import Stored, UploadedTable
from data.links import write_query
from engine.messages import InputError, Message

Values = dict[str, Any]  # a state as JSON


def values_of(state: TabState) -> Values:
    return state.model_dump(mode="json")


def query_of(state: TabState) -> str | None:
    """The address's query; None if the state does not fit in a link."""
    return write_query(differences(without_job(state), _unwritten(type(state))))


@cache
def _unwritten(kind: type[TabState]) -> TabState:
    """What a link means by the fields that it leaves out."""
    return kind.checked(kind.released)


def without_job(state: TabState) -> TabState:
    """For whoever did not start the job, and so must neither stop it nor hear of its fate."""
    fields = type(state).model_fields
    return state.model_copy(update={name: fields[name].default for name in JOB_FIELDS & fields.keys()})


def differences(state: TabState, reference: TabState) -> Values:
    changed = {name for name, value in state if value != getattr(reference, name)}
    return state.model_dump(mode="json", include=changed)


def stored_files(value: Any) -> Iterator[Stored]:
    """Every stored file that these JSON values point to."""
    waiting = [value]
    while waiting:
        item = waiting.pop()
        if isinstance(item, list):
            waiting += item
        elif isinstance(item, dict):
            waiting += item.values()
            try:
                if "id" in item:
                    yield Stored(id=item["id"], name=item["name"])
            except (KeyError, ValueError):
                pass  # some other object with an id


def absent_files(tab: Tab[Any], values: Mapping[str, Any]) -> list[Stored]:
    """Those that the answer needs and the server lacks."""
    needed = [value for name, value in values.items() if name not in tab.dispensable]
    return [file for file in dict.fromkeys(stored_files(needed)) if not has_blob(file.id)]


def reset(tab: Tab[Any], values: Mapping[str, Any]) -> TabState:
    """The defaults, on the user's own files. `values` may be invalid, since Reset is a way out of that."""
    state, _ = salvage(tab, {name: values[name] for name in ("view", *tab.kept) if name in values})
    for name, reader in tab.uploads.items():
        if values.get(name):
            with suppress(InputError):
                state = reader.accept(state, UploadedTable.checked(values[name]))
    return tab.after_reset(state)


def salvage(
    tab: Tab[Any], values: Mapping[str, Any], *, await_files: bool = False
) -> tuple[TabState, list[Message]]:
    """The state that an address or a workspace asks for, less the fields that cannot be used, and why.

    With `await_files`, settings whose file is absent are kept whole. They give no answer until it is back,
    where leaving it out would answer for another fishery.
    """
    values = tab.state.completed(values)
    known = [name for name in tab.state.model_fields if name in values]
    unknown = [name[:40] for name in values if name not in known]
    problems = [Message("Field “{field}” is unknown, and was left out.", field=name) for name in unknown[:5]]

    absent = absent_files(tab, {name: values[name] for name in known}) if await_files else []
    problems += [file.absence().message for file in absent]

    def fault(names: list[str]) -> Message | None:
        return _fault(tab, {name: values[name] for name in names}, computed=not absent)

    def leave_out(name: str, reason: Message) -> None:
        problems.append(Message("{reason} “{field}” is back at its default.", field=name, reason=reason))

    kept = known
    if reason := fault(known):
        # Later fields depend on earlier ones, so the last one whose absence mends the rest is at fault.
        culprit = next((name for name in reversed(known) if not fault([n for n in known if n != name])), None)
        if culprit:
            kept = [name for name in known if name != culprit]
            leave_out(culprit, reason)
        else:
            kept = []
            for name in known:
                if reason := fault([*kept, name]):
                    leave_out(name, reason)
                else:
                    kept.append(name)
    return tab.state.checked({name: values[name] for name in kept}), problems


def _fault(tab: Tab[Any], values: Values, *, computed: bool) -> Message | None:
    try:
        state = tab.state.checked(values)
        if not computed:
            return None
        for file in stored_files(values):
            file.content()
        tab.view(state)
        tab.controls(state)
        tab.answer(state)
    except StoreAwayError:  # no field is at fault
        raise
    except InputError as error:
        return error.message
    return None
