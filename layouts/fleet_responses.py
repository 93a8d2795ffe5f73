"""How the fishery responds: the controls and the explanation that Policy and Scenarios share."""

from collections.abc import Sequence

from engine.fleet.model.fishery import Model
from engine.fleet.model.responses import Responses
from layouts.controls import Control, Group, Note, Slider, Switch
from layouts.language import tr
from layouts.panels import Topic


def response_group(
    model: Model, responses: Responses, on: bool, path: str = "", more: Sequence[Control] = ()
) -> Group:
    """The sliders write the fields of `Responses`, after `path`. The switch calls the action "respond"."""
    sliders = {
        "made_up": (tr("Closed days made up"), tr("The share that boats work in the open months instead.")),
        "price_flexibility": (
            tr("Price flexibility"),
            tr("At 0.3, 10% more fish on the beach sells 3% cheaper."),
        ),
        "entry": (tr("Entry of new boats"), tr("At 0.2, 10% more income a boat draws 2% more boats a year.")),
    }
    if model.steps_per_year == 1:
        del sliders["made_up"]
    controls = [
        Switch("responding", tr("Count these responses"), action="respond", fallback=on),
        Note(tr("These values are assumed. The plausible models vary them.")),
        *(
            Slider(path + field, label, 0, 1, 0.01, help=help, fallback=getattr(responses, field))
            for field, (label, help) in sliders.items()
        ),
        *more,
    ]
    return Group(tr("How the fishery responds"), controls, folded=True, key="responses")


def response_topic(*more: str) -> Topic:
    text = tr(
        "After the fitted period, a fleet that a closure lays up can work some of those days in other "
        "months. Beach prices fall as landings there rise above the baseline's. Better years draw "
        "new boats, unless licences are in force. The strength of each is assumed, and each plausible model "
        "takes its own, from nil to twice the value set. The baseline does not change."
    )
    return Topic(tr("How the fishery responds"), [text, *more])
