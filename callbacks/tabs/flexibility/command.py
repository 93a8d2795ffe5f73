"""The command line that repeats what the Flexibility tab shows."""

from callbacks.tabs.flexibility.state import TWO_STOCKS, FlexibilityState


def command(state: FlexibilityState) -> str:
    if state.view != TWO_STOCKS:
        allowed = (f" --allow {name}={','.join(tactics)}" for name, tactics in state.allowed.items())
        return f"kayar flexibility{''.join(allowed)}"
    return (
        f"kayar flexibility --two-stocks {state.units:.10g} --growth-a {state.growth_a:.10g} "
        f"--growth-b {state.growth_b:.10g} --refuge-b {state.refuge_b / 100:.10g} "
        f"--price-b {state.price_b:.10g}"
    )
