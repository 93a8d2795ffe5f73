"""Short texts that stand in a view."""

from layouts.language import tr
from layouts.panels import Text, command_panel


def no_comparison() -> Text:
    return Text("none", "", [tr("Choose the starter model, load other series, or edit the model.")])


def no_fit() -> Text:
    return Text("none", "", [tr("Fit the model first.")])


def repeat(command: str, start_file: str | None) -> Text:
    paragraphs = [tr("The same series and the same command give the same fit.")]
    if start_file:
        paragraphs.append(tr("Save the starting model first, beside the series, as {name}.", name=start_file))
    return command_panel(command, paragraphs)
