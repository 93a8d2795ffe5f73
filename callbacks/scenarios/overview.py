from callbacks.scenarios.answer import stock_name
from callbacks.scenarios.state import ScenarioState, study
from engine.fleet.results import Output, Quantity
from layouts.panels import Panel
from layouts.scenarios import figures


def lines(state: ScenarioState) -> list[Panel]:
    chosen = study(state)
    outputs = [chosen.output(q) for q in (Quantity.TRIPS, Quantity.CATCH, Quantity.REVENUE)]
    outputs += [chosen.output(Quantity.CPUE, chosen.stock), Output(Quantity.BIOMASS, stock=chosen.stock)]
    return [
        figures.against_baseline(
            str(output.quantity),
            chosen.baseline,
            chosen.run,
            chosen.scenario,
            output,
            state.yearly,
            of=stock_name(chosen) if output.stock else "",
            width="half" if output.stock else "third",
            height=240,
        )
        for output in outputs
    ]


with_bands = paper_figures = lines
