import pytest

from layouts import charts, theme
from layouts.comparison import Compared, Estimate, TradeOff, Trajectory, pictures, read_off
from layouts.panels import Chart
from layouts.sheets import sheet_of

YEARS = [2000, 2001]


def scenario(y, baseline=(1, 1), unit="t", events=()):
    layout = charts.by_year(unit, shapes=charts.event_lines(events), y={"range": [0, max(y)]})
    return Compared([Trajectory("Catch", YEARS, y, layout, baseline=baseline)])


def names(chart):
    return [trace["name"] for trace in chart.traces]


def test_lines_share_a_chart_their_baseline_and_their_common_events():
    both, one = (2000, "Both"), (2001, "One")
    (chart,) = pictures([("a", scenario([1, 2], events=[both, one])), ("b", scenario([1, 9], events=[both]))])
    assert [(trace["name"], list(trace["y"])) for trace in chart.traces] == [
        ("Baseline", [1, 1]),
        ("a", [1, 2]),
        ("b", [1, 9]),
    ]
    assert [shape["label"]["text"] for shape in chart.layout["shapes"]] == ["Both"]
    assert "range" not in chart.layout["yaxis"]


def test_baselines_that_differ_are_each_drawn():
    (chart,) = pictures([("a", scenario([1, 2])), ("b", scenario([1, 2], baseline=(3, 3)))])
    assert names(chart) == ["a · Baseline", "b · Baseline", "a", "b"]


def test_lines_in_different_units_are_kept_apart_and_keep_their_colours():
    drawn = pictures([("a", scenario([1, 2], None)), ("b", scenario([1, 2], None, unit="kg"))])
    assert [names(chart) for chart in drawn] == [["a"], ["b"]]
    assert drawn[1].traces[0]["line"]["color"] == theme.colour(1)


def test_the_trade_off_comes_first_and_its_ranges_download():
    ranged = TradeOff(Estimate("Stock", 0.4, 0.3, 0.6), Estimate("Income", 5, -1, 8))
    bare = TradeOff(Estimate("Stock", 0.2), Estimate("Income", 9))
    lines = scenario([1, 2]).trajectories
    sheet = sheet_of(pictures([("a", Compared(lines, ranged)), ("b", Compared(lines, bare))])[0], [])
    assert sheet.header[1:] == ["Stock", "Stock, low", "Stock, high", "Income", "Income, low", "Income, high"]
    assert sheet.rows[0] == pytest.approx(["a", 0.4, 0.3, 0.6, 5, -1, 8])
    assert sheet.rows[1] == ["b", 0.2, None, None, 9, None, None]


def test_a_view_gives_the_lines_that_cannot_be_mistaken():
    past = charts.line("No rules", YEARS, [1, 1], theme.BASELINE, dash="dash")
    own, other = charts.line("Yours", YEARS, [2, 3]), charts.line("Theirs", YEARS, [4, 5])
    band, layout = charts.band("Range", YEARS, [0, 0], [9, 9]), charts.by_year("t")
    several, single = (
        Chart("a", "Fleets", [own, other], layout),
        Chart("b", "Yield", [*band, past, own], layout),
    )
    (line,) = read_off([several, single])
    assert (line.title, line.y, line.baseline, line.baseline_name) == ("Yield", [2, 3], [1, 1], "No rules")
    assert [line.title for line in read_off([several])] == ["Fleets · Yours"]


def test_a_view_whose_title_follows_a_slider_is_still_overlaid():
    def at(wind):
        line = charts.line("Catch", YEARS, [1, wind])
        return Compared(read_off([Chart("slice", f"Wind of {wind}", [line], charts.by_year("Catch (t)"))]))

    (chart,) = pictures([("a", at(4)), ("b", at(5))])
    assert (chart.title, chart.caption, names(chart)) == (
        "Catch (t)",
        "a: Wind of 4. b: Wind of 5.",
        ["a", "b"],
    )
