"""What the tab says while there is no result to show, and how to repeat one."""

from layouts.language import tr
from layouts.panels import Text, command_panel


def invitation() -> str:
    return tr(
        "Set your goals and press Search. Kayar then looks for the round measures that gain most within "
        "them. Leave a box empty to set no goal."
    )


def searching() -> str:
    return tr("The best policies will appear here when the search ends. You can move the levers meanwhile.")


def outdated() -> str:
    return tr("The goals, the levers allowed or compliance have changed since this search. Search again.")


def repeating(command: str) -> Text:
    text = tr(
        "This repeats the search and judges your own policy. “Model and files” saves any file that it "
        "names, and your policy as a scenario file for “kayar simulate”."
    )
    return command_panel(command, [text])
